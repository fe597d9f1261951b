// What every page needs and Streamlit lacks: clicks on figures, keyboard shortcuts, and a focus that
// survives a redraw. Clicks and keys join the queue of events.js.
const TAP_PX = 6; // a pointer that moves further than this is dragging, not clicking
const REACH_PX = 30; // how near to a point a click must be
const ANSWER_WAIT_MS = 5000;
const FIGURE_WAIT_MS = 1500; // from the server's confirmation of a click to its figure
const TEXT_ENTRY = 'textarea, input:not([type="radio"], [type="checkbox"], [type="range"])';
const STEP_KEYS = {
  PageDown: "forward",
  PageUp: "back",
  ArrowRight: "forward",
  ArrowLeft: "back",
  ArrowDown: "into",
  ArrowUp: "back",
};

const send = (node, detail) => node.dispatchEvent(new CustomEvent("sfuc-event", { bubbles: true, detail }));
const listen = (type, handler) => addEventListener(type, handler, { capture: true });

// What is needed to read a click in the figure that `container` holds, or undefined if it takes no
// clicks. Streamlit removes a figure while it draws the next, and then the last one still counts.
const lastFigures = new WeakMap();
function figureIn(container) {
  const plot = container.querySelector(":scope > .stElementContainer .js-plotly-plot");
  const area = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
  if (area?.width && plot.calcdata) {
    const { meta, xaxis, yaxis } = plot.layout;
    const origin = container.getBoundingClientRect();
    const [left, top] = [area.left - origin.left, area.top - origin.top];
    const box = { left, top, width: area.width, height: area.height };
    const contents = { traces: plot.data, cells: plot.calcdata[0][0].z };
    lastFigures.set(container, meta?.asks && { meta, box, xRange: xaxis.range, yRange: yaxis.range, ...contents });
  }
  return lastFigures.get(container);
}

// Reports the heatmap cell or the point that was clicked, in figures whose layout has `meta.asks`.
function sendFigureClicks() {
  const containerOf = (node) => node.closest?.('.stVerticalBlock[class*="st-key-"]');
  let down = null;
  // Plotly would take a swipe for a zoom, and would report a tap at the place of the previous one.
  listen("touchstart", (event) => event.target.closest?.(".js-plotly-plot") && event.stopPropagation());
  listen("pointerover", ({ target }) => containerOf(target) && figureIn(containerOf(target)));
  listen("pointerdown", ({ target, clientX, clientY, button }) => {
    const container = button === 0 && containerOf(target);
    down = container && { container, figure: figureIn(container), clientX, clientY };
  });
  listen("pointerup", ({ clientX, clientY }) => {
    if (!down?.figure || Math.hypot(clientX - down.clientX, clientY - down.clientY) > TAP_PX) return;
    const { container, figure } = down;
    const [origin, { box }] = [container.getBoundingClientRect(), figure];
    const across = (clientX - origin.left - box.left) / box.width;
    const up = 1 - (clientY - origin.top - box.top) / box.height;
    if (Math.min(across, up) < 0 || Math.max(across, up) > 1) return;
    const at = ([from, to], share) => Math.round(from + share * (to - from));
    if (figure.meta.asks === "point") {
      const point = nearestPoint(figure, across, up);
      if (point < 0) return;
      send(container, { point });
    } else {
      const [row, hour] = [at(figure.yRange, up), at(figure.xRange, across)];
      const label = figure.traces[0].y?.[row];
      if (figure.meta.switches && label !== undefined) showSwitched(container, row, hour);
      send(container, { label, hour });
    }
    if (matchMedia("(max-width: 640px)").matches) scrollToAnswer();
  });
}

