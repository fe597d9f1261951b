"""Keep a choice in the page's address (its URL), so that a reload or a link returns to it.

A page reads the address and then writes it again. The read functions ignore what this session
wrote itself, or the old address would overrule the user's next click.
"""

import re
from collections.abc import Container

import streamlit as st

from sfuc.explain.components import COMPONENT_LABELS
from sfuc.methods.table import guides
from sfuc.ui.widgets.walk import ASK, Position

# The query parameters that say where the user is while stepping through a solve.
_POSITION_PARAMETERS = ("stage", "decision", "unit", "hour", *COMPONENT_LABELS)


def read_choice(name: str, choices: Container[str]) -> str | None:
    """The query parameter ``name``, if it is one of ``choices`` and came from a link or reload."""
    value = st.query_params.get(name)
    if value is None or value == st.session_state.get(f"address_{name}"):
        return None
    return value if value in choices else None


def write_choice(name: str, value: str, default: str) -> None:
    """Set the query parameter ``name``. It is left out until ``value`` differs from ``default``."""
    st.session_state[f"address_{name}"] = value
    if st.query_params.get(name, default) != value:
        st.query_params[name] = value


def has_stage() -> bool:
    """Whether the address names a stage of a solve."""
    return "stage" in st.query_params


def go_to_position(position: Position) -> bool:
    """Move ``position`` to the stage, decision and unit-hour that the address names.

    Returns:
        Whether the address named a known stage, and came from a link or a reload.
    """
    given = {key: st.query_params[key] for key in _POSITION_PARAMETERS if key in st.query_params}
    if given == st.session_state.get("address_position") or given.get("stage") not in guides():
        return False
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
    st.session_state["address_position"] = parameters
    current = st.query_params.to_dict()
    others = {name: value for name, value in current.items() if name not in _POSITION_PARAMETERS}
    if others | parameters != current:
        st.query_params.from_dict(others | parameters)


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
