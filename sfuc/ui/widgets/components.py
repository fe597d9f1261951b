"""The scripts and styles in ``assets``, as Streamlit components."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_ASSETS = Path(__file__).parent / "assets"


@cache
def asset(file_name: str) -> str:
    """The text of a file in ``assets``."""
    return (_ASSETS / file_name).read_text(encoding="utf-8")


def mount(name: str, html: str, *, styled: bool = False, uses: str = "", **arguments: Any) -> None:
    """Run ``assets/NAME.js`` on ``html``, after the script that it ``uses``.

    Users' values go only in the argument ``data``.
    """
    js = "".join(asset(f"{script}.js") for script in (uses, name) if script)
    css = asset(f"{name}.css") if styled else None
    component = st.components.v2.component(name, html=html, css=css, js=js)
    component(**arguments)
