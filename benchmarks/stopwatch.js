// Times one interaction with the page. At the clock time `startAt` (ms), it drags the load of `hour`
// down on the What if page, or presses the button of the minimal page. `window.timed` then resolves
// to the milliseconds until the capacity chart is redrawn, and until the refined cost is shown.
([hour, startAt]) => {
  const DRAG_PIXELS = 6;
  const POLL_MS = 8;

  const all = (selector) => [...document.querySelectorAll(selector)];
  const chartLines = () =>
    all(".st-key-capacity .js-line").map((line) => line.getAttribute("d")).join();
  const costText = () => all('[data-testid="stMetric"]')[0]?.textContent;
  const loadCurve = () =>
    all(".st-key-trial_curve *").find((node) => node.shadowRoot)?.shadowRoot.querySelector("svg");
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  function dragDown(curve) {
    const box = curve.querySelector(`circle[data-hour="${hour}"]`).getBoundingClientRect();
    const events = [["pointerdown", 0], ["pointermove", DRAG_PIXELS], ["pointerup", DRAG_PIXELS]];
    for (const [type, offset] of events) {
      const place = { clientX: box.x + box.width / 2, clientY: box.y + offset, pointerId: 1 };
      curve.dispatchEvent(new PointerEvent(type, place));
    }
  }

  // Resolves after the first frame that is painted once `condition` holds.
  async function painted(condition) {
    while (!condition()) await sleep(POLL_MS);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  }

  async function measure() {
    await sleep(startAt - Date.now());
    const linesBefore = chartLines();
    const costBefore = costText();
    const curve = loadCurve();
    if (curve) dragDown(curve);
    else all(".stButton button")[0].click();
    const start = performance.now();

    await painted(() => chartLines() && chartLines() !== linesBefore);
    const chartMs = performance.now() - start;
    await painted(() => !curve || (costText() !== costBefore && costText()?.includes("by Refined")));
    return [chartMs, performance.now() - start];
  }

  window.timed = measure();
}
