"""Keep a choice in the page's address, so that a reload or a link returns to it."""

from collections.abc import Container

import streamlit as st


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
