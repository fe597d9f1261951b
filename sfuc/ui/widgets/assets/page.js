// What every page needs and Streamlit lacks: clicks on figures, keyboard shortcuts, and a focus that
// survives a redraw. Events go to sfuc/ui/widgets/events.py.
const TAP_PX = 6; // a pointer that moves further than this is dragging, not clicking
const REACH_PX = 30; // how near to a point a click must be
const RESEND_MS = 1000;
const ANSWER_WAIT_MS = 5000;
const KEY_CLASS = "st-key-"; // Streamlit's prefix for the class of a container that has a key

// The keys of the containers around a node, innermost first.
const keysAround = (node) => {
  const names = [];
  for (; node; node = node.parentElement) names.push(...node.classList);
  return names.filter((name) => name.startsWith(KEY_CLASS)).map((name) => name.slice(KEY_CLASS.length));
};
const button = (key) => document.querySelector(`.st-key-${key} button:enabled`);
const listen = (type, handler) => addEventListener(type, handler, { capture: true });

// Reports the heatmap cell or the point that was clicked, in figures whose layout has `meta.asks`.
function sendFigureClicks(send) {
  let down = null;
  // Plotly would take a swipe for a zoom, and would report a tap at the place of the previous one.
  listen("touchstart", (event) => event.target.closest?.(".js-plotly-plot") && event.stopPropagation());
  listen("pointerdown", ({ target, clientX, clientY, button }) => {
    down = button === 0 && { plot: target.closest?.(".js-plotly-plot"), clientX, clientY };
  });
  listen("pointerup", ({ clientX, clientY }) => {
    const plot = down?.plot;
    if (!plot?.layout?.meta?.asks) return;
    if (Math.hypot(clientX - down.clientX, clientY - down.clientY) > TAP_PX) return;
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const [across, up] = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
    if (Math.min(across, up) < 0 || Math.max(across, up) > 1) return;
    const at = ({ range: [from, to] }, share) => Math.round(from + share * (to - from));
    if (plot.layout.meta.asks === "point") {
      const point = nearestPoint(plot, box, across, up);
      if (point < 0) return;
      send(plot, { point });
    } else {
      const label = plot.data[0].y[at(plot.layout.yaxis, up)];
      send(plot, { label, hour: at(plot.layout.xaxis, across) });
    }
    if (matchMedia("(max-width: 640px)").matches) scrollToAnswer();
  });
}

// Which point of the last trace is within reach of a click, or -1.
function nearestPoint(plot, box, across, up) {
  const share = ({ range: [from, to] }, value) => (value - from) / (to - from);
  const [{ x, y }, { xaxis, yaxis }] = [plot.data.at(-1), plot.layout];
  const away = x.map((_, i) =>
    Math.hypot((share(xaxis, x[i]) - across) * box.width, (share(yaxis, y[i]) - up) * box.height),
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

// Ctrl+Z and Ctrl+Y press Undo and Redo. The arrow and page keys step through a solve.
function addShortcuts() {
  const replaying = () => button("replay_back");
  const forth = () => (replaying() && button("replay_next")) || button("stage_next");
  const back = () => replaying() || button("stage_back");
  const down = () => button("replay_next") || button("stage_next");
  const steps = { ArrowRight: forth, PageDown: forth, ArrowDown: down };
  Object.assign(steps, { ArrowLeft: back, PageUp: back, ArrowUp: back });
  let tabbed = false; // arrows belong to a tab or radio group only if it was reached by keyboard
  listen("pointerdown", () => (tabbed = false));
  listen("keydown", (event) => {
    tabbed ||= event.key === "Tab";
    const within = (selector) => event.composedPath()[0].closest?.(selector);
    const [key, command] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    if (event.altKey || within('textarea, input:not([type="radio"], [type="checkbox"], [type="range"])')) return;
    let target = null;
    if (command && "zy".includes(key)) {
      target = button(key === "y" || event.shiftKey ? "bar_redo" : "bar_undo");
    } else if (!command && !event.shiftKey && !within('input, canvas, [role="slider"], [role="dialog"]')) {
      const ownArrows = tabbed && key.startsWith("arrow") && within('[role="tab"], [role="radiogroup"], [role="menu"]');
      target = !ownArrows && steps[event.key]?.();
    }
    if (!target) return;
    event.preventDefault();
    event.stopPropagation();
    target.click();
  });
}

// A button that is disabled or drawn anew drops the focus, and Tab would start from the top.
function keepFocus() {
  let held = [];
  listen("focusin", ({ target }) => (held = target.matches?.("button") ? keysAround(target) : []));
  listen("pointerdown", () => (held = []));
  const restore = () => {
    const now = document.activeElement;
    if (!held.length || (now !== document.body && !now.disabled)) return;
    held.map(button).find(Boolean)?.focus({ preventScroll: true });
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

export default function ({ data, setTriggerValue }) {
  const first = !window.sfucPage;
  const page = (window.sfucPage ??= { waiting: [], last: 0 });
  page.trigger = setTriggerValue;
  page.waiting = page.waiting.filter(({ id }) => id > data.handled);
  if (!first) return;
  const send = (node, event) => {
    // Unconfirmed events are sent again, since the server merges runs that follow each other closely.
    page.waiting.push({ ...event, keys: keysAround(node), id: (page.last = Math.max(page.last + 1, Date.now())) });
    page.trigger("events", [...page.waiting]);
  };
  // An event that went to an outdated trigger would be lost if no later event followed it.
  setInterval(() => {
    if (page.waiting.length && Date.now() - page.last > RESEND_MS) page.trigger("events", [...page.waiting]);
  }, RESEND_MS);
  listen("sfuc-event", ({ target, detail }) => send(target, detail));
  sendFigureClicks(send);
  closeMenuOnChoice();
  addShortcuts();
  keepFocus();
  keepOneHistoryEntry();
}
