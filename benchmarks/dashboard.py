"""What a user waits for, timed in Chromium with the browser tests' driver."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from sfuc.common.arrays import Floats
from tests.ui.browser.driver import App, chromium_path, serve

_DRAGS = 11
_COMPILE_SECONDS = 45  # a wait that outlasts the background compilation

# At the clock time ``at``, drags an hour down or presses the floor's button. ``window.timed`` then
# gives the milliseconds to the frame after Fig. 3's lines changed, and to that of the settled cost.
_STOPWATCH = """([hour, at]) => { window.timed = new Promise((done) => setTimeout(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const lines = () => all('.st-key-capacity .js-line').map((l) => l.getAttribute('d')).join();
    const cost = () => all('[data-testid="stMetric"]')[0]?.textContent;
    const [before, was, times] = [lines(), cost(), []];
    const svg = all('.st-key-trial_curve *').find((n) => n.shadowRoot)?.shadowRoot
        .querySelector('svg');
    if (svg) {
        const box = svg.querySelector(`circle[data-hour="${hour}"]`).getBoundingClientRect();
        for (const [type, down] of [['pointerdown', 0], ['pointermove', 6], ['pointerup', 6]]) {
            const place = {clientX: box.x + box.width / 2, clientY: box.y + down, pointerId: 1};
            svg.dispatchEvent(new PointerEvent(type, place));
        }
    } else all('.stButton button')[0].click();
    const start = performance.now();
    const signs = [() => lines() && lines() !== before,
                   () => !svg || (cost() !== was && cost()?.includes('by Refined'))];
    const frame = () => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    (async () => {
        for (const sign of signs) {
            while (!sign()) await new Promise((later) => setTimeout(later, 8));
            await frame();
            times.push(performance.now() - start);
        }
        done(times);
    })();
}, at - Date.now())); }"""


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
            one = np.median([_drags([_what_if(app)], 2 + i) for i in range(_DRAGS)], axis=(0, 1))
            yield "Release to the provisional Fig. 3, 100 units", one[0]
            yield "Release to the settled cost", one[1]
            crowd = [app, *(_what_if(new_app().open()) for _ in range(9))]
            slowest = np.median([_drags(crowd, 3 + i)[:, 1].max() for i in range(3)])
            yield "Ten browsers at once: the last settled cost", slowest
            for each in crowd:
                each.page.context.close()
        with serve(Path(folder), Path(__file__).with_name("floor.py")) as url:
            floor = App(browser.new_context(viewport={"width": 1280, "height": 720}), url)
            floor.page.goto(url)
            floor.part("capacity").locator(".js-line").first.wait_for()
            least = np.median([_drags([floor], 0)[0, 0] for _ in range(_DRAGS)])
            yield "The floor: a fragment with one such chart", least


def _what_if(app: App) -> App:
    """On the unedited 100 units."""
    if "what_if" in app.page.url:
        return app.click("Reset")
    return app.choose("sample", "Ten-unit system × 10").go("What if")


def _drags(apps: list[App], hour: int) -> Floats:
    """Each browser's two times. They drag at the same moment, each another hour."""
    at = 1000 * (time.time() + 1.0)
    for place, app in enumerate(apps):
        app.page.evaluate(_STOPWATCH, [hour + 2 * place, at])
    return np.array([app.page.evaluate("window.timed") for app in apps]) / 1000
