"""How the lines' flow limits bear on one unit or one bus, in sentences.

The figures come from power transfer distribution factors (PTDFs, or shift factors): the MW that
flow on a line for each MW that a bus sends to the load. Units ``j`` and hours ``k`` count from 0.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, read_only
from sfuc.common.phrases import CENT, mw
from sfuc.components.network import bus_indices, network_of
from sfuc.explain.congestion import resources_of
from sfuc.explain.wording import on_or_off, per_mwh, sentences
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Resources, Stage
from sfuc.shared_steps.storage_plan import without_line_limits

_MAX_UNIT_HOURS = 5000  # in a larger case, another dispatch would keep the reader waiting
_SMALLEST_RELIEF = 0.005  # MW for each MW moved; anything less would be shown as 0.00


def congestion_price_text(case: Case, resources: Resources, bus: str, k: int) -> str:
    """Name the congested line that does most to move a bus's LMP; empty if none moves it.

    Args:
        case: The whole case.
        resources: The prices to explain.
        bus: The bus's name.
        k: The hour, counted from 0.
    """
    congested = np.flatnonzero(resources.line_prices[:, k]).tolist()
    if not congested:
        return ""
    ptdfs = _ptdfs(case, congested, k)[:, case.bus_names.index(bus)]
    lmp_parts = -resources.line_prices[congested, k] * ptdfs
    if abs(lmp_parts.sum()) < CENT:
        return ""
    largest = int((lmp_parts * np.sign(lmp_parts.sum())).argmax())
    if lmp_parts[largest] > 0:
        on_flow, on_price = "relieves it", "raises"
    else:
        on_flow, on_price = "adds to its flow", "lowers"
    return (
        f"Line {case.lines[congested[largest]].name} is congested, and power injected at bus {bus} "
        f"{on_flow}. That {on_price} the locational marginal price (LMP) there by "
        f"{per_mwh(abs(lmp_parts[largest]))}."
    )


def relief_text(
    case: Case, output_change: Floats, *, j: int, k: int, line: int, direction: float
) -> str:
    """Say how a line's flow falls as output moves between a unit and its main counterpart.

    Args:
        case: The whole case.
        output_change: The MW by which each unit's output changes in that hour, (units,).
        j: The unit that is being explained.
        k: The hour.
        line: The line's index.
        direction: +1 if it flows from its ``from_bus`` to its ``to_bus``, and -1 if the other way.

    Returns:
        A sentence, or an empty string if no exchange of output with unit ``j`` relieves the line.
    """
    ptdfs = (direction * _ptdfs(case, [line], k)[0])[bus_indices(case, case.units)]
    moves_the_other_way = output_change * output_change[j] < 0
    relief = np.where(moves_the_other_way, (ptdfs - ptdfs[j]) * -output_change, 0.0)
    other = int(relief.argmax())
    relief_per_mw = abs(ptdfs[other] - ptdfs[j])
    if relief[other] <= TOLERANCE_MW or relief_per_mw < _SMALLEST_RELIEF:
        return ""
    raised, lowered = case.units[j], case.units[other]
    if output_change[j] <= 0:
        raised, lowered = lowered, raised
    start, end = case.lines[line].from_bus, case.lines[line].to_bus
    if direction < 0:
        start, end = end, start
    return (
        f"Each MW produced by {raised.name} at bus {raised.bus}, in place of {lowered.name} at bus "
        f"{lowered.bus}, takes {relief_per_mw:.2f} MW off the flow from bus {start} to bus {end}. "
        "That is the difference between the two buses' shift factors (PTDFs)."
    )


def line_effect_text(case: Case, stage: Stage, j: int, k: int) -> str:
    """Say how the flow limits bear on a unit's being on or off; empty if they do not.

    Unless the case is large, this dispatches the schedule again with that unit-hour switched.

    Args:
        case: The whole case.
        stage: A stage whose schedule respects the flow limits.
        j: The unit, counted from 0.
        k: The hour, counted from 0.
    """
    resources = stage.resources
    if resources is None or all(line.limit is None for line in case.lines):
        return ""
    if stage.commitment.size <= _MAX_UNIT_HOURS:
        needed = _line_needs_unit_text(case, stage, j, k)
        if needed:
            return needed
    bus = case.units[j].bus
    lmp_is_high = resources.bus_prices[case.bus_names.index(bus), k] > resources.energy_price[k]
    # A high LMP is a reason only for being on, and a low one only for being off.
    if lmp_is_high == stage.commitment[j, k]:
        return congestion_price_text(case, resources, bus, k)
    return ""


def _ptdfs(case: Case, lines: list[int], k: int) -> Floats:
    """The PTDFs of those lines in hour ``k``, (lines, buses)."""
    return network_of(case).ptdf_to_load(np.array(lines), np.full(len(lines), k))


class _SwitchedDispatch(NamedTuple):
    """The dispatch of a stage's commitment with one unit-hour switched."""

    balanced: bool  # whether it meets demand and reserve in every hour
    power: Floats  # MW, (units, hours)
    resources: Resources | None


@lru_cache(maxsize=32)
def _dispatch_switched(case: Case, stage: Stage, j: int, k: int) -> _SwitchedDispatch:
    commitment = stage.commitment.copy()
    commitment[j, k] = not commitment[j, k]
    outcome = dispatch(case, commitment, stage.blocks)
    balanced = not (outcome.shortage + outcome.surplus).any()
    return read_only(_SwitchedDispatch(balanced, outcome.power, outcome.resources))


def _line_needs_unit_text(case: Case, stage: Stage, j: int, k: int) -> str:
    """Name the line that would be overloaded, or cause shedding, if the unit were switched.

    Prices cannot show this: a unit may relieve a line so well that the line is not congested.
    """
    switched = _dispatch_switched(case, stage, j, k)
    if not switched.balanced:
        return ""  # the switch would fail even without flow limits
    trial = switched.resources
    assert trial is not None
    overload, extra_shed = trial.overload[:, k], _extra_shed(stage, trial, k)
    if overload.any():
        line = int(overload.argmax())
        harm = f"would leave that line {mw(overload.max())} over its limit"
    elif extra_shed > TOLERANCE_MW and trial.line_prices[:, k].any():
        unlimited = _dispatch_switched(without_line_limits(case), stage, j, k).resources
        if unlimited is None or _extra_shed(stage, unlimited, k) > TOLERANCE_MW:
            return ""  # the shedding is not due to the lines
        line = int(np.abs(trial.line_prices[:, k]).argmax())
        harm = f"would congest that line and shed {mw(extra_shed)} more load"
    else:
        return ""
    on = stage.commitment[j, k]
    output_change = (stage.power - switched.power)[:, k]
    direction = np.sign(trial.flows[line, k])
    return sentences(
        f"Line {case.lines[line].name} needs it {on_or_off(on)}: if it were {on_or_off(not on)} "
        f"in this hour, with the rest of the commitment unchanged, even the best dispatch {harm}.",
        relief_text(case, output_change, j=j, k=k, line=line, direction=direction),
    )


def _extra_shed(stage: Stage, trial: Resources, k: int) -> float:
    """The MW that ``trial`` sheds in hour ``k`` beyond what the stage does."""
    return (trial.shed - resources_of(stage).shed)[:, k].sum()
