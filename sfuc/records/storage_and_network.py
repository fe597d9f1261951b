"""The records of the steps that handle storage, renewables, load shedding and flow limits.

None of these steps is in the SF paper.
"""

from dataclasses import dataclass

from sfuc.case import Case
from sfuc.records.completion import Change, Dispatch
from sfuc.records.stage import Resources


@dataclass(frozen=True, eq=False)
class StoragePlan:
    """What storage, renewables and shedding are expected to do, before any unit is committed.

    It is planned on one bus, against a merit order in which any fraction of a unit may run. The
    final dispatch decides all of it again. Its arrays are shared between results, and read-only.
    """

    resources: Resources
    net_case: Case  # the thermal units under the load that is left, which the method solves


@dataclass(frozen=True)
class NetworkDecision:
    """A unit that was started or stopped to relieve a line."""

    change: Change
    line: str | None  # ``None`` for a change that only makes up for another change
    hours: tuple[int, ...]  # in which the line was overloaded, counted from 1
    mw: float  # its largest overload
    shedding: bool = False  # the line was within its limit, but only because ``mw`` were shed


@dataclass(frozen=True, eq=False)
class Network(Dispatch):
    """The network step: the dispatch within the flow limits, and the commitment that it needs."""

    one_bus: Dispatch  # the dispatch that ignored the limits, with its flows and overloads
    redispatch: Dispatch  # the same commitment, with the least overload that new outputs leave
    decisions: tuple[NetworkDecision, ...]
    used_milp: bool  # the step failed, and the MILP found the commitment
