"""Load the scripts and style sheets in ``assets/``, and run them as custom Streamlit components."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_ASSETS = Path(__file__).parent / "assets"


@cache
def asset(file_name: str) -> str:
    """The text of the file in ``assets/`` that has that name."""
    return (_ASSETS / file_name).read_text(encoding="utf-8")


def style_sheet(file_name: str) -> None:
    """Apply the style sheet in ``assets/`` that has that name to the whole page."""
    style(asset(file_name))


def style(css: str) -> None:
    """Apply ``css`` to the whole page. It is not escaped, so it must never hold users' text."""
    # Streamlit keeps HTML that is only a style among its toasts and dialogs. A new toast would take
    # its place for a moment, and the page would jump. The span keeps it in the page's body.
    st.html(f'<span class="style-sheet"></span><style>{css}</style>')


def mount(name: str, html: str, *, styled: bool = False, uses: str = "", **arguments: Any) -> None:
    """Put a component on the page, and run its script ``assets/NAME.js``.

    Args:
        name: The script's name, without its extension.
        html: The component's markup. It is not escaped, so it must never hold users' text.
        styled: Whether to load ``assets/NAME.css`` too.
        uses: The name of another script, which is put in front of this one.
        **arguments: Streamlit's arguments for a component, such as ``key``. Users' values reach
            the script only through ``data``.
    """
    js = asset(f"{name}.js")
    if uses:
        js = asset(f"{uses}.js") + js
    css = asset(f"{name}.css") if styled else None
    component = st.components.v2.component(name, html=html, css=css, js=js)
    component(**arguments)
