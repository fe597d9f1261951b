"""One wrapper each for figures, tables, text and downloads, so that users' text stays text."""

import re
from collections.abc import Callable, Iterable
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

Tone = Literal["markdown", "caption", "info", "success", "warning", "error"]

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, addresses and arrows after it has undone the escapes. A zero-width
# space at these places hides them.
_FOUND_LATER = re.compile(
    r"(?<=:)(?=[\w+-]+[:/]|//)|(?<=www)(?=\.)|(?<=@)|(?<=[<>~-])(?=[=>-])", re.IGNORECASE
)
_PLOT = {"displaylogo": False, "displayModeBar": False}


def escape(text: str) -> str:
    """Text that shows as it is wherever Streamlit reads Markdown: labels, captions, alerts.

    Use it on names, on messages that hold names, and on anything with a dollar sign.
    """
    return _PUNCTUATION.sub(r"\\\g<0>", _FOUND_LATER.sub("\u200b", " ".join(text.split())))


def text(message: str, tone: Tone = "markdown") -> None:
    """Plain text as a paragraph, a caption or an alert."""
    getattr(st, tone)(escape(message))


def bullets(
    items: Iterable[object],
    tone: Tone = "markdown",
    *,
    lead: str = "",
    most: int = 8,
    closing: str = "",
) -> None:
    """Plain texts between a bold ``lead`` and a ``closing``. Past ``most``, they are counted."""
    found = list(items)
    lines = [f"- {escape(str(item))}" for item in found[:most]]
    lines += [f"- and {len(found) - most:,} more"] if found[most:] else []
    lines += ["", escape(closing)] if closing else []
    getattr(st, tone)("\n".join([f"**{escape(lead)}**\n"] * bool(lead) + lines))


def metric(label: str, value: str, note: str | None = None, help: str | None = None) -> None:
    """A headline figure with a ``note`` under it; all plain text."""
    st.metric(
        escape(label),
        escape(value),
        delta_description=note and escape(note),
        help=help and escape(help),
        width="content",
    )


def figure(chart: go.Figure, *, key: str, alt: str) -> None:
    """A Plotly figure, described by ``alt`` for screen readers. Tests find it by ``key``."""
    with st.container(key=key):
        st.plotly_chart(chart, key=f"{key}_plot", config=_PLOT, alt=escape(alt))


def table(
    frame: pd.DataFrame, *, key: str, formats: dict[str, str] | None = None, **options: Any
) -> None:
    """A read-only table whose cells are never read as Markdown.

    ``formats`` gives number columns a format such as ``"dollar"`` or ``"%.1f"``; ``options`` go to
    ``st.dataframe``.
    """
    numbers = {name: st.column_config.NumberColumn(format=f) for name, f in (formats or {}).items()}
    usual = {"hide_index": True, "placeholder": "", "column_config": numbers}
    with st.container(key=key):
        st.dataframe(frame, **{**usual, **options})


def download(
    label: str,
    make: Callable[[], bytes | str],
    file_name: str,
    *,
    key: str,
    about: str | None = None,
) -> None:
    """A download button. ``make`` runs only on a click, on a thread that has no session state."""
    safe_name = re.sub(r"[^\w.-]+", "_", file_name).lstrip("._")
    st.download_button(
        label, make, safe_name, key=key, help=about, on_click="ignore", icon=":material/download:"
    )


def phone_text(message: str, key: str = "") -> None:
    """An answer right under what was touched, on a screen too narrow for its side panel."""
    with st.container(key=f"near_phone{key}"):
        text(message)


def text_width(label: str) -> int:
    """Roughly how many pixels a table's heading takes."""
    return round(sum(10 if c in "MWm" else 3.6 if c in " il()/tfr'" else 7.1 for c in label))
