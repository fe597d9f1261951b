// An hourly curve whose points the user drags, or moves with the arrow keys.
//
// load_curve.py supplies `data`. Every list of MW has an entry for each hour.
//   label, values     The name and the MW of the draggable curve. A blank or invalid value is null.
//   plant             The name of the renewable plant that is shown, or null for the demand.
//   maximum           Optional: the MW above which no point can be dragged.
//   reserve           Optional: MW added to the values, for the line "Demand + reserve".
//   renewables        Optional: MW taken off the values, for the line "Net load".
//   baseline          Optional: MW, drawn as a line of its own.
//   capacity          Optional: MW, drawn as a line of its own.
//   infeasibleHours   The hours to shade, counted from 1.
//   remedy            Optional: markers, each {hour counted from 1, level in MW, note}.
//   live              Whether changes are sent during a drag, and not only at its end.
//   lastAppliedEvent  The number of the last event that the server has applied.
//   height, hoursPerTick, colours
//
// Changes join the queue of events.js: {plant, moves: [[hour from 0, MW], ...], dragId, dragging}.

const MARGIN = { left: 76, right: 8, bottom: 24 }; // pixels
const LEGEND_ROW_PX = 19;
const TOUCH_RADIUS_PX = 20; // how close to the selected point a finger must land
const DRAG_THRESHOLD_PX = 2; // a smaller movement is a click
const TAP_PX = 8; // the same for a finger, which is less steady
const MIN_HOUR_WIDTH_PX = 5; // with narrower hours, only the selected point is drawn
const KEY_PAUSE_MS = 350; // key presses closer together than this are one edit
const LIVE_INTERVAL_MS = 200; // between the events of a live drag
const Y_TICKS = 6; // at most
const VALUE_STEPS = 400; // at most so many values from 0 to the top of the axis can be chosen

const TOUCH_HINT = "Tap a point to select it, then drag it.";

const HOUR_KEYS = { ArrowLeft: -1, ArrowRight: 1, Tab: 0 }; // hours to move the selection by
const VALUE_KEYS = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }; // steps of the value

const formatMw = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 2 });
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dashPath = (x, y) => `M${x - 9},${y}h18`;
const crossPath = (x, y) => `M${x - 4},${y - 4}l8,8m0,-8l-8,8`;
const diamondPath = (x, y) => `M${x},${y - 6}l6,6l-6,6l-6,-6z`;

// The smallest number that is at least `size` and is 1, 2 or 5 times a power of ten.
function roundUp(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * 0.999);
}

class LoadCurve {
  constructor(svg) {
    this.svg = svg;
    this.selectedHour = 0; // counted from 0
    this.selectionVisible = false;
    this.drag = null; // during a drag: where it started, and where the pointer was last
    this.dragId = null;
    this.usingTouch = false;
    this.touchStart = null; // where the finger came down
    this.unconfirmed = new Map(); // hour -> MW, for moves that the server has not yet applied
    this.unsent = new Map(); // those of them that are not yet in the queue
    this.lastSentEvent = 0; // its number, until the server has applied it
    this.serverSeesDrag = false; // whether the last event said that a drag was in progress
    this.listen();
  }

  listen() {
    const svg = this.svg;
    const hideSelection = () => this.select(this.selectedHour, false);
    svg.onpointerdown = (event) => this.onPointerDown(event);
    svg.onpointermove = (event) => this.onPointerMove(event);
    svg.onpointerup = svg.onpointercancel = (event) => this.onPointerUp(event);
    svg.onblur = () => {
      this.sendMoves(); // before whatever the user does next
      hideSelection();
    };
    svg.onpointerleave = (event) => {
      if (event.pointerType !== "touch") hideSelection();
    };
    // A swipe scrolls the page. A finger drags only the point that a tap has selected.
    const preventScrolling = (event) => {
      if (this.drag) event.preventDefault();
    };
    svg.addEventListener("touchstart", preventScrolling, { passive: false });
    svg.onkeydown = (event) => this.onKey(event);
    // When Tab brings the focus here, only its release reaches this element.
    svg.onkeyup = (event) => {
      if (event.key === "Tab") this.onKey(event);
    };
    new ResizeObserver(() => this.draw()).observe(svg);
  }

  // Takes new data from the server.
  update(data) {
    this.data = { reserve: [], renewables: [], remedy: [], ...data };
    if (data.lastAppliedEvent >= this.lastSentEvent) {
      this.lastSentEvent = 0;
      this.unconfirmed = new Map(this.unsent);
    }
    this.selectedHour = Math.min(this.selectedHour, this.hourCount - 1);
    for (const [name, colour] of Object.entries(data.colours)) {
      this.svg.style.setProperty(`--${name}`, colour);
    }
    this.svg.setAttribute("aria-label", `${data.label} by hour`);
    this.svg.style.height = `${data.height}px`;
    this.draw();
  }

