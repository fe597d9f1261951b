"""Apply the user's clicks, keys and edits once each, and in the order in which they were made.

``assets/events.js`` gives each event a number and the keys of the containers around its target. It
sends the event again and again until the server confirms that number, so an event outlasts a
redraw, a lost connection, a reload and a restart of the server. As it is drawn, a page registers a
handler for a key with ``on``. Buttons do so through ``sfuc.ui.widgets.buttons``.

A script sends an event by dispatching ``new CustomEvent("sfuc-event", {bubbles: true, composed:
true, detail})``. The handler is given ``detail``, to which the queue adds ``id`` and ``keys``.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias
from uuid import uuid4

import streamlit as st

from sfuc.ui.widgets import components

Event: TypeAlias = dict[str, Any]

_KEY = "page_events"


class _Handler(NamedTuple):
    apply: Callable[[Event], object]
    fragment: str | None


@dataclass
class _Receiver:
    """One session's handlers, and how far it has got in the browser's queue.

    Attributes:
        handlers: Those of the last run that reached the page's end, and of any runs since.
        drawn: The keys whose handlers this run has registered.
        last_applied: The number of the last event that was applied.
        ready: Whether this session has drawn a whole page yet. Until then an event without a
            handler waits for one; afterwards it is for something that has left the screen.
        page_drawn: Whether the last run reached the page's end.
        solving: Whether this run has left something out, because a solve is not finished.
        deferred: The events that are applied in the page's body, by key. Later ones wait.
    """

    handlers: dict[str, _Handler] = field(default_factory=dict)
    drawn: set[str] = field(default_factory=set)
    last_applied: int = 0
    ready: bool = False
    page_drawn: bool = False
    solving: bool = False
    deferred: dict[str, Event] = field(default_factory=dict)


def listen() -> None:
    """Run the browser's side of the queue. Call this at the start of each run of the page."""
    receiver = _receiver()
    receiver.drawn = set()
    receiver.page_drawn = receiver.solving = False
    # The script learns of a run, and of a change of its own id, only if its data differs.
    data = {"applied": last_applied(), "ready": receiver.ready, "run": uuid4().hex}
    components.mount("events", "<p></p>", key=_KEY, data=data, on_events_change=_apply_events)


def finish() -> None:
    """Forget the handlers of what is no longer on screen. Call this at the end of each run."""
    receiver = _receiver()
    receiver.page_drawn = True
    receiver.deferred.clear()
    if not receiver.solving:
        receiver.handlers = {key: receiver.handlers[key] for key in receiver.drawn}
        receiver.ready = True


def on(key: str, handler: Callable[[Event], object], *, fragment: str | None = None) -> None:
    """Call ``handler`` with each event in the container ``key``, before the page runs again.

    Args:
        key: The key of a container or a widget. An event goes to the innermost that has a handler.
        handler: Several events may be applied between two runs, so it must read the current state
            and not the state at the time that it was registered.
        fragment: The key of a Streamlit fragment that shows the effect. It is redrawn at once, and
            the rest of the page when the input pauses.
    """
    receiver = _receiver()
    receiver.handlers[key] = _Handler(handler, fragment)
    receiver.drawn.add(key)


def defer(key: str, event: Event) -> None:
    """From a handler, leave ``event`` for the page's body to ``take``. Later events wait for it."""
    _receiver().deferred[key] = event


def deferred() -> Event | None:
    """The event that is waiting to be taken, if there is one."""
    return next(iter(_receiver().deferred.values()), None)


def is_deferred(key: str) -> bool:
    """Whether an event is waiting to be taken under that ``key``."""
    return key in _receiver().deferred


def take(key: str) -> Event | None:
    """Remove and return the event that was deferred under that ``key``, if there is one."""
    return _receiver().deferred.pop(key, None)


def expect_more_handlers() -> None:
    """Note that this run leaves part of the page out until a solve has finished."""
    _receiver().solving = True


def has_drawn_a_page() -> bool:
    """Whether this session has drawn a whole page. Just after a restart it has not."""
    return _receiver().ready


def last_applied() -> int:
    """The number of the last event that has been applied; 0 before the first."""
    receiver = _receiver()
    unfinished = [event["id"] - 1 for event in receiver.deferred.values()]
    return min([receiver.last_applied, *unfinished])


def _receiver() -> _Receiver:
    return st.session_state.setdefault("event_receiver", _Receiver())


def _apply_events() -> None:
    receiver = _receiver()
    fragments: set[str | None] = set()
    for event in st.session_state[_KEY].get("events") or ():
        if event["id"] <= receiver.last_applied:
            continue
        key = next((key for key in event["keys"] if key in receiver.handlers), None)
        if receiver.deferred or (key is None and not receiver.ready):
            return  # the browser will send the rest again
        receiver.last_applied = event["id"]
        if key is None:
            fragments.add(None)
            continue
        handler = receiver.handlers[key]
        fragments.add(handler.fragment if key in receiver.drawn else None)
        handler.apply(event)
    if len(fragments) == 1 and receiver.page_drawn and (fragment := fragments.pop()):
        st.rerun(fragment)
