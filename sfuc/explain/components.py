"""Why a storage unit or a renewable plant does what it does in an hour, or why load is shed.

This module checks the question and finds the schedule that it is about. The sentences are in
``storage``, ``renewables`` and ``shedding``.
"""

from typing import Literal, NamedTuple

from sfuc.case import Case
from sfuc.common.phrases import listing
from sfuc.explain.renewables import explain_renewable
from sfuc.explain.shedding import explain_shedding
from sfuc.explain.storage import explain_storage
from sfuc.explain.wording import sentences
from sfuc.records import Dispatch, Improvement, Resources, Stage
from sfuc.result import Result

# Links and lessons use these keys too.
ComponentKind = Literal["store", "plant", "shed"]
COMPONENT_LABELS: dict[ComponentKind, str] = {
    "store": "Storage",
    "plant": "Renewable",
    "shed": "Shed load",
}
_PLAN_STAGES = ("storage_plan", "net_load")


class ComponentReason(NamedTuple):
    """What a component does in an hour, and why. ``str`` gives the whole answer."""

    headline: str
    text: str

    def __str__(self) -> str:
        return sentences(self.headline, self.text)


def why_component(
    result: Result, kind: ComponentKind, name: str, hour: int, stage: str | None = None
) -> ComponentReason:
    """Explain one hour of a storage unit, of a renewable plant, or of load shedding at a bus.

    Args:
        result: A result of ``solve``.
        kind: ``store`` for a storage unit, ``plant`` for a renewable plant, or ``shed``.
        name: The storage unit, the plant or the bus. A case without lines has the bus ``system``.
        hour: Counted from 1.
        stage: The name of the stage whose schedule is meant; by default the last. For a stage
            before the dispatch, the storage plan is explained.

    Returns:
        What the component does, and why.

    Raises:
        ValueError: If the result has no such component, hour or stage.
    """
    _check_question(result, kind, name, hour, stage)
    case, k = result.case, hour - 1
    dispatched, resources = dispatched_stage(result, stage), resources_after(result, stage)
    if kind == "store":
        action, text = explain_storage(case, resources, name, k)
    elif kind == "plant":
        action, text = explain_renewable(case, resources, dispatched, name, k)
    else:
        action, text = explain_shedding(case, resources, dispatched, name, k)
    if dispatched is None:
        action = f"In the plan, {action}"
    return ComponentReason(f"{action} in hour {hour}.", text)


def _check_question(
    result: Result, kind: ComponentKind, name: str, hour: int, stage: str | None
) -> None:
    case, known = result.case, component_names(result.case)
    if name not in known.get(kind, ()):
        choices = [f"{key} {each!r}" for key, names in known.items() for each in names]
        raise ValueError(f"the case has no {kind} {name!r}; it has {listing(choices) or 'none'}")
    if hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be 1 to {case.hours}, not {hour!r}")
    stage_names = [each.name for each in result.stages]
    if result.plan is None or stage not in (None, *_PLAN_STAGES, *stage_names):
        ran = listing(stage_names) or "none"
        raise ValueError(f"stage must be one that ran ({ran}), not {stage!r}")


def component_names(case: Case) -> dict[ComponentKind, tuple[str, ...]]:
    """The names that ``why_component`` accepts for ``case``, under each kind that has any."""
    names: dict[ComponentKind, tuple[str, ...]] = {}
    if case.storage:
        names["store"] = case.row_names("storage")
    if case.renewables:
        names["plant"] = case.row_names("renewables")
    if case.shedding_cost is not None:
        shares = zip(case.bus_names, case.bus_shares(), strict=True)
        names["shed"] = tuple(bus for bus, share in shares if share.any())
    return names


def dispatched_stage(result: Result, stage: str | None) -> Stage | None:
    """The named ``stage`` of ``result``, or its last; ``None`` if that precedes the dispatch."""
    matching = [each for each in result.stages if stage in (None, each.name)]
    if matching and isinstance(matching[-1], Dispatch | Improvement):
        return matching[-1]
    return None


def resources_after(result: Result, stage: str | None) -> Resources:
    """The components' schedule after the named ``stage`` of ``result``, or after its last.

    Until the dispatch, that is the storage plan.
    """
    assert result.plan is not None
    dispatched = dispatched_stage(result, stage)
    if dispatched is None or dispatched.resources is None:
        return result.plan.resources
    return dispatched.resources
