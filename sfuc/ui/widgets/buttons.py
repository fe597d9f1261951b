"""Buttons whose clicks are numbered events, and so are applied once and in order.

Streamlit merges the clicks on an ``st.button`` that arrive during a run, and forgets them with the
connection. Pages use ``button`` instead, or ``submit`` where the action depends on inputs.
"""

import math
import re
from collections.abc import Callable
from typing import Any
from zlib import crc32

import streamlit as st

from sfuc.ui import state
from sfuc.ui.widgets import events, script_runs

_NOT_IN_CLASS_NAME = re.compile(r"[^\w-]", re.ASCII)  # Streamlit writes "-" for these in a class
_DISPLAY_PRECISION = 1e-5  # a number input shows six significant digits


def button(
    label: str,
    on_click: Callable[[], Any],
    *,
    key: str | None = None,
    repeatable: bool = False,
    **look: Any,
) -> None:
    """Draw a button.

    Args:
        label: Its text, in Markdown.
        on_click: Called for each click, before the page runs again.
        key: Identifies the button. It is needed if two on a page have the same label.
        repeatable: Whether a double click counts as two clicks, as on Next or Undo.
        **look: Further arguments of ``st.button``.
    """
    key = _event_key(key, label)
    if not script_runs.has_browser():
        st.button(label, key=key, on_click=on_click, **look)
        return

    def clicked(event: events.Event) -> None:
        if not look.get("disabled") and (repeatable or not event.get("repeat")):
            on_click()

    events.on(key, clicked)
    st.button(label, key=key, **look)


def submit(
    label: str, action: Callable[[], object], *, key: str | None = None, **look: Any
) -> None:
    """Draw a button that acts on the inputs drawn before it, as they were when it was clicked.

    A double click counts once. While a number in the same menu or page is out of its range, the
    click is refused with a message.

    Args:
        label: Its text, in Markdown.
        action: Called here, in the run after the click, so it may use values that this run has
            read from the inputs. The page then runs again.
        key: Identifies the button. It is needed if two on a page have the same label.
        **look: Further arguments of ``st.button``.
    """
    key = _event_key(key, label)
    events.on(key, lambda event: _accept(key, event))
    pressed = st.button(label, key=key, **look)
    with script_runs.uninterrupted():
        if script_runs.has_browser():
            pressed = events.take(key) is not None
        if not pressed or look.get("disabled"):
            return
        action()
    script_runs.allow_interruption()  # the action may have asked for another page
    st.rerun()


def use_values_at_click() -> None:
    """Give the inputs the values that a ``submit`` is to act on. Call this before they are drawn.

    The browser is not told, so it keeps what was typed after the click.
    """
    click = events.deferred()
    if click is None:
        return
    session = st.session_state
    key_of_class = {_NOT_IN_CLASS_NAME.sub("-", str(key)): str(key) for key in session}
    for each in click.get("inputs", ()):
        key, value = key_of_class.get(each["key"]), each["value"]
        if key is not None and value is not None and not _looks_the_same(session[key], value):
            script_runs.replace_input(key, value)


def _event_key(key: str | None, label: str) -> str:
    """A key that the browser can read from the button's class."""
    if key is None:
        return f"button_{crc32(label.encode(errors='replace'))}"
    if script_runs.has_browser() and _NOT_IN_CLASS_NAME.search(key):
        return f"{_NOT_IN_CLASS_NAME.sub('-', key)}--{crc32(key.encode(errors='replace'))}"
    return key


def _accept(key: str, event: events.Event) -> None:
    if event.get("repeat"):
        return
    inputs = event.get("inputs", ())
    if refusals := [_range_text(each) for each in inputs if not each["inRange"]]:
        state.notify(f"Nothing was changed. {' '.join(refusals)}")
        return
    events.defer(key, event)


def _range_text(number_input: dict[str, Any]) -> str:
    label, low, high = (number_input[name] for name in ("label", "min", "max"))
    return f"“{label}” must be from {low:,.15g} to {high:,.15g}."


def _looks_the_same(current: object, on_screen: float | str) -> bool:
    if isinstance(current, int | float) and not isinstance(on_screen, str):
        return math.isclose(current, on_screen, rel_tol=_DISPLAY_PRECISION)
    return current == on_screen
