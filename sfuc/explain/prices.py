"""Prices on the true cost curves, for a schedule that was dispatched on the blocks."""

from functools import lru_cache
from typing import Any

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.common.phrases import CENT, money
from sfuc.explain.congestion import OVERLOADED, line_states
from sfuc.explain.words import per_mwh
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Dispatch, Improvement, Stage
from sfuc.shared_steps.storage_plan import without_line_limits

PRICE, SLOPE, EXACT = "Price", "Block's slope", "Exact price"


def _on_blocks(stage: Stage) -> bool:
    return isinstance(stage, Dispatch) and bool(stage.blocks.error.any())


@lru_cache(maxsize=16)
def exact_prices(case: Case, stage: Stage) -> Floats | None:
    """``None`` where the stage's own prices are already the true curves'."""
    if not _on_blocks(stage):
        return None
    used = stage.resources
    if used and case.lines and (line_states(case, used.flows) == OVERLOADED).any():
        case = without_line_limits(case)  # as that stage saw it
    return dispatch(case, stage.commitment, stage.blocks, exact=True).price


def price_names(case: Case | None, price: Any, exact: Any) -> dict[str, Any]:
    """A stage's own prices and any exact ones, under their headings.

    Beside plants, stores, shedding or lines, a price need not be any block's slope.
    """
    if case is None or case.units_only:
        return {PRICE: price} if exact is None else {SLOPE: price, EXACT: exact}
    own = "Mean price" if case.lines else PRICE
    return {own: price} if exact is None else {f"{own} on blocks": price, EXACT: exact}


def price_text(case: Case, stage: Dispatch | Improvement, hour: int, bus: str = "") -> str:
    """The hour's price, as a clause. Where lines part the buses' prices, that of ``bus``."""
    if stage.resources and case.lines:
        buses = stage.resources.bus_prices[:, hour - 1]
        if buses.max() - buses.min() >= CENT:
            span = f"from {money(buses.min())} to {per_mwh(buses.max())}"
            text = f"bus prices run {span}"
            if bus:
                text = (
                    f"the price at its bus, {bus}, is {per_mwh(buses[case.bus_names.index(bus)])}"
                )
            return text + " on the blocks" * _on_blocks(stage)
    own, exact = per_mwh(stage.price[hour - 1]), exact_prices(case, stage)
    if exact is None:
        return f"the hour's price is {own}"
    true = f"{per_mwh(exact[hour - 1])} on the true curves"
    if not case.units_only:
        return f"the hour's price is {own} on the blocks, or {true}"
    return f"the marginal block's slope is {own}, for a price of {true}"