  // Values

  get hourCount() {
    return this.data.values.length;
  }

  valueAt(hour) {
    return this.unconfirmed.get(hour) ?? this.data.values[hour];
  }

  setValue(hour, value) {
    const rounded = Math.round(value / this.valueStep) * this.valueStep;
    const allowed = clamp(rounded, 0, this.data.maximum ?? Infinity);
    this.unconfirmed.set(hour, Number(allowed.toPrecision(12))); // without floating-point error
    this.unsent.set(hour, this.unconfirmed.get(hour));
    this.select(hour, true);
  }

  select(hour, visible) {
    const unchanged = hour === this.selectedHour && visible === this.selectionVisible;
    if (unchanged && !this.drag && !this.unsent.size) return;
    this.selectedHour = hour;
    this.selectionVisible = visible;
    this.draw();
  }

  // Events for the server

  sendMoves() {
    const dragging = this.drag !== null;
    const dragHasEnded = this.serverSeesDrag && !dragging;
    if (!this.unsent.size && !dragHasEnded) return;
    const detail = { plant: this.data.plant, moves: [...this.unsent], dragId: this.dragId ?? Math.random(), dragging };
    this.svg.dispatchEvent(new CustomEvent("sfuc-event", { bubbles: true, composed: true, detail }));
    this.unsent.clear();
    this.lastSentEvent = detail.id;
    this.serverSeesDrag = dragging;
  }

  // Pointer and keyboard

  // The hour and the MW under the pointer.
  locate(event) {
    const box = this.svg.getBoundingClientRect();
    const hour = Math.floor((event.clientX - box.x - MARGIN.left) / this.hourWidth);
    const pixelsPerMw = this.y(0) - this.y(1);
    const value = (this.y(0) - (event.clientY - box.y)) / pixelsPerMw;
    return { hour: clamp(hour, 0, this.hourCount - 1), value, clientY: event.clientY };
  }

  touchesSelectedPoint(event) {
    if (!this.selectionVisible) return false;
    const box = this.svg.getBoundingClientRect();
    const x = box.x + this.x(this.selectedHour);
    const y = box.y + this.y(this.valueAt(this.selectedHour) ?? 0);
    return Math.hypot(event.clientX - x, event.clientY - y) <= TOUCH_RADIUS_PX;
  }

  onPointerDown(event) {
    if (event.button !== 0) return;
    const pointer = this.locate(event);
    this.usingTouch = event.pointerType === "touch";
    if (this.usingTouch) {
      this.touchStart = { x: event.clientX, y: event.clientY };
      if (!this.touchesSelectedPoint(event)) return;
      pointer.hour = this.selectedHour;
    }
    this.svg.setPointerCapture(event.pointerId);
    this.svg.classList.remove("keyboard");
    this.drag = { start: pointer, last: pointer, startValue: this.valueAt(pointer.hour) ?? 0 };
    this.dragId = Math.random();
    if (this.data.live) {
      // Events are never sent faster than the server applies them.
      this.liveTimer = setInterval(() => {
        if (!this.lastSentEvent) this.sendMoves();
      }, LIVE_INTERVAL_MS);
    }
    this.select(pointer.hour, true);
  }

  onPointerMove(event) {
    const pointer = this.locate(event);
    if (!this.drag) {
      if (event.pointerType !== "touch") this.select(pointer.hour, true);
      return;
    }
    const { start, last, startValue } = this.drag;
    const alreadyMoved = this.unsent.size > 0 || this.serverSeesDrag;
    const threshold = this.usingTouch ? TAP_PX : DRAG_THRESHOLD_PX;
    if (event.shiftKey) {
      this.setAlongStroke(last, pointer);
    } else if (alreadyMoved || Math.abs(pointer.clientY - start.clientY) > threshold) {
      this.setValue(start.hour, startValue + pointer.value - start.value);
    }
    this.drag.last = pointer;
  }

  // Sets every hour between two positions of the pointer, since a fast stroke skips some.
  setAlongStroke(from, to) {
    const hours = Math.abs(to.hour - from.hour);
    if (hours === 0) this.setValue(to.hour, to.value);
    const direction = Math.sign(to.hour - from.hour);
    for (let i = 1; i <= hours; i++) {
      this.setValue(from.hour + direction * i, from.value + (i / hours) * (to.value - from.value));
    }
  }

