"""Widgets that show a value kept elsewhere, which undo or another widget may change."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def bound(key: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show ``value`` and hand the user's choice to ``store``."""
    session = st.session_state
    turn = session.get(f"{key}_turn", 0)
    # A widget in a closed popover does not hear of a new value, and later sends its old one back
    # as if the user had chosen it. Under a new key the old one is ignored.
    if session.get(_key(key, turn), value) != value:
        session[f"{key}_turn"] = turn = turn + 1
    own = _key(key, turn)
    session[own] = value
    return {"key": own, "on_change": lambda: store(session[own])}


def remembered(key: str, usual: Any) -> dict[str, Any]:
    """Arguments for a widget that shows ``usual`` until the user chooses, on any page."""
    chosen = st.session_state.setdefault("remembered", {})
    return bound(key, chosen.get(key, usual), lambda value: chosen.update({key: value}))


def _key(key: str, turn: int) -> str:
    return f"{key}--{turn}" if turn else key
