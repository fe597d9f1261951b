"""The table of methods, from which the solver, command line, pages, lessons and benchmarks work.

Methods that make their initial commitment in the same way form a family and share a flowchart.
The first of a family is its base method: SF is the base method of ``refined`` and ``milp``.
"""

from collections.abc import Callable
from dataclasses import dataclass

from sfuc.case import Case
from sfuc.common.phrases import listing
from sfuc.methods import forward_dp, lagrangian, milp, priority_list, refined, sf
from sfuc.methods.guide import COMPONENT_STEPS, Guide
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Blocks, Improvement, Reading, Stage
from sfuc.runtime.control import Control


@dataclass(frozen=True)
class Method:
    """A unit commitment method.

    Attributes:
        title: Its name on screen.
        role: A few words on what it is, for help texts.
        settings: The names of the fields of ``Settings`` that affect its result.
        steps: The guide to each step that it adds, by stage name, in the order of the flowchart.
        commit: Makes the initial commitment for thermal units on one bus, and returns its stages.
            The solver then repairs that commitment if necessary, and dispatches it.
        improve: Looks for a cheaper schedule after that, if the method does so.
        exhaustive: Whether it may use its whole time limit. On a large case, the dashboard runs
            such a method only on request.
        prepare: Starts, before ``commit`` runs, any background work that ``improve`` will need.
        refusal: Returns the reason why a case is too large for the method, or ``None``.
    """

    title: str
    role: str
    settings: tuple[str, ...]
    steps: dict[str, Guide]
    commit: Callable[[Case, Blocks, Settings, Control], list[Stage]]
    improve: Callable[[Incumbent, Settings, Control], list[Improvement]] | None = None
    exhaustive: bool = False
    prepare: Callable[[Case], None] | None = None
    refusal: Callable[[Case, Settings], str | None] = lambda case, settings: None


_SF_SETTINGS = ("reading", "start_charge", "blocks")

METHODS = {
    "sf": Method(
        title="SF",
        role="the paper's method",
        settings=_SF_SETTINGS,
        steps=sf.STEPS,
        commit=sf.commit,
    ),
    "refined": Method(
        title="Refined",
        role="SF, then improved",
        settings=(*_SF_SETTINGS, "gap"),
        steps=refined.STEPS,
        commit=sf.commit,
        improve=refined.improve,
        prepare=refined.prepare,
    ),
    "milp": Method(
        title="MILP",
        role="exact branch and bound",
        settings=(*_SF_SETTINGS, "gap"),
        steps=milp.STEPS,
        commit=sf.commit,
        improve=milp.improve,
        exhaustive=True,
        prepare=refined.prepare,
    ),
    "priority_list": Method(
        title="Priority list",
        role="cheapest units first",
        settings=("blocks",),
        steps=priority_list.STEPS,
        commit=priority_list.commit,
    ),
    "forward_dp": Method(
        title="Forward DP",
        role="dynamic programming",
        settings=("blocks", "states", "paths"),
        steps=forward_dp.STEPS,
        commit=forward_dp.commit,
        refusal=forward_dp.refusal,
    ),
    "lagrangian": Method(
        title="Lagrangian",
        role="relaxation by the subgradient method",
        settings=("blocks", "step_rule", "iterations", "gap"),
        steps=lagrangian.STEPS,
        commit=lagrangian.commit,
    ),
}


def method_named(name: str) -> Method:
    """The method of that name. Raises ``ValueError``, listing the names, if there is none."""
    if name not in tuple(METHODS):  # a tuple, since a name from a link may not be hashable
        raise ValueError(f"method must be {listing(list(METHODS), last='or')}, not {name!r}")
    return METHODS[name]


def _family(name: str) -> list[str]:
    """The methods that share this method's initial commitment, in the order of the table."""
    return [other for other, method in METHODS.items() if method.commit is METHODS[name].commit]


def base_method(name: str) -> str:
    """The name of the method that makes the initial commitment for the method ``name``.

    It is ``sf`` for ``sf``, ``refined`` and ``milp``. Every other method is its own base method.
    """
    return _family(name)[0]


def improving_method(name: str) -> str:
    """The name of the method that gives a what-if its final answer, if ``name`` is selected.

    It is that method itself if it has an ``improve`` step, or else the first of its family that
    has one: ``refined`` for ``sf``. If none has, it is the method itself.
    """
    for candidate in (name, *_family(name)):
        if METHODS[candidate].improve:
            return candidate
    return name


def flowchart_steps(name: str, case: Case | None = None) -> dict[str, str]:
    """The steps in the flowchart of a method's family.

    Args:
        name: The name of any method of the family.
        case: If given, the steps that its other components need are included: the storage plan
            or the net load at the start, and the network step after the base method's dispatch.

    Returns:
        For each step's name, in order, the name of the method that the step belongs to.
    """
    base = base_method(name)
    steps = [(step, member) for member in _family(name) for step in METHODS[member].steps]
    if case is None:
        return dict(steps)
    if case.lines:
        steps.insert(len(METHODS[base].steps), ("network", base))
    if any(table.injection for table in case.result_tables()):
        steps.insert(0, ("storage_plan" if case.storage else "net_load", base))
    return dict(steps)


def guides() -> dict[str, Guide]:
    """The guides to the steps of all methods, by step name."""
    of_methods = {
        step: guide for method in METHODS.values() for step, guide in method.steps.items()
    }
    return of_methods | COMPONENT_STEPS


def guide_to(step: str, reading: Reading | None = None) -> Guide:
    """The guide to the step of that name, in the version for that ``reading`` of the paper."""
    guide = guides()[step]
    if reading == "published" and guide.published is not None:
        return guide.published
    return guide