// Covers a heatmap's cell with its opposite state, until the server's figure has caught up.
function showSwitched(container, row, hour) {
  const isDrawnOn = () => figureIn(container)?.cells[row]?.[hour - 1] > 0;
  const earlier = container.querySelector(`.switched-cell[data-cell="${row},${hour}"]`);
  const on = !(earlier ? earlier.dataset.on === "true" : isDrawnOn());
  earlier?.remove();

  const { meta, box, xRange, yRange } = figureIn(container);
  const [width, height] = [box.width / (xRange[1] - xRange[0]), box.height / Math.abs(yRange[1] - yRange[0])];
  const colour = meta.switches[on ? "on" : "off"];
  const pageColour = getComputedStyle(document.querySelector(".stApp")).backgroundColor;
  const cover = Object.assign(document.createElement("div"), { className: "switched-cell" });
  Object.assign(cover.dataset, { cell: `${row},${hour}`, on });
  Object.assign(cover.style, {
    left: `${box.left + (hour - 0.5 - xRange[0]) * width}px`,
    top: `${box.top + (Math.abs(row - yRange[1]) - 0.5) * height}px`,
    width: `${width}px`,
    height: `${height}px`,
    background: `linear-gradient(${colour}, ${colour}) content-box, ${pageColour}`, // "off" is translucent
  });
  container.append(cover);

  let giveUpAt = Infinity; // an Undo may have followed, and then the figure never agrees
  const look = () => {
    const applied = !window.sfucEvents.isAhead;
    if (applied) giveUpAt = Math.min(giveUpAt, performance.now() + FIGURE_WAIT_MS);
    if ((applied && isDrawnOn() === on) || performance.now() > giveUpAt) cover.remove();
    else if (cover.isConnected) requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}

// Which point of the last trace is within reach of a click, or -1.
function nearestPoint({ traces, box, xRange, yRange }, across, up) {
  const share = ([from, to], value) => (value - from) / (to - from);
  const { x, y } = traces.at(-1);
  const away = x.map((_, i) =>
    Math.hypot((share(xRange, x[i]) - across) * box.width, (share(yRange, y[i]) - up) * box.height),
  );
  return away.indexOf(Math.min(...away, REACH_PX));
}

// On a phone the answer to a tap appears under the figure, which may be off the screen.
function scrollToAnswer() {
  const text = () => [...document.querySelectorAll('[class*="st-key-near_"]')].filter((n) => n.offsetParent);
  const before = text().map((node) => node.textContent);
  const until = performance.now() + ANSWER_WAIT_MS;
  const look = () => {
    const fresh = text().find((node) => node.textContent && !before.includes(node.textContent));
    if (fresh) fresh.scrollIntoView({ block: "nearest" });
    else if (performance.now() < until) setTimeout(look, 100);
  };
  look();
}

// Ctrl+Z and Ctrl+Y undo and redo, unless text is being typed.
function sendUndoKeys() {
  listen("keydown", (event) => {
    const [key, bar] = [event.key?.toLowerCase(), document.querySelector(".st-key-case_bar")];
    if (!bar || !(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (event.composedPath()[0].closest?.(TEXT_ENTRY)) return;
    event.preventDefault();
    event.stopPropagation();
    send(bar, { command: key === "y" || event.shiftKey ? "redo" : "undo" });
  });
}

// The arrow and page keys step through a solve. A presenter's remote control sends the page keys,
// so they do that also after a click on a slider or a list. The arrows stay with such a widget.
function sendStepKeys() {
  let tabbed = false; // arrows belong to a tab or radio group only if it was reached by keyboard
  let pointing = false; // whether the last input came from the pointer
  let clickedInto = false; // whether the pointer put the focus where it is
  listen("pointerdown", () => ([tabbed, pointing] = [false, true]));
  listen("focusin", () => (clickedInto = pointing));
  listen("click", ({ target }) => target.closest?.(".st-key-replay_next button") && showNextDecision());
  listen("keydown", (event) => {
    pointing = false;
    tabbed ||= event.key === "Tab";
    const [step, walk] = [STEP_KEYS[event.key], document.querySelector(".st-key-flowchart")];
    if (!step || !walk || event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
    const within = (selector) => event.composedPath()[0].closest?.(selector);
    if (within('textarea, [data-testid="stPopoverBody"]')) return;
    if (within(TEXT_ENTRY) && !clickedInto && !within('[class*="st-key-steps_method"]')) return;
    if (event.key.startsWith("Arrow")) {
      if (within('input, canvas, [role="slider"], [role="dialog"]')) return;
      if (tabbed && within('[role="tab"], [role="radiogroup"], [role="menu"]')) return;
    }
    within('[role="combobox"]')?.blur(); // closes its list
    event.preventDefault();
    event.stopPropagation();
    send(walk, { step });
    if (step !== "back") showNextDecision();
  });
}

// A replay holds the next decision's text, hidden. Shows it until the server has caught up.
function showNextDecision() {
  const currentText = () => document.querySelector(".st-key-moment_text")?.textContent;
  const isAtRest = () => document.querySelector(".stApp").dataset.testScriptState === "notRunning";
  if (!document.querySelector(".st-key-upcoming_text") || !isAtRest()) return;
  if (window.sfucEvents.waiting.length > 1) return; // an earlier step is still on its way
  const before = currentText();
  document.body.classList.add("next-decision");
  const look = () => {
    if (currentText() === before && (window.sfucEvents.isAhead || !isAtRest())) requestAnimationFrame(look);
    else document.body.classList.remove("next-decision");
  };
  requestAnimationFrame(look);
}

// A button that is disabled or drawn anew drops the focus, and Tab would start from the top.
function keepFocus() {
  let held = []; // the classes that name the button and the containers around it, innermost first
  const keyClasses = (node) =>
    node ? [...node.classList].filter((name) => name.startsWith("st-key-")).concat(keyClasses(node.parentElement)) : [];
  listen("focusin", ({ target }) => (held = target.matches?.("button") ? keyClasses(target) : []));
  listen("pointerdown", () => (held = []));
  const restore = () => {
    const now = document.activeElement;
    if (!held.length || (now !== document.body && !now.disabled)) return;
    const buttons = held.map((name) => document.querySelector(`.${name} button:enabled`));
    buttons.find(Boolean)?.focus({ preventScroll: true });
  };
  const watched = { subtree: true, childList: true, attributeFilter: ["disabled"] };
  new MutationObserver(restore).observe(document.body, watched);
}

// On a phone the pages are in a menu, which would stay open over the one that was chosen.
function closeMenuOnChoice() {
  const close = () => document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
  listen("click", ({ target }) => target.closest?.('[data-testid="stSidebarNavLink"]') && setTimeout(close));
}

// Stepping through a solve makes one history entry, so Back leaves it and does not retrace each step.
function keepOneHistoryEntry() {
  const push = history.pushState.bind(history);
  const isStepping = (url) => url.searchParams.has("stage") || url.pathname.endsWith("/steps");
  history.pushState = (state, title, address) => {
    const [from, to] = [new URL(location.href), new URL(address, location.href)];
    if (from.pathname === to.pathname && isStepping(from) && isStepping(to)) history.replaceState(state, title, to);
    else push(state, title, address);
  };
}

// page.css keeps the Edit page long enough to stay where it has been scrolled to.
function recordScrolling() {
  listen("scroll", ({ target }) => {
    if (!target.matches?.(".stMain")) return;
    const content = target.querySelector('[data-testid="stMainBlockContainer"]');
    const bottom = target.scrollTop > 0 ? target.scrollTop + target.clientHeight : 0;
    content.style.setProperty("--window-bottom", `${Math.floor(bottom)}px`);
  });
}

export default function () {
  if (window.sfucPageStarted) return;
  window.sfucPageStarted = true;
  sendFigureClicks();
  closeMenuOnChoice();
  sendUndoKeys();
  sendStepKeys();
  keepFocus();
  keepOneHistoryEntry();
  recordScrolling();
}
