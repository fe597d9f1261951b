# ALIAS moves -> price_search
from typing import Any

from sfuc.methods.refined import price_search as _new

Style = tuple[int, float, float, bool]
compile_search, market_at = _new.compile_local_search, _new.state_at_prices
price_search, single_unit_moves = _new.price_search, _new.single_unit_moves


def round_of(incumbent: Any, style: Style, tries: int, number: int) -> Any:
    return _new.scaled_round(incumbent, _new.RoundStyle(*style), tries, number)
