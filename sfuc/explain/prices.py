"""Prices on the true cost curves, for a schedule that was dispatched on the blocks."""

from functools import lru_cache

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.engine.dispatch import dispatch
from sfuc.explain.words import per_mwh
from sfuc.records import Dispatch, Improvement, Stage

PRICE, SLOPE, EXACT = "Price", "Block's slope", "Exact price"


@lru_cache(maxsize=16)
def exact_prices(case: Case, stage: Stage) -> Floats | None:
    """``None`` where the stage's own prices are already the true curves'."""
    if not (isinstance(stage, Dispatch) and stage.blocks.error.any()):
        return None
    return dispatch(case, stage.commitment, stage.blocks, exact=True).price


def price_text(case: Case, stage: Dispatch | Improvement, hour: int) -> str:
    """The hour's price, as a clause."""
    own, exact = per_mwh(stage.price[hour - 1]), exact_prices(case, stage)
    if exact is None:
        return f"the hour's price is {own}"
    return (
        f"the marginal block's slope is {own}, for a price of {per_mwh(exact[hour - 1])} on the "
        "true curves"
    )
