// Times a click on a cell of the exercise at `place` [x, y], or without one a Page Down in a replay.
// Resolves to the milliseconds until the first effect is painted (the switched cell, or the next
// decision's text), and until the heatmap with the key `heatmap` is redrawn.
async ([heatmap, place]) => {
  const POLL_MS = 8;

  const find = (selector) => document.querySelector(selector);
  const picture = () => find(`.st-key-${heatmap} .hm image`)?.getAttribute("href");
  const text = () =>
    [...document.querySelectorAll(".st-key-moment_text, .st-key-upcoming_text")].find((node) => node.offsetParent)
      ?.textContent;
  const [pictureBefore, textBefore] = [picture(), text()];
  const isRedrawn = () => picture() && picture() !== pictureBefore;

  // The time of the first frame that is painted once `condition` holds.
  async function painted(condition) {
    while (!condition()) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
  }

  const start = performance.now();
  if (place) {
    const [clientX, clientY] = place;
    const target = document.elementFromPoint(clientX, clientY);
    for (const type of ["pointerdown", "pointerup"]) {
      target.dispatchEvent(new PointerEvent(type, { bubbles: true, clientX, clientY }));
    }
  } else {
    document.body.dispatchEvent(new KeyboardEvent("keydown", { bubbles: true, key: "PageDown" }));
  }
  const hasEffect = () => (place ? find(".switched-cell") || isRedrawn() : text() !== textBefore);
  return Promise.all([painted(hasEffect), painted(isRedrawn)]);
}
