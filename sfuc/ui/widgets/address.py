"""Keep a choice in the page's address (its URL), so that a reload or a link returns to it.

A page reads the address and then writes it again. From then on the read functions ignore the
address until the user presses Back or Forward, because the browser's copy lags behind quick input.
"""

import re
from collections.abc import Container
from typing import Any, NamedTuple

import streamlit as st

from sfuc.explain.components import COMPONENT_LABELS
from sfuc.methods.table import guides
from sfuc.ui import navigation
from sfuc.ui.widgets import script_runs
from sfuc.ui.widgets.walk import ASK, Position

# The query parameters that say where the user is while stepping through a solve.
_POSITION_PARAMETERS = ("stage", "decision", "unit", "hour", *COMPONENT_LABELS)


class _Written(NamedTuple):
    """What this session last put into a part of the address, and on which ``_occasion``."""

    value: Any = None
    occasion: tuple[int, int] | None = None


def read_choice(name: str, choices: Container[str]) -> str | None:
    """The query parameter ``name``, if it is one of ``choices`` and came from a link or reload."""
    value = st.query_params.get(name)
    if value is None or _is_own(name, value):
        return None
    return value if value in choices else None


def write_choice(name: str, value: str, default: str) -> None:
    """Set the query parameter ``name``. It is left out until ``value`` differs from ``default``."""
    _note_written(name, value)
    if st.query_params.get(name, default) != value:
        st.query_params[name] = value


def has_stage() -> bool:
    """Whether the address names a stage of a solve."""
    written = _written("position")
    return "stage" in (written.value if written.occasion == _occasion() else st.query_params)


def go_to_position(position: Position) -> bool:
    """Move ``position`` to the stage, decision and unit-hour that the address names.

    Returns:
        Whether the address named a known stage, and came from a link or a reload.
    """
    given = {key: st.query_params[key] for key in _POSITION_PARAMETERS if key in st.query_params}
    if _is_own("position", given) or given.get("stage") not in guides():
        return False
    _note_written("position", given)  # in case this run is abandoned before it writes
    position.go(given["stage"], _whole_number_or_zero(given.get("decision", "")))
    hour = _whole_number_or_zero(given.get("hour", ""))
    if "unit" in given and hour:
        position.ask(given["unit"], hour)
    for kind in COMPONENT_LABELS:
        if kind in given and hour:
            position.ask_component(kind, given[kind], hour)
    return True


def write_position(position: Position | None) -> None:
    """Put ``position`` into the address, or remove it from there if it is ``None``."""
    parameters = _parameters_of(position) if position else {}
    _note_written("position", parameters)
    current = st.query_params.to_dict()
    others = {name: value for name, value in current.items() if name not in _POSITION_PARAMETERS}
    if others | parameters != current:
        st.query_params.from_dict(others | parameters)


def _occasion() -> tuple[int, int]:
    """Changes whenever the user can have given a new address: with the page, Back or Forward."""
    return navigation.visit_number(), script_runs.history_moves()


def _written(name: str) -> _Written:
    return st.session_state.get(f"address_{name}", _Written())


def _note_written(name: str, value: object) -> None:
    occasion = _occasion() if script_runs.has_browser() else None
    st.session_state[f"address_{name}"] = _Written(value, occasion)


def _is_own(name: str, value: object) -> bool:
    """Whether the ``value`` in the address is one that this session wrote, now or earlier."""
    written = _written(name)
    return written.value == value or written.occasion == _occasion()


def _parameters_of(position: Position) -> dict[str, str]:
    parameters = {"stage": position.stage}
    if position.moment:
        parameters["decision"] = str(position.moment)
    if position.tab == ASK:
        kind, name = position.component or ("unit", position.unit)
        parameters |= {kind: name, "hour": str(position.hour)}
    return parameters


def _whole_number_or_zero(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else 0
