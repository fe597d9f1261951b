"""Start the dashboard's server, and use it through Chromium as a user would.

A ``key`` is the one that the page gave to a widget or container. Most actions wait until the app is
idle and then return it, so that they can be chained.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect

from sfuc.case.samples import samples
from sfuc.common.paths import ROOT
from sfuc.workspace import Workspace, saving

TIMEOUT_MS = 60_000  # only a failing test waits this long
expect.set_options(timeout=TIMEOUT_MS)

# Idle: the script has finished, nothing is being solved, every chart is drawn, and all that has
# held for a moment, since an action takes a little while to start a run.
IS_IDLE = """() => {
    const app = document.querySelector('[data-testid="stApp"]');
    const has = (selector) => document.querySelector(selector) !== null;
    const idle = app?.dataset.testScriptState === 'notRunning'
        && app.dataset.testConnectionState === 'CONNECTED'
        && !window.sfucEvents?.isAhead
        && (has('.st-key-case_bar') || has('[data-testid="stException"]'))
        && !has('[class*="st-key-busy_"], [data-stale="true"], [data-testid="stSkeleton"]')
        && !has('.element-container:has(.stPlotlyChart) + .element-container .stPlotlyChart')
        && [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
            .every((chart) => !chart.offsetParent || chart.querySelector('.main-svg'));
    if (!idle || !window.idleSince) window.idleSince = idle ? performance.now() : 0;
    return idle && performance.now() - window.idleSince > 250;
}"""

CPU_SLOWDOWN = 4

# Starts a run of the page, and another whenever a key, a button or a finger goes down between runs.
# Resolves once the first has begun.
KEEP_REDRAWING = """() => new Promise((resolve) => {
    const app = document.querySelector('[data-testid="stApp"]');
    const redraw = () => {
        if (app.dataset.testScriptState !== 'notRunning') return;
        document.body.dispatchEvent(new CustomEvent('sfuc-event', {bubbles: true, detail: {}}));
    };
    window.redrawing = new AbortController();
    for (const type of ['keydown', 'pointerdown']) {
        addEventListener(type, redraw, {capture: true, signal: window.redrawing.signal});
    }
    const observer = new MutationObserver(() => resolve(observer.disconnect()));
    observer.observe(app, {attributeFilter: ['data-test-script-state']});
    redraw();
})"""

# Lists each position that a table's headings take in the window, as drawn frame by frame.
RECORD_POSITIONS = """(grid) => {
    const positions = (window.tablePositions = []);
    const look = () => {
        const boxes = [...grid.querySelectorAll('[role="columnheader"]')]
            .map((heading) => heading.getBoundingClientRect());
        const position = `top ${boxes[0].top}, columns at ${boxes.map((box) => box.left)}`;
        if (position !== positions.at(-1)) positions.push(position);
        if (window.tablePositions === positions) requestAnimationFrame(look);
    };
    look();
}"""


class App:
    """One browser on the dashboard, with its own saved work.

    Attributes:
        page: Playwright's page.
        url: The server's address.
        problems: The script errors, and requests to other hosts, that have been seen.
    """

    def __init__(self, context, url):
        self.url = url
        self.problems = []
        self.page = context.new_page()
        self.page.set_default_timeout(TIMEOUT_MS)
        self.page.on("pageerror", lambda error: self.problems.append(f"script error: {error}"))
        self.page.on("websocket", self._on_websocket)
        context.on("request", lambda request: self._check_host(request.url))

    def _on_websocket(self, connection):
        self.connection = connection
        self._check_host(connection.url)

    def _check_host(self, url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob", "file") and parts.hostname != "127.0.0.1":
            self.problems.append(f"request to another host: {url}")

    def open(self, route=""):
        """Load a route such as ``"edit"``, or a whole address, and wait until it is idle."""
        self.page.goto(route if "://" in route else f"{self.url}/{route}")
        return self.idle()

    def open_draft(self, draft, route="edit"):
        """Load a route in a browser whose saved work is this draft."""
        workspace = Workspace()
        workspace.open(draft)
        saved = json.dumps(saving.save(workspace))
        self.page.add_init_script(f"sessionStorage['sfuc.workspace'] ??= {saved}")
        return self.open(route)

    def saved_draft(self):
        """The server's current draft once it is idle, from the copy that the browser keeps."""
        return saving.restore(self.idle().page.evaluate("sessionStorage['sfuc.workspace']")).draft

    def reload(self):
        """Reload the page."""
        self.page.reload()
        return self.idle()

    def idle(self):
        """Wait until the app has nothing left to do. Prefer ``expect`` for what must appear."""
        expect(self.page.locator('[role="grid"][aria-busy="true"]')).to_have_count(0)
        self.page.evaluate("window.idleSince = 0")
        self.page.wait_for_function(IS_IDLE, polling=25)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        return self

    @contextmanager
    def slowed(self):
        """Slow the browser's CPU fourfold inside the block."""
        devtools = self.page.context.new_cdp_session(self.page)
        devtools.send("Emulation.setCPUThrottlingRate", {"rate": CPU_SLOWDOWN})
        try:
            yield self
        finally:
            devtools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
            devtools.detach()

    @contextmanager
    def during_redraw(self):
        """Slow the CPU and redraw the page at each input in the block; then wait until idle.

        Send input inside the block through ``page`` and ``part``, which do not wait.
        """
        with self.slowed():
            self.page.evaluate(KEEP_REDRAWING)
            try:
                yield self
            finally:
                self.page.evaluate("window.redrawing?.abort()")
        self.idle()

    @contextmanager
    def table_at_rest(self, key):
        """Fail if the editable table with this key moves in the block, or before the app idles."""
        self.part(key).get_by_role("grid").evaluate(RECORD_POSITIONS)
        yield self
        positions = self.idle().page.evaluate("window.tablePositions")
        self.page.evaluate("window.tablePositions = null")
        assert len(positions) == 1, "The table moved:\n" + "\n".join(positions)

    def go(self, title):
        """Change page by the menu."""
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()
        expect(self.page.locator('[data-testid="stTopNavLink"][aria-current]').first).to_have_text(
            title
        )
        return self.idle()

    def part(self, key):
        """The widget, container, figure or table that was given this key."""
        return self.page.locator(f'.st-key-{key}, [class*="st-key-{key}--"]')

    def click(self, label):
        """Press the button, segment or tab whose text ends with ``label``."""
        buttons = self.page.locator('button, [role="tab"]').filter(visible=True)
        buttons.filter(has_text=re.compile(rf"{re.escape(label)}(expand_\w+)?$")).first.click()
        return self.idle()

    def choose(self, key, option):
        """Pick an option in the select box with this key. A sample's group is picked first."""
        if key == "sample":
            self.choose("sample_group", next(s.group for s in samples() if s.title == option))
        self.part(key).get_by_role("combobox").click()
        self.part(key).get_by_role("combobox").fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.idle()

    def fill(self, key, value):
        """Type into the text or number input with this key."""
        self.part(key).locator("input").fill(str(value))
        self.part(key).locator("input").press("Enter")
        return self.idle()

    def metric(self, label):
        """The value of the first metric with this label, as a locator."""
        labelled = self.page.get_by_test_id("stMetricLabel").filter(has_text=label)
        metric = self.page.get_by_test_id("stMetric").filter(has=labelled).first
        return metric.get_by_test_id("stMetricValue")

    def traces(self, key):
        """The traces of the figure with this key, by name."""
        data = self.part(key).locator(".js-plotly-plot").evaluate("plot => plot.data")
        return {trace.get("name"): trace for trace in data}

    def cell_place(self, key, row, hour):
        """The (x, y) in pixels of a cell of this heatmap. ``row`` counts the rows shown from 0."""
        plot = self.part(key).locator(".js-plotly-plot")
        plot.scroll_into_view_if_needed()
        return plot.evaluate(
            """(plot, [row, hour]) => {
                const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
                return [box.x + xaxis._offset + xaxis.l2p(hour),
                        box.y + yaxis._offset + yaxis.l2p(row)];
            }""",
            [row, hour],
        )

    def click_cell(self, key, row, hour):
        """Click a cell of the heatmap with this key."""
        self.page.mouse.click(*self.cell_place(key, row, hour))
        return self.idle()

    def press(self, *keys):
        """Press these keys of the keyboard, waiting after each."""
        for key in keys:
            self.page.keyboard.press(key)
            self.idle()
        return self

    def send_keys(self, keys):
        """Press the keys, which are separated by spaces, without waiting for the app."""
        for key in keys.split():
            self.page.keyboard.press(key)
        return self

    def send_text(self, text, delay=0):
        """Type text with tabs and new lines, ``delay`` ms a key, without waiting for the app."""
        first, *others = text.split("\t")
        self.page.keyboard.type(first, delay=delay)
        for part in others:
            self.page.keyboard.press("Tab", delay=delay)
            self.page.keyboard.type(part, delay=delay)
        return self

    def drag(self, hour, pixels):
        """Drag a point of the load curve up by so many pixels."""
        x, y = self.page.locator("svg[role=slider]").evaluate(
            """(svg, hour) => {
                const point = svg.querySelector(`circle[data-hour="${hour}"]`);
                const box = point.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }""",
            hour,
        )
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x, y - pixels, steps=3)
        self.page.mouse.up()
        return self.idle()

    def cell(self, key, row, column):
        """A cell of the table with this key, as a locator. Both count from 0 among those shown.

        In an editable table, column 0 is the margin with the rows' numbers.
        """
        editable = f'.body > [aria-rowindex="{row + 2}"] > [aria-colindex="{column + 1}"]'
        return self.part(key).locator(f'{editable}, [data-testid="glide-cell-{column}-{row}"]')

    def cell_editor(self, key):
        """The text box that takes the typing in the editable table with this key."""
        return self.part(key).locator("textarea")

    def select_cell(self, key, row, column):
        """Go to a cell by keyboard, starting from a click on the table's top left corner."""
        self.part(key).get_by_role("columnheader").first.click()
        for arrow in ["ArrowUp"] + ["ArrowDown"] * row + ["ArrowRight"] * (column - 1):
            self.page.keyboard.press(arrow)
        expect(self.cell(key, row, column)).to_have_attribute("aria-selected", "true")
        return self

    def copy_to_clipboard(self, text):
        """Put text on the real clipboard."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        return self

    def paste(self, text):
        """Paste through the real clipboard."""
        self.copy_to_clipboard(text).page.keyboard.press("Control+v")
        return self.idle()

    def type_in_cell(self, key, row, column, value):
        """Replace the value in a cell of the table with this key, and press Enter."""
        self.select_cell(key, row, column).page.keyboard.type(f"{value}\n")
        return self.idle()

    def download(self, key):
        """Press the download button with this key and return the file's bytes."""
        with self.page.expect_download() as started:
            self.part(key).get_by_role("button").filter(visible=True).click()
        return started.value.path().read_bytes()


