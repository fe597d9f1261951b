"""The one table of methods. The solver, command line, pages, lessons and benchmarks read it."""

from collections.abc import Callable
from dataclasses import dataclass

from sfuc.case import Case
from sfuc.common.phrases import listing
from sfuc.methods import forward_dp, lagrangian, milp, priority_list, refined, sf
from sfuc.methods.guide import WIDER, Guide
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Blocks, Improvement, Reading, Stage
from sfuc.runtime.control import Control


@dataclass(frozen=True)
class Method:
    """``draft`` makes a commitment, which the solver mends and dispatches; ``improve`` goes on.

    ``steps`` are the stages that it adds, in the order of replay. Methods with the same draft share
    a flowchart. An ``exhaustive`` one may use all its time, so large cases wait to be asked.
    ``prepare`` sets going what ``improve`` will need, before the draft is made.
    ``refusal`` says at once why a case is too large for the method, or gives ``None``.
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


_SF = ("reading", "start_charge", "blocks")
# fmt: off
METHODS = {
    "sf": Method("SF", "the paper's method", _SF, sf.STEPS, sf.commit),
    "refined": Method("Refined", "SF, then improved", (*_SF, "gap"), refined.STEPS, sf.commit,
                      refined.improve, prepare=refined.prepare),
    "milp": Method("MILP", "the exact search", (*_SF, "gap"), milp.STEPS, sf.commit, milp.improve,
                   exhaustive=True, prepare=refined.prepare),
    "priority_list": Method("Priority list", "cheapest units first", ("blocks",),
                            priority_list.STEPS, priority_list.commit),
    "forward_dp": Method("Forward DP", "dynamic programming", ("blocks", "states", "paths"),
                         forward_dp.STEPS, forward_dp.commit, refusal=forward_dp.refusal),
    "lagrangian": Method("Lagrangian", "relaxation by prices",
                         ("blocks", "step_rule", "iterations", "gap"),
                         lagrangian.STEPS, lagrangian.commit),
}
# fmt: on


def method_named(name: str) -> Method:
    """That row, or ``ValueError``."""
    if name not in tuple(METHODS):
        raise ValueError(f"method must be {listing(list(METHODS), last='or')}, not {name!r}")
    return METHODS[name]


def steps_around(name: str, case: Case | None = None) -> dict[str, str]:
    """The steps of a method's flowchart, each with the method that has it.

    A ``case`` adds the plan and the network step, if it calls for them.
    """
    kin = {key: method for key, method in METHODS.items() if method.commit is METHODS[name].commit}
    steps = [(step, key) for key, method in kin.items() for step in method.steps]
    first = next(iter(kin))
    if case and case.lines:
        steps.insert(len(kin[first].steps), ("network", first))
    if case and (case.storage or case.renewables or case.shedding_cost is not None):
        steps.insert(0, ("storage_plan" if case.storage else "net_load", first))
    return dict(steps)


def guides() -> dict[str, Guide]:
    """Every method's steps, by name."""
    own = {name: guide for method in METHODS.values() for name, guide in method.steps.items()}
    return own | WIDER


def guide_to(step: str, reading: Reading | None = None) -> Guide:
    """A step's guide, true to the reading that was followed."""
    guide = guides()[step]
    return (reading == "published" and guide.published) or guide


def quick_and_firm(name: str) -> tuple[str, str]:
    """The method that drafts for this one, and the one whose answer a what-if settles on."""
    kin = list(dict.fromkeys(steps_around(name).values()))
    firm = next((each for each in (name, *kin) if METHODS[each].improve), name)
    return kin[0], firm
