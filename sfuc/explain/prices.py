"""Marginal prices, in words and as the headings of tables.

A dispatch works on straight blocks that approximate the cost curves, so its price is a block's
incremental cost. The exact price, on the true curves, takes a second dispatch of that commitment.
"""

from functools import lru_cache
from typing import Any

from sfuc.case import Case
from sfuc.common.arrays import Floats, read_only
from sfuc.common.phrases import CENT
from sfuc.explain.congestion import OVERLOADED, line_states
from sfuc.explain.wording import per_mwh, price_range
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Dispatch, Improvement, Stage
from sfuc.shared_steps.storage_plan import without_line_limits


def _is_approximate(stage: Stage) -> bool:
    """Whether the stage was dispatched on blocks that differ from the true cost curves."""
    return isinstance(stage, Dispatch) and bool(stage.blocks.error.any())


@lru_cache(maxsize=16)
def exact_prices(case: Case, stage: Stage) -> Floats | None:
    """Dispatch the commitment of a ``stage`` of ``case`` again, on the true cost curves.

    Returns:
        The marginal prices in $/MWh, (hours,); ``None`` if the stage's own are already exact.
    """
    if not _is_approximate(stage):
        return None
    resources = stage.resources
    if resources and case.lines and (line_states(case, resources.flows) == OVERLOADED).any():
        case = without_line_limits(case)  # as the stage itself did
    return read_only(dispatch(case, stage.commitment, stage.blocks, exact=True).price)


def price_names(case: Case | None, price: Any, exact: Any) -> dict[str, Any]:
    """Give a stage's prices their headings, for a table or a legend.

    Args:
        case: The case; ``None`` stands for thermal units on one bus.
        price: The stage's own prices in $/MWh, (hours,).
        exact: The prices on the true cost curves, or ``None`` if ``price`` is exact.

    Returns:
        ``price`` and any ``exact``, by heading.
    """
    heading = "Mean LMP" if case is not None and case.lines else "Price"
    if exact is None:
        return {heading: price}
    if case is None or case.units_only:
        return {"Incremental cost": price, "Exact price": exact}
    # Another component may set the price, which is then no block's incremental cost.
    return {f"{heading} on blocks": price, "Exact price": exact}


def price_text(case: Case, stage: Dispatch | Improvement, hour: int, bus: str = "") -> str:
    """An hour's price as a clause, such as ``the marginal price is $17.41/MWh``.

    Args:
        case: The whole case.
        stage: A stage that has prices.
        hour: Counted from 1.
        bus: Where LMPs differ, the bus whose LMP is given. By default their range is given.
    """
    k = hour - 1
    if stage.resources and case.lines:
        lmps = stage.resources.bus_prices[:, k]
        if lmps.max() - lmps.min() >= CENT:
            text = _lmp_text(case, lmps, bus)
            return f"{text} on the cost blocks" if _is_approximate(stage) else text
    price, exact = per_mwh(stage.price[k]), exact_prices(case, stage)
    if exact is None:
        return f"the marginal price is {price}"
    on_true_curves = f"{per_mwh(exact[k])} on the true cost curves"
    if case.units_only:
        return f"the marginal block's incremental cost is {price}, for a price of {on_true_curves}"
    return f"the marginal price is {price} on the cost blocks, or {on_true_curves}"


def _lmp_text(case: Case, lmps: Floats, bus: str) -> str:
    if bus:
        lmp = per_mwh(lmps[case.bus_names.index(bus)])
        return f"the locational marginal price (LMP) at its bus, {bus}, is {lmp}"
    return f"locational marginal prices (LMPs) range from {price_range(lmps.min(), lmps.max())}"
