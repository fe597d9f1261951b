"""The records of the steps that stand around a method's draft where a case has more than units."""

from dataclasses import dataclass

from sfuc.case import Case
from sfuc.records.completion import Change, Dispatch
from sfuc.records.stage import Resources


@dataclass(frozen=True, eq=False)
class StoragePlan:
    """Not in the paper: what plants, stores and shedding are expected to do, before any unit is on.

    It is planned on one bus, against a merit order in which any part of a unit may run. The draft
    then sees ``net_case``, and the dispatch decides all of it again.
    """

    resources: Resources
    net_case: Case


@dataclass(frozen=True)
class NetworkDecision:
    """A unit started or stopped for a line, which was up to ``mw`` over its limit in ``hours``.

    With ``shedding`` the line was within its limit only because that much load was shed. ``line``
    is ``None`` for a change that only makes up for another one.
    """

    change: Change
    line: str | None
    hours: tuple[int, ...]
    mw: float
    shedding: bool = False


@dataclass(frozen=True, eq=False)
class Network(Dispatch):
    """Not in the paper: the dispatch within the lines' limits, and the commitment that it needs.

    ``one_bus`` is the dispatch that ignored the limits, with its flows and overloads.
    ``redispatch`` has the same commitment, and the least overload that new outputs alone leave.
    """

    one_bus: Dispatch
    redispatch: Dispatch
    decisions: tuple[NetworkDecision, ...]
    used_milp: bool
