// The browser's queue of numbered events, for sfuc/ui/widgets/events.py. An event stays in the queue,
// and is sent again whenever the page is at rest, until the server has applied it.
//
// The server supplies `data`:
//   applied  The number of the last event that it has applied.
//   ready    Whether it has drawn a whole page for this browser. After a restart it has not.
//   run      Differs in each run of the page.

const RESEND_MS = 250;
// A slow browser asks for several runs after a reconnection, and each one replaces the files that
// the download buttons point to. A download waits this long for the last of them.
const SETTLE_MS = 2500;
const KEY_CLASS = "st-key-"; // Streamlit's prefix for the class of a container that has a key
const UNSAVED_EVENTS = "sfuc.events"; // in sessionStorage; browser_storage.js removes those it saves
const PAGE_LINKS = '[data-testid="stTopNavLink"], [data-testid="stSidebarNavLink"]';
const TYPED_INPUTS = ':is([data-testid="stNumberInput"], [data-testid="stTextInput"]) input';

const listen = (type, handler) => addEventListener(type, handler, { capture: true });
const app = () => document.querySelector('[data-testid="stApp"]');
const isConnected = () => app().dataset.testConnectionState === "CONNECTED";
const isAtRest = () => isConnected() && app().dataset.testScriptState === "notRunning";

// The keys of the containers around a node, innermost first.
function keysAround(node) {
  const names = [];
  for (; node; node = node.parentElement) names.push(...(node.classList ?? []));
  return names.filter((name) => name.startsWith(KEY_CLASS)).map((name) => name.slice(KEY_CLASS.length));
}

// The key of the widget that a node is part of, if it has one.
function widgetKey(node) {
  const widget = node.closest(".stElementContainer");
  return widget?.className.includes(KEY_CLASS) ? keysAround(widget)[0] : undefined;
}

function describeInput(input) {
  const isNumber = input.type === "number";
  return {
    key: widgetKey(input),
    label: input.getAttribute("aria-label"),
    value: isNumber ? input.valueAsNumber : input.value, // a blank number is sent as null
    min: Number(input.min),
    max: Number(input.max),
    inRange: !input.validity.rangeUnderflow && !input.validity.rangeOverflow,
  };
}

function unsavedEvents() {
  try {
    return JSON.parse(sessionStorage.getItem(UNSAVED_EVENTS)) ?? [];
  } catch {
    return []; // storage is switched off
  }
}

function storeUnsavedEvents(events) {
  try {
    sessionStorage.setItem(UNSAVED_EVENTS, JSON.stringify(events));
  } catch {
    // Storage is full or switched off, of which browser_storage.js warns.
  }
}

class EventQueue {
  constructor() {
    const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
    this.waiting = isReload ? unsavedEvents() : [];
    storeUnsavedEvents(this.waiting);
    this.lastNumber = this.waiting.at(-1)?.id ?? 0;
    this.lastSent = 0; // when, in ms
    this.reconnecting = false; // from the loss of the connection until the page is drawn again
    this.restingSince = Infinity; // in ms
    this.heldDownload = null; // the key of its button
    this.downloadWait = 0; // in ms at rest
    this.heldLink = null;

    listen("sfuc-event", ({ target, detail }) => this.add(keysAround(target), detail ?? {}));
    listen("click", (event) => this.onClick(event));
    listen("change", ({ target }) => this.onTyped(target));
    const states = { attributeFilter: ["data-test-connection-state", "data-test-script-state"] };
    new MutationObserver(() => this.catchUp()).observe(app(), states);
    setInterval(() => this.catchUp(), RESEND_MS);
  }

  // Whether the server has yet to learn of something that the user did.
  get isAhead() {
    return this.reconnecting || this.waiting.length > 0;
  }

  // Whether a button's action is still to come, which may need the present page to be drawn again.
  get needsThisPage() {
    return !this.reconnecting && this.waiting.some((event) => event.inputs);
  }

  update(data, trigger) {
    this.trigger = trigger;
    this.waiting = this.waiting.filter(({ id }) => id > data.applied);
    if (data.run !== this.run && data.ready && isConnected()) this.reconnecting = false;
    this.run = data.run;
    this.releaseLink();
  }

  add(keys, detail) {
    // Numbers follow the clock, so that they go on rising after a reload.
    this.lastNumber = Math.max(this.lastNumber + 1, Date.now());
    const event = { ...Object.assign(detail, { keys, id: this.lastNumber }) };
    this.waiting.push(event);
    storeUnsavedEvents([...unsavedEvents(), event]);
    this.send();
  }

  send() {
    if (!isConnected()) return;
    this.lastSent = performance.now();
    this.trigger("events", [...this.waiting]);
  }

  catchUp() {
    if (!isConnected()) [this.reconnecting, this.downloadWait] = [true, SETTLE_MS];
    if (!isAtRest()) {
      this.restingSince = Infinity;
      return;
    }
    this.restingSince = Math.min(this.restingSince, performance.now());
    const quiet = performance.now() - Math.max(this.lastSent, this.restingSince);
    // Streamlit asks for no run after a reconnection, though the server may have restarted.
    if (this.isAhead && quiet >= RESEND_MS) this.send();
    if (!this.isAhead && quiet >= this.downloadWait) this.releaseDownload();
  }

  onClick(event) {
    const link = event.target.closest?.(PAGE_LINKS);
    if (link && this.needsThisPage && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      event.stopPropagation();
      this.heldLink = link;
    }
    const button = event.target.closest?.("button");
    if (!button) return;
    const key = widgetKey(button);
    const repeat = event.detail > 1; // the second click of a double click
    if (button.closest(".stFormSubmitButton") && repeat) {
      event.stopPropagation();
    } else if (button.closest(".stDownloadButton") && key && (this.isAhead || this.downloadWait || repeat)) {
      event.stopPropagation(); // its file would be out of date, or unknown to the server
      if (!repeat) this.heldDownload = key;
    } else if (button.closest(".stButton") && key && !button.closest(".stDialog")) {
      const form = button.closest('[data-testid="stPopoverBody"], [data-testid="stMain"]');
      const inputs = [...(form?.querySelectorAll(TYPED_INPUTS) ?? [])].filter((input) => input.offsetParent);
      this.add([key], { repeat, inputs: inputs.map(describeInput) });
    }
  }

  releaseLink() {
    if (!this.heldLink || this.needsThisPage) return;
    const link = this.heldLink;
    this.heldLink = null;
    setTimeout(() => link.click());
  }

  releaseDownload() {
    this.downloadWait = 0;
    if (!this.heldDownload) return;
    document.querySelector(`.${KEY_CLASS}${this.heldDownload} button`)?.click();
    this.heldDownload = null;
  }

  // A restarted server has no callbacks yet, so it would ignore the widget's own message.
  onTyped(input) {
    if (!this.reconnecting || !input.matches?.(TYPED_INPUTS)) return;
    const { key, value, inRange } = describeInput(input);
    if (key && inRange) this.add([`typed_${key.replace(/--\d+$/, "")}`], { value });
  }
}

export default function ({ data, setTriggerValue }) {
  window.sfucEvents ??= new EventQueue();
  window.sfucEvents.update(data, setTriggerValue);
}
