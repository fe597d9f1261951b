"""Keep a choice in the page's address, so that a reload or a link returns to it."""

import re
from collections.abc import Container

import streamlit as st

from sfuc.explain.beside import KINDS
from sfuc.methods.table import guides
from sfuc.ui.widgets.walk import ASK, Position


def asked(name: str, choices: Container[str]) -> str | None:
    """The one of ``choices`` that the address names, unless ``keep`` put it there."""
    value = st.query_params.get(name)
    fresh = value != st.session_state.get(f"address_{name}")
    return value if value is not None and fresh and value in choices else None


def keep(name: str, value: str, first: str) -> None:
    """Put the choice in the address, once it has been any other than the ``first``."""
    st.session_state[f"address_{name}"] = value
    if st.query_params.get(name, first) != value:
        st.query_params[name] = value


_PLACE = ("stage", "decision", "unit", "hour", *KINDS)


def in_a_walk() -> bool:
    """Whether the address names a stage."""
    return "stage" in st.query_params


def follow(position: Position) -> bool:
    """Go where the address says, and say so; but not where ``keep_place`` wrote it."""
    place = {name: st.query_params[name] for name in _PLACE if name in st.query_params}
    if place == st.session_state.get("address_place") or place.get("stage") not in guides():
        return False
    decision, hour = (
        int(text) if re.fullmatch("[0-9]{1,9}", text) else 0
        for text in (place.get("decision", ""), place.get("hour", ""))
    )
    position.go(place["stage"], decision)
    if "unit" in place and hour:
        position.ask(place["unit"], hour)
    for kind in KINDS:
        if kind in place and hour:
            position.ask_beside(kind, place[kind], hour)
    return True


def keep_place(position: Position | None) -> None:
    """Put where the reader stands into the address, or with ``None`` take it out."""
    place = {"stage": position.stage} if position else {}
    if position and position.moment:
        place["decision"] = str(position.moment)
    if position and position.tab == ASK:
        kind, name = position.beside or ("unit", position.unit)
        place |= {kind: name, "hour": str(position.hour)}
    st.session_state["address_place"], now = place, st.query_params.to_dict()
    if (wanted := {name: now[name] for name in now if name not in _PLACE} | place) != now:
        st.query_params.from_dict(wanted)