@contextmanager
def serve(folder, script=None, port=None, **environment):
    """Start the dashboard as a user does, from an unrelated folder, and yield its address.

    SFUC_COMMAND names an installed ``sfuc`` to start in place of the checkout's. With a ``script``,
    that Streamlit app is served instead. By default the ``port`` is any free one.
    """
    port = port or _free_port()
    settings = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", **environment}
    if installed := os.environ.get("SFUC_COMMAND"):
        command = [installed]
    else:
        command, settings["PYTHONPATH"] = [sys.executable, "-m", "sfuc"], str(ROOT)
    command += ["app", "--port", str(port)]
    if script:
        command = [sys.executable, "-m", "streamlit", "run", str(script), f"--server.port={port}"]
        command += ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
        command += ["--runner.postScriptGC=false", "--server.fileWatcherType=none"]
    url, log = f"http://127.0.0.1:{port}", folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=folder, env=settings, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        ready_message = f"URL: {url}" if script else f"The dashboard is at {url}"
        while ready_message not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield url
    finally:
        server.terminate()
        server.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def chromium_path():
    """SFUC_CHROMIUM, else a Chromium on PATH, else ``None`` for Playwright's own download."""
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    found = map(shutil.which, names)
    return os.environ.get("SFUC_CHROMIUM") or next(filter(None, found), None)
