// A load curve whose points are dragged, or moved with the arrow keys. See load_curve.py for `data`.
const MARGIN = { left: 76, right: 8, bottom: 24 };
const LEGEND_ROW = 19;
const FINGER_PX = 20;
const KEY_PAUSE_MS = 350; // a run of key presses is one edit
const LIVE_MS = 200; // between the edits of a drag, on a live curve

const mw = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 2 });
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const cross = (x, y) => `M${x - 4},${y - 4}l8,8m0,-8l-8,8`;
const diamond = (x, y) => `M${x},${y - 6}l6,6l-6,6l-6,-6z`;

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
}

class Curve {
  constructor(svg) {
    this.svg = svg;
    this.hour = 0; // the active point, from 0
    this.pending = new Map(); // moves that the server has not confirmed: hour -> MW
    this.sent = 0;
    svg.onpointerdown = (event) => this.press(event);
    svg.onpointermove = (event) => this.move(event);
    svg.onpointerup = svg.onpointercancel = () => this.release();
    svg.onblur = () => this.point(this.hour, false);
    svg.onpointerleave = (event) => event.pointerType !== "touch" && svg.onblur();
    // A swipe scrolls the page. A finger moves only the point that a tap has chosen.
    svg.onclick = (event) => this.touched && this.point(this.locate(event).hour, true);
    svg.addEventListener("touchstart", (event) => this.drag && event.preventDefault(), { passive: false });
    svg.onkeydown = (event) => this.key(event);
    svg.onkeyup = (event) => event.key === "Tab" && this.key(event);
    new ResizeObserver(() => this.draw()).observe(svg);
  }

  update(data, send) {
    Object.assign(this, { data, send });
    if (data.confirmed >= this.sent && !this.unsent) this.pending.clear();
    this.hour = Math.min(this.hour, data.demand.length - 1);
    for (const [name, colour] of Object.entries(data.colours)) {
      this.svg.style.setProperty(`--${name}`, colour);
    }
    this.svg.setAttribute("aria-label", `${data.label} by hour`);
    this.svg.style.height = `${data.height}px`;
    this.draw();
  }

  value(hour) {
    return this.pending.get(hour) ?? this.data.demand[hour];
  }

  set(hour, value) {
    const snapped = clamp(Math.round(value / this.step) * this.step, 0, this.data.ceiling ?? Infinity);
    this.pending.set(hour, Number(snapped.toPrecision(12)));
    this.unsent = true;
    this.point(hour, true);
  }

  commit() {
    if (!this.unsent) return;
    this.unsent = false;
    this.sent = Math.max(this.sent, this.data.confirmed) + 1;
    // Unconfirmed moves go again, in case the server merged two runs and skipped one.
    const [gesture, held] = [this.gesture ?? Math.random(), Boolean(this.drag)];
    this.send("moved", { number: this.sent, moves: [...this.pending], gesture, held });
    this.told = held;
  }

  // Tells the server how the drag goes, but never faster than it answers.
  follow() {
    if (this.data.confirmed >= this.sent) this.commit();
  }

  point(hour, shown) {
    if (!this.drag && !this.unsent && hour === this.hour && shown === this.shown) return;
    Object.assign(this, { hour, shown });
    this.draw();
  }

  locate(event) {
    const box = this.svg.getBoundingClientRect();
    const hour = Math.floor((event.clientX - box.x - MARGIN.left) / this.column);
    const value = (this.y(0) - (event.clientY - box.y)) / (this.y(0) - this.y(1));
    return { hour: clamp(hour, 0, this.data.demand.length - 1), value, y: event.clientY };
  }

