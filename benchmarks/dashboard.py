"""What a user waits for, timed in Chromium with the browser tests' driver."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.ui.browser.driver import App, chromium_path, serve

_DRAGS = 11
_COMPILE_SECONDS = 45  # a wait that outlasts the background compilation

# Resolves ``window.redrawn`` with the milliseconds from the release to the frame after Fig. 3's
# lines have changed.
_STOPWATCH = """() => {
    const lines = () => [...document.querySelectorAll('[class*="st-key-capacity"] .js-line')]
        .map((line) => line.getAttribute('d')).join();
    window.redrawn = new Promise((done) => addEventListener('pointerup', () => {
        const start = performance.now(), before = lines();
        const look = () => requestAnimationFrame(
            lines() && lines() !== before ? () => done(performance.now() - start) : look);
        look();
    }, {once: true, capture: true}));
}"""


def timings() -> Iterator[tuple[str, float]]:
    """Each step with its seconds. The server starts with nothing compiled."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=["--disable-gpu"]
        )
        with serve(Path(folder), NUMBA_CACHE_DIR=folder) as url:

            def new_app() -> App:
                return App(browser.new_context(viewport={"width": 1280, "height": 720}), url)

            app, started = new_app(), time.perf_counter()
            app.page.goto(url)
            app.metric("Total cost").wait_for()
            yield "First visit, nothing compiled: the cost", time.perf_counter() - started
            app.part("capacity").locator(".js-line").first.wait_for()
            yield "First visit, nothing compiled: the charts", time.perf_counter() - started
            time.sleep(_COMPILE_SECONDS)
            app.choose("sample", "Ten-unit system × 10").go("What if")
            drags = [_drag(app, 2 + i) for i in range(_DRAGS)]
            yield "Load drag to redrawn Fig. 3, 100 units", statistics.median(drags)
            yield (
                "The same on ten units, ten browsers open, one running the MILP",
                _crowd(app, new_app),
            )


def _drag(app: App, hour: int) -> float:
    app.page.evaluate(_STOPWATCH)
    return app.drag(hour, -6).page.evaluate("window.redrawn") / 1000


def _crowd(searcher: App, new_app: Callable[[], App]) -> float:
    others = [new_app().open("what_if") for _ in range(9)]
    searcher.part("trial_method").get_by_text("MILP").click()
    searcher.part("busy_result").get_by_text("Branch and bound").wait_for()
    drags = [_drag(app, 2 + i) for i, app in enumerate(others)]
    if not searcher.part("busy_result").count():
        raise RuntimeError("the MILP ended before the other browsers were done")
    if len({app.metric("Total cost").inner_text() for app in others}) < len(others):
        raise RuntimeError("two browsers with different loads show the same cost")
    return statistics.median(drags)
