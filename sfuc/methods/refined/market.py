# ALIAS market -> search_state
from typing import Any

from sfuc.methods.refined.search_state import SearchState, cost_and_shortfall, restricted_to_hours

Market = SearchState
assess = cost_and_shortfall


def narrowed(state: SearchState, timing: Any, first: int, end: int) -> SearchState:
    return restricted_to_hours(state, first, end)