  press(event) {
    if (event.button !== 0) return;
    const at = this.locate(event);
    if ((this.touched = event.pointerType === "touch")) {
      const box = this.svg.getBoundingClientRect();
      const [x, y] = [box.x + this.x(this.hour), box.y + this.y(this.value(this.hour) ?? 0)];
      if (!this.shown || Math.hypot(event.clientX - x, event.clientY - y) > FINGER_PX) return;
      at.hour = this.hour;
    }
    this.svg.setPointerCapture(event.pointerId);
    this.svg.classList.remove("keyboard");
    this.drag = { ...at, from: this.value(at.hour) ?? 0, last: at };
    this.gesture = Math.random();
    if (this.data.live) this.follower = setInterval(() => this.follow(), LIVE_MS);
    this.point(at.hour, true);
  }

  move(event) {
    const [at, drag] = [this.locate(event), this.drag];
    if (!drag) return event.pointerType !== "touch" && this.point(at.hour, true);
    if (event.shiftKey) {
      // Fill in the hours that a fast stroke jumps over.
      const span = Math.abs(at.hour - drag.last.hour);
      for (let i = Math.min(span, 1); i <= span; i++) {
        const share = span ? i / span : 1;
        const between = (name) => drag.last[name] + share * (at[name] - drag.last[name]);
        this.set(Math.round(between("hour")), between("value"));
      }
    } else if (this.unsent || this.told || Math.abs(at.y - drag.y) > 2) {
      this.set(drag.hour, drag.from + at.value - drag.value);
    }
    drag.last = at;
  }

  release() {
    clearInterval(this.follower);
    this.drag = null;
    this.unsent ||= this.told;
    this.commit();
    this.gesture = null;
  }