  onPointerUp(event) {
    // A tap selects the hour under it, even within reach of the point that is selected already.
    if (this.isTap(event)) this.select(this.locate(event).hour, true);
    clearInterval(this.liveTimer);
    this.drag = this.touchStart = null;
    this.sendMoves();
    this.dragId = null;
  }

  isTap({ type, clientX, clientY }) {
    if (type !== "pointerup" || !this.touchStart || this.unsent.size || this.serverSeesDrag) return false;
    return Math.hypot(clientX - this.touchStart.x, clientY - this.touchStart.y) <= TAP_PX;
  }

  onKey(event) {
    const hours = HOUR_KEYS[event.key];
    const steps = VALUE_KEYS[event.key];
    if (hours === undefined && steps === undefined) {
      this.sendMoves(); // it may be the Ctrl of Ctrl+Z
      return;
    }
    if (event.key !== "Tab") event.preventDefault();
    this.svg.classList.add("keyboard");
    if (hours !== undefined) {
      this.select(clamp(this.selectedHour + hours, 0, this.hourCount - 1), true);
      return;
    }
    const value = this.valueAt(this.selectedHour) ?? 0;
    this.setValue(this.selectedHour, value + steps * this.valueStep);
    clearTimeout(this.keyTimer);
    this.keyTimer = setTimeout(() => this.sendMoves(), KEY_PAUSE_MS);
  }

  // Drawing

  // Pixels from the left for an hour counted from 0.
  x(hour) {
    return MARGIN.left + (hour + 0.5) * this.hourWidth;
  }

  // Pixels from the top for a value in MW.
  y(value) {
    const shareFromTop = (this.axisMax - value) / (this.axisMax - this.axisMin);
    return this.plotTop + shareFromTop * (this.plotBottom - this.plotTop);
  }

