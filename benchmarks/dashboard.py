"""Time what a user of the dashboard waits for, in Chromium, with the browser tests' driver."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from sfuc.common.arrays import Floats
from tests.ui.browser.driver import App, chromium_path, serve

_STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")
_CLICK_STOPWATCH = Path(__file__).with_name("click_stopwatch.js").read_text(encoding="utf-8")
_MINIMAL_PAGE = Path(__file__).with_name("minimal_page.py")
_REPEATS = 11
_CONCURRENT_USERS = 10
_CONCURRENT_REPEATS = 3
_COMPILE_SECONDS = 45  # long enough for the server's background compilation

Timing = tuple[str, float]  # what is waited for, and the seconds that it takes


def timings() -> Iterator[Timing]:
    """Time each step, on a server that starts with nothing compiled. The minimal page is last."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=["--disable-gpu"]
        )
        with serve(Path(folder), NUMBA_CACHE_DIR=folder) as url:
            app = _new_user(browser, url)
            yield from _first_visit(app, url)
            time.sleep(_COMPILE_SECONDS)
            yield from _steps_and_clicks(_new_user(browser, url))
            yield from _drags_by_one_user(app)
            others = (_new_user(browser, url).open() for _ in range(_CONCURRENT_USERS - 1))
            apps = [app, *(_open_what_if(other) for other in others)]
            yield "Ten browsers at once: the last refined cost", _slowest_concurrent_drag(apps)
            for each in apps:
                each.page.context.close()
        with serve(Path(folder), _MINIMAL_PAGE) as url:
            seconds = _redraw_of_minimal_page(_new_user(browser, url), url)
            yield "The minimal page: a fragment with one such chart", seconds


def _new_user(browser: Browser, url: str) -> App:
    return App(browser.new_context(viewport={"width": 1280, "height": 720}), url)


def _first_visit(app: App, url: str) -> Iterator[Timing]:
    started = time.perf_counter()
    app.page.goto(url)
    app.metric("Total cost").wait_for()
    yield "First visit, nothing compiled: the cost", time.perf_counter() - started
    _wait_for_chart(app)
    yield "First visit, nothing compiled: the charts", time.perf_counter() - started


def _steps_and_clicks(app: App) -> Iterator[Timing]:
    app.open("steps?stage=hour_based&decision=1")
    times = [_time_click(app, "cells_hour_based", None) for _ in range(_REPEATS)]
    text_seconds, heatmap_seconds = np.median(times, axis=0)
    yield "A replay step: the decision's text", text_seconds
    yield "A replay step: the heatmap", heatmap_seconds

    app.open("lessons?lesson=exercise")
    cell = app.cell_place("attempt", row=2, hour=3)
    times = [_time_click(app, "attempt", cell) for _ in range(_REPEATS)]
    cell_seconds, heatmap_seconds = np.median(times, axis=0)
    yield "An exercise click: the switched cell", cell_seconds
    yield "An exercise click: the checked schedule", heatmap_seconds
    app.page.context.close()


def _time_click(app: App, heatmap: str, place: list[float] | None) -> Floats:
    """Click at a ``place`` (x, y), or without one press Page Down.

    Returns:
        Seconds until the first effect shows, and until the ``heatmap`` with that key is redrawn.
    """
    milliseconds = app.page.evaluate(_CLICK_STOPWATCH, [heatmap, place])
    app.idle()
    return np.array(milliseconds) / 1000


def _drags_by_one_user(app: App) -> Iterator[Timing]:
    times = [_time_interaction([_open_what_if(app)], first_hour=2 + i) for i in range(_REPEATS)]
    chart_seconds, cost_seconds = np.median(times, axis=(0, 1))
    yield "Release to the provisional Fig. 3, 100 units", chart_seconds
    yield "Release to the refined cost", cost_seconds


def _slowest_concurrent_drag(apps: list[App]) -> float:
    rounds = [_time_interaction(apps, first_hour=3 + i) for i in range(_CONCURRENT_REPEATS)]
    return float(np.median([times[:, 1].max() for times in rounds]))


def _redraw_of_minimal_page(app: App, url: str) -> float:
    app.page.goto(url)
    _wait_for_chart(app)
    return float(np.median([_time_interaction([app])[0, 0] for _ in range(_REPEATS)]))


def _wait_for_chart(app: App) -> None:
    app.part("capacity").locator(".js-line").first.wait_for()


def _open_what_if(app: App) -> App:
    """Show the What if page, with the unedited 100-unit system."""
    if "what_if" in app.page.url:
        return app.click("Reset")
    return app.choose("sample", "Ten-unit system × 10").go("What if")


def _time_interaction(apps: list[App], first_hour: int = 0) -> Floats:
    """Let all browsers act at the same moment. On the What if page, each drags a different hour.

    Returns:
        Seconds, (browsers, 2): until the chart is redrawn, and until the refined cost is shown.
    """
    start_at = 1000 * (time.time() + 1.0)  # leaves time to instruct every browser
    for index, app in enumerate(apps):
        app.page.evaluate(_STOPWATCH, [first_hour + 2 * index, start_at])
    return np.array([app.page.evaluate("window.timed") for app in apps]) / 1000