  key(event) {
    const along = { ArrowLeft: -1, ArrowRight: 1, Tab: 0 }[event.key];
    const steps = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (along === undefined && steps === undefined) return;
    if (along !== 0) event.preventDefault();
    this.svg.classList.add("keyboard");
    if (steps === undefined) {
      return this.point(clamp(this.hour + along, 0, this.data.demand.length - 1), true);
    }
    this.set(this.hour, (this.value(this.hour) ?? 0) + steps * this.step);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.commit(), KEY_PAUSE_MS);
  }

  add(tag, attributes, text) {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text !== undefined) node.textContent = text;
    return this.svg.appendChild(node);
  }

  // The lines to draw, as [class, label, values]. A blank or faulty cell is null.
  lines() {
    const { label, reserve, offer, baseline, capacity } = this.data;
    const demand = this.data.demand.map((_, hour) => this.value(hour));
    const shifted = (by, sign) =>
      by.some(Boolean) && demand.map((value, hour) => (value === null ? null : value + sign * by[hour]));
    return [
      ["demand", label, demand],
      ["need", "With reserve", shifted(reserve, 1)],
      ["net", "Net load", shifted(offer, -1)],
      ["baseline", "Baseline", baseline],
      ["capacity", "Capacity", capacity],
    ].filter(([, , values]) => values);
  }

  // Draws the legend and returns the height that it takes.
  legend(lines, width) {
    const entries = lines.map(([kind, label]) => [kind, label, (x, y) => `M${x - 9},${y}h18`]);
    if (this.data.trouble.length) entries.push(["trouble", "Not met", cross]);
    if (this.data.remedy.length) entries.push(["remedy", "Remedy", diamond]);
    let [x, y] = [MARGIN.left, 10];
    for (const [kind, label, shape] of entries) {
      const length = 42 + 6 * label.length;
      if (x + length > width) [x, y] = [MARGIN.left, y + LEGEND_ROW];
      this.add("path", { class: kind, d: shape(x + 9, y) });
      this.add("text", { x: x + 23, y: y + 4 }, label);
      x += length;
    }
    return y + LEGEND_ROW;
  }

  axes(width, top) {
    const hours = this.data.demand.length;
    const tick = roundStep((this.most - this.least) / 6);
    for (let value = Math.ceil(this.least / tick) * tick; value <= this.most; value += tick) {
      const y = this.y(value);
      this.add("path", { class: "grid", d: `M${MARGIN.left},${y}H${width - MARGIN.right}` });
      const place = { x: MARGIN.left - 6, y: y + 4, "text-anchor": "end" };
      this.add("text", { class: "tick", ...place }, mw(value + 0));
    }
    const centred = { class: "tick", "text-anchor": "middle" };
    for (let hour = this.data.tick; hour <= hours; hour += this.data.tick) {
      this.add("text", { ...centred, x: this.x(hour - 1), y: this.floor + 18 }, hour);
    }
    this.add("text", { class: "tick", x: 16, y: this.floor + 18 }, "Hour");
    this.add("text", { class: "tick", x: 16, y: top - 15 }, "MW");
  }

  draw() {
    const [width, { height, demand, trouble, remedy }] = [this.svg.clientWidth, this.data];
    if (!width) return;
    const lines = this.lines();
    this.svg.replaceChildren();
    const top = this.legend(lines, width);
    if (!this.drag) {
      // The scale holds still under the pointer.
      const values = [...lines.flatMap(([, , values]) => values), ...remedy.map((r) => r.mw)];
      this.most = 1.08 * Math.max(1, ...values);
      // Room to drag down, without flattening the curve. Net load can be negative.
      const lowest = Math.min(...values);
      this.least = this.data.ceiling ? 0 : Math.min(0.6 * lowest, 1.1 * lowest);
      this.step = roundStep(this.most / 400);
    }
    this.column = (width - MARGIN.left - MARGIN.right) / demand.length;
    this.x = (hour) => MARGIN.left + (hour + 0.5) * this.column;
    this.floor = height - MARGIN.bottom;
    this.y = (value) => top + ((this.floor - top) * (this.most - value)) / (this.most - this.least);
    this.axes(width, top);
    for (const hour of trouble) {
      const [x, y] = [this.x(hour - 1), this.floor];
      const size = { width: this.column, height: y - top };
      this.add("rect", { class: "band", x: x - this.column / 2, y: top, ...size });
      this.add("path", { class: "trouble", "data-hour": hour, d: cross(x, y - 9) });
    }
    for (const [kind, , values] of [...lines].reverse()) {
      const steps = values.slice(0, demand.length).map((value, hour) => {
        const pen = hour === 0 || values[hour - 1] === null ? "M" : "L";
        return value === null ? "" : `${pen}${this.x(hour)},${this.y(value)}`;
      });
      this.add("path", { class: kind, d: steps.join("") });
    }
    this.handles(lines[0][2]);
    for (const { hour, mw: level } of remedy) {
      const d = diamond(this.x(hour - 1), this.y(level));
      this.add("path", { class: "remedy", "data-hour": hour, d });
    }
    this.readout(width, top);
  }

  handles(demand) {
    demand.forEach((value, hour) => {
      const active = this.shown && hour === this.hour;
      if (value === null || (this.column < 5 && !active)) return;
      const r = active ? (this.touched ? 11 : 6.5) : Math.min(5, this.column / 3);
      const place = { cx: this.x(hour), cy: Math.min(this.y(value), this.floor), r, "data-hour": hour + 1 };
      this.add("circle", { class: active ? "point active" : "point", ...place });
    });
  }

  readout(width, top) {
    const value = this.value(this.hour) ?? 0;
    const notes = this.data.remedy.filter(({ hour }) => hour === this.hour + 1);
    const parts = [`Hour ${this.hour + 1}: ${mw(value)} MW`, ...notes.map(({ note }) => note)];
    const text = parts.join(" · ");
    this.svg.setAttribute("aria-valuenow", value);
    this.svg.setAttribute("aria-valuetext", text);
    if (!this.shown) return;
    const half = 3.5 * text.length;
    const x = clamp(this.x(this.hour), MARGIN.left + half, width - half);
    // At the far edge from the point, so that it hides neither the point nor its remedy.
    const y = this.y(value) > (top + this.floor) / 2 ? top + 14 : this.floor - 22;
    this.add("text", { class: "readout", x, y, "text-anchor": "middle" }, text);
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const svg = parentElement.querySelector("svg");
  svg.curve ??= new Curve(svg);
  svg.curve.update(data, setTriggerValue);
}