  add(tag, attributes, text) {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text !== undefined) node.textContent = text;
    this.svg.appendChild(node);
  }

  // The lines to draw, each {style, label, values}. The draggable one is first.
  lines() {
    const { label, reserve, renewables, baseline, capacity } = this.data;
    const values = this.data.values.map((_, hour) => this.valueAt(hour));
    const shifted = (amounts, sign) =>
      values.map((value, hour) => (value === null ? null : value + sign * amounts[hour]));
    const lines = [{ style: "draggable", label, values }];
    if (reserve.some(Boolean)) {
      lines.push({ style: "with-reserve", label: "Demand + reserve", values: shifted(reserve, 1) });
    }
    if (renewables.some(Boolean)) {
      lines.push({ style: "net-load", label: "Net load", values: shifted(renewables, -1) });
    }
    if (baseline) lines.push({ style: "baseline", label: "Baseline", values: baseline });
    if (capacity) lines.push({ style: "capacity", label: "Capacity", values: capacity });
    return lines;
  }

  draw() {
    this.width = this.svg.clientWidth;
    if (!this.width) return;
    const lines = this.lines();
    this.svg.replaceChildren();
    this.plotTop = this.drawLegend(lines);
    this.plotBottom = this.data.height - MARGIN.bottom;
    this.hourWidth = (this.width - MARGIN.left - MARGIN.right) / this.hourCount;
    if (!this.drag) this.fitAxis(lines); // the scale holds still under the pointer
    this.drawAxes();
    this.drawInfeasibleHours();
    for (const line of [...lines].reverse()) this.drawLine(line);
    this.drawPoints(lines[0].values);
    this.drawRemedy();
    this.drawReadout();
  }

  fitAxis(lines) {
    const levels = [
      ...lines.flatMap((line) => line.values),
      ...this.data.remedy.map((marker) => marker.level),
    ];
    this.axisMax = 1.08 * Math.max(1, ...levels);
    // Leave room to drag down, without flattening the curve. The net load can be negative.
    const lowest = Math.min(...levels);
    this.axisMin = this.data.maximum ? 0 : Math.min(0.6 * lowest, 1.1 * lowest);
    this.valueStep = roundUp(this.axisMax / VALUE_STEPS);
  }

  // Returns the height of the legend in pixels.
  drawLegend(lines) {
    const entries = lines.map(({ style, label }) => ({ style, label, path: dashPath }));
    if (this.data.infeasibleHours.length) {
      entries.push({ style: "infeasible", label: "Not met", path: crossPath });
    }
    if (this.data.remedy.length) {
      entries.push({ style: "remedy", label: "Remedy", path: diamondPath });
    }
    let x = MARGIN.left;
    let y = 10;
    for (const { style, label, path } of entries) {
      const entryWidth = 42 + 6 * label.length; // the symbol and gaps, and 6 pixels a letter
      if (x + entryWidth > this.width) {
        x = MARGIN.left;
        y += LEGEND_ROW_PX;
      }
      this.add("path", { class: style, d: path(x + 9, y) });
      this.add("text", { x: x + 23, y: y + 4 }, label);
      x += entryWidth;
    }
    if (matchMedia("(any-pointer: coarse)").matches) {
      y += LEGEND_ROW_PX;
      this.add("text", { class: "tick", x: MARGIN.left, y: y + 4 }, TOUCH_HINT);
    }
    return y + LEGEND_ROW_PX;
  }

  drawAxes() {
    const tick = roundUp((this.axisMax - this.axisMin) / Y_TICKS);
    for (let value = Math.ceil(this.axisMin / tick) * tick; value <= this.axisMax; value += tick) {
      const y = this.y(value);
      this.add("path", { class: "grid", d: `M${MARGIN.left},${y}H${this.width - MARGIN.right}` });
      const position = { x: MARGIN.left - 6, y: y + 4, "text-anchor": "end" };
      this.add("text", { class: "tick", ...position }, formatMw(value + 0)); // -0 becomes 0
    }
    const y = this.plotBottom + 18;
    const { hoursPerTick } = this.data;
    for (let hour = hoursPerTick; hour <= this.hourCount; hour += hoursPerTick) {
      this.add("text", { class: "tick", "text-anchor": "middle", x: this.x(hour - 1), y }, hour);
    }
    this.add("text", { class: "tick", x: 16, y }, "Hour");
    this.add("text", { class: "tick", x: 16, y: this.plotTop - 15 }, "MW");
  }

  drawInfeasibleHours() {
    for (const hour of this.data.infeasibleHours) {
      const x = this.x(hour - 1);
      this.add("rect", {
        class: "infeasible-band",
        x: x - this.hourWidth / 2,
        y: this.plotTop,
        width: this.hourWidth,
        height: this.plotBottom - this.plotTop,
      });
      const d = crossPath(x, this.plotBottom - 9);
      this.add("path", { class: "infeasible", "data-hour": hour, d });
    }
  }

  // A null value leaves a gap in the line.
  drawLine({ style, values }) {
    const segments = values.slice(0, this.hourCount).map((value, hour) => {
      if (value === null) return "";
      const command = hour === 0 || values[hour - 1] === null ? "M" : "L";
      return `${command}${this.x(hour)},${this.y(value)}`;
    });
    this.add("path", { class: style, d: segments.join("") });
  }

  drawPoints(values) {
    const usualRadius = Math.min(5, this.hourWidth / 3);
    const selectedRadius = this.usingTouch ? 11 : 6.5;
    values.forEach((value, hour) => {
      const selected = this.selectionVisible && hour === this.selectedHour;
      if (value === null || (this.hourWidth < MIN_HOUR_WIDTH_PX && !selected)) return;
      this.add("circle", {
        class: selected ? "point active" : "point",
        cx: this.x(hour),
        cy: Math.min(this.y(value), this.plotBottom),
        r: selected ? selectedRadius : usualRadius,
        "data-hour": hour + 1,
      });
    });
  }

  drawRemedy() {
    for (const { hour, level } of this.data.remedy) {
      const d = diamondPath(this.x(hour - 1), this.y(level));
      this.add("path", { class: "remedy", "data-hour": hour, d });
    }
  }

  // The selected point's value, on the plot and for screen readers.
  drawReadout() {
    const hour = this.selectedHour + 1;
    const value = this.valueAt(this.selectedHour) ?? 0;
    const notes = this.data.remedy.filter((marker) => marker.hour === hour).map(({ note }) => note);
    const text = [`Hour ${hour}: ${formatMw(value)} MW`, ...notes].join(" · ");
    this.svg.setAttribute("aria-valuenow", value);
    this.svg.setAttribute("aria-valuetext", text);
    if (!this.selectionVisible) return;
    const halfWidth = 3.5 * text.length;
    const x = clamp(this.x(this.selectedHour), MARGIN.left + halfWidth, this.width - halfWidth);
    // It goes at the edge that is further from the point, to hide neither the point nor its remedy.
    const inLowerHalf = this.y(value) > (this.plotTop + this.plotBottom) / 2;
    const y = inLowerHalf ? this.plotTop + 14 : this.plotBottom - 22;
    this.add("text", { class: "readout", x, y, "text-anchor": "middle" }, text);
  }
}

export default function ({ data, parentElement }) {
  const svg = parentElement.querySelector("svg");
  svg.curve ??= new LoadCurve(svg);
  svg.curve.update(data);
}
