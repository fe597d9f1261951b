"""Show text, figures, tables and download buttons in such a way that users' text stays text.

Streamlit reads most strings as Markdown, so a unit named ``*A*`` or a sentence with two dollar
signs would be garbled. These wrappers escape what they are given. A ``key`` identifies an element
to Streamlit, to the style sheets and to the browser tests.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

# The name of the Streamlit function that shows a text: as a paragraph, a caption or an alert.
Tone = Literal["markdown", "caption", "info", "success", "warning", "error"]

_ASCII_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit looks for these after it has undone the escapes. A zero-width space hides them.
_INSIDE_AUTOMATIC_MARKUP = re.compile(
    r"(?<=:)(?=[\w+-]+[:/]|//)"  # emoji and icon codes, and web addresses
    r"|(?<=www)(?=\.)"
    r"|(?<=@)"  # mail addresses
    r"|(?<=[<>~-])(?=[=>-])",  # arrows and dashes
    re.IGNORECASE,
)
_ZERO_WIDTH_SPACE = "\u200b"
_PLOTLY_CONFIG = {"displaylogo": False, "displayModeBar": False}

# The approximate width of a character in a table's heading, in pixels.
_CHARACTER_WIDTHS = dict.fromkeys("MWm", 10.0) | dict.fromkeys(" il()/tfr'", 3.6)
_USUAL_CHARACTER_WIDTH = 7.1


def escape(text: str) -> str:
    """``text`` on one line, escaped so that it shows literally wherever Streamlit reads Markdown.

    Use it on names, on messages that hold names, and on anything with a dollar sign.
    """
    one_line = " ".join(text.split())
    hidden = _INSIDE_AUTOMATIC_MARKUP.sub(_ZERO_WIDTH_SPACE, one_line)
    return _ASCII_PUNCTUATION.sub(r"\\\g<0>", hidden)


def text(message: str, tone: Tone = "markdown") -> None:
    """Show the plain text ``message`` as a paragraph, a caption or an alert."""
    getattr(st, tone)(escape(message))


def bullets(
    items: Iterable[object],
    tone: Tone = "markdown",
    *,
    lead: str = "",
    most: int = 8,
    closing: str = "",
) -> None:
    """Show a bulleted list of plain texts.

    Args:
        items: The list's entries. Each is shown as ``str`` gives it.
        tone: Whether the list is a paragraph, a caption or an alert.
        lead: A line in bold above the list.
        most: How many entries to show. Any others are only counted.
        closing: A line below the list.
    """
    entries = list(items)
    lines = []
    if lead:
        lines += [f"**{escape(lead)}**", ""]
    lines += [f"- {escape(str(entry))}" for entry in entries[:most]]
    if len(entries) > most:
        lines.append(f"- and {len(entries) - most:,} more")
    if closing:
        lines += ["", escape(closing)]
    getattr(st, tone)("\n".join(lines))


def metric(label: str, value: str, note: str | None = None, help: str | None = None) -> None:
    """Show a headline ``value`` under its ``label``, with a ``note`` below and a ``help`` tip."""
    st.metric(
        escape(label),
        escape(value),
        delta_description=note and escape(note),
        help=help and escape(help),
        width="content",
    )


def figure(chart: go.Figure, *, key: str, alt: str) -> None:
    """Show a Plotly ``chart``, which ``alt`` describes for screen readers."""
    with st.container(key=key):
        st.plotly_chart(chart, key=f"{key}_plot", config=_PLOTLY_CONFIG, alt=escape(alt))


def table(
    frame: pd.DataFrame, *, key: str, formats: dict[str, str] | None = None, **options: Any
) -> None:
    """Show a read-only table, whose cells are never read as Markdown.

    Args:
        frame: The table. Its index is hidden.
        key: Identifies the table.
        formats: A number format, such as ``"dollar"`` or ``"%.1f"``, by column.
        **options: Further arguments of ``st.dataframe``.
    """
    columns = {
        name: st.column_config.NumberColumn(format=number_format)
        for name, number_format in (formats or {}).items()
    }
    defaults = {"hide_index": True, "placeholder": "", "column_config": columns}
    with st.container(key=key):
        st.dataframe(frame, **{**defaults, **options})


def download(
    label: str,
    make: Callable[[], bytes | str],
    file_name: str,
    *,
    key: str,
    about: str | None = None,
) -> None:
    """Draw a download button.

    Args:
        label: The button's text.
        make: Returns the file's content. It runs only on a click, on a thread that cannot read the
            session state.
        file_name: The name to suggest. Characters that are unsafe in a file name are replaced.
        key: Identifies the button.
        about: The button's tooltip.
    """
    safe_name = re.sub(r"[^\w.-]+", "_", file_name).lstrip("._")
    st.download_button(
        label, make, safe_name, key=key, help=about, on_click="ignore", icon=":material/download:"
    )


def phone_text(message: str, key: str = "") -> None:
    """Show plain text only on a narrow screen.

    On a phone a side panel is a whole screen further down, so pages use this to repeat the panel's
    answer right under the figure that was tapped. A second one on a page needs a ``key``.
    """
    with st.container(key=f"near_phone{key}"):
        text(message)


def text_width(label: str) -> int:
    """The approximate width of ``label`` as a table's heading, in pixels."""
    widths = (_CHARACTER_WIDTHS.get(character, _USUAL_CHARACTER_WIDTH) for character in label)
    return round(sum(widths))
