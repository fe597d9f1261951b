// Draws the grid of grid.js, in front of which this file is put. Only the rows and columns that are in
// view have elements, and those are reused as the grid scrolls.
//
// A place is {row, column}, counted from 0 in the order on screen. Row -1 is the headings, and column -1
// is the margin that holds the rows' numbers.

const ROW_PX = 31; // grid.css has the same figure
const SPARE_ROWS = 8; // drawn beyond each edge, so that a fast scroll shows no gap
const SPARE_PX = 300; // likewise for columns
const DIGIT_PX = 8;
const CELL_PADDING_PX = 18;
const MIN_COLUMN_PX = { text: 84, number: 60, flag: 60 };
const MAX_COLUMN_PX = 240;
const MAX_PINNED_SHARE = 0.4; // of the grid's width, to leave room for other columns on a phone
const MAX_CHOICES_SHOWN = 200;
const ERROR_MARK = "⚠";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const range = (first, last) => Array.from({ length: Math.max(last - first + 1, 0) }, (_, i) => first + i);

const MARKUP = `
  <div class="cells" role="grid" aria-multiselectable="true" id="cells" tabindex="-1">
    <div class="headings" role="row" aria-rowindex="1"></div>
    <div class="body" role="rowgroup"></div>
  </div>
  <textarea rows="1" wrap="off" spellcheck="false" autocomplete="off" autocapitalize="off"
    autocorrect="off" enterkeyhint="next" aria-controls="cells choices" aria-describedby="message"></textarea>
  <div class="choices" role="listbox" id="choices" aria-label="Choices" hidden></div>
  <div class="message" role="status" id="message" hidden></div>
  <input class="find" type="search" placeholder="Find" aria-label="Find in the table" maxlength="200" hidden>`;

// Gives `parent` one child for each item, and lets `fill(child, item)` bring it up to date.
function fillChildren(parent, items, fill) {
  while (parent.childElementCount > items.length) parent.lastElementChild.remove();
  while (parent.childElementCount < items.length) parent.append(document.createElement("div"));
  [...parent.children].forEach((child, i) => fill(child, items[i]));
}

// Sets what differs. An attribute whose value is null or undefined is removed.
function setAttributes(element, { text, ...attributes }) {
  if (text !== undefined && element.textContent !== text) element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

class GridView {
  constructor(grid) {
    this.grid = grid;
    this.root = Object.assign(document.createElement("div"), { className: "grid", innerHTML: MARKUP });
    [this.scroller, this.input, this.choices, this.message, this.find] = this.root.children;
    [this.headings, this.body] = this.scroller.children;
    this.ruler = document.createElement("canvas").getContext("2d");
    this.scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.layOut()).observe(this.root);
    document.fonts.ready.then(() => this.layOut());
  }

  // Fits each column to its heading and its longest text, and shares out any room that is left.
  layOut() {
    const { data, rowCount } = this.grid;
    if (!this.root.isConnected || !this.root.offsetWidth) return;
    this.scroller.style.maxHeight = `calc(${(data.visibleRows + 1) * ROW_PX}px + 1rem)`;
    this.body.style.height = `${Math.max(rowCount, 1) * ROW_PX}px`;
    const style = getComputedStyle(this.scroller);
    this.ruler.font = `${style.fontSize} ${style.fontFamily}`;
    const available = this.scroller.clientWidth;
    this.marginPx = CELL_PADDING_PX + DIGIT_PX * (data.numbered ? String(rowCount).length : 1);
    const widths = data.columns.map((column) => this.naturalWidth(column));
    this.pinnedCount = data.columns[0].pinned ? 1 : 0;
    if (this.pinnedCount) widths[0] = Math.min(widths[0], Math.floor(MAX_PINNED_SHARE * available));
    // While the user works in the grid, its columns stay under the pointer unless a text no longer fits.
    const layout = JSON.stringify([available, this.marginPx, data.columns.map(({ name }) => name)]);
    const stillFits = layout === this.layout && widths.every((width, column) => width <= this.widths[column]);
    if (stillFits && this.root.matches(":focus-within")) return this.draw();
    this.layout = layout;
    let room = Math.max(available - this.marginPx - widths.reduce((sum, width) => sum + width), 0);
    for (let column = this.grid.firstEditableColumn(); column < widths.length; column++) {
      const share = Math.floor(room / (widths.length - column));
      widths[column] += share;
      room -= share;
    }
    this.widths = widths;
    this.lefts = [this.marginPx]; // with a last entry for the right edge
    for (const width of this.widths) this.lefts.push(this.lefts.at(-1) + width);
    this.root.style.setProperty("--margin", `${this.marginPx}px`);
    this.root.style.setProperty("--width", `${this.lefts.at(-1)}px`);
    this.draw();
  }

  naturalWidth({ label, kind, values }) {
    // Numbers are only sampled: writing out every one would be slow in a wide table.
    const sample = kind === "text" ? values : values.slice(0, this.grid.data.visibleRows);
    const longest = sample.map(cellText).reduce((a, b) => (b.length > a.length ? b : a), "");
    const textPx = Math.max(...[label, longest].map((text) => this.ruler.measureText(text).width));
    return clamp(Math.ceil(textPx) + CELL_PADDING_PX, MIN_COLUMN_PX[kind], MAX_COLUMN_PX);
  }

  // The width of the margin and the pinned column, under which the other columns scroll.
  get pinnedPx() {
    return this.lefts[this.pinnedCount];
  }

  columnAt(x) {
    return Math.min(this.lefts.findLastIndex((left) => left <= x), this.widths.length - 1);
  }

  // The place under the pointer. During a drag it may lie beyond the rows that are in view.
  placeAt({ clientX, clientY }, { dragging = false } = {}) {
    const box = this.scroller.getBoundingClientRect();
    const { scrollLeft, scrollTop, clientLeft, clientTop } = this.scroller;
    const [x, y] = [clientX - box.left - clientLeft, clientY - box.top - clientTop];
    const isPinned = x < this.pinnedPx && !dragging;
    return {
      row: y < ROW_PX && !dragging ? -1 : Math.floor((y + scrollTop) / ROW_PX) - 1,
      column: this.columnAt(isPinned ? x : x + scrollLeft),
    };
  }

  scrollTo({ row, column }) {
    if (!this.widths) return;
    const { scroller } = this;
    const top = row * ROW_PX;
    scroller.scrollTop = clamp(scroller.scrollTop, top + 2 * ROW_PX - scroller.clientHeight, top);
    if (column < this.pinnedCount) return;
    const [left, right] = [this.lefts[column], this.lefts[column + 1]];
    scroller.scrollLeft = clamp(scroller.scrollLeft, right - scroller.clientWidth, left - this.pinnedPx);
  }

  draw() {
    const { grid, scroller } = this;
    if (this.widths?.length !== grid.data.columns.length || !this.root.isConnected) return;
    const { scrollTop, scrollLeft, clientWidth, clientHeight } = scroller;
    const firstRow = Math.max(Math.floor(scrollTop / ROW_PX) - SPARE_ROWS, 0);
    const lastRow = Math.min(Math.ceil((scrollTop + clientHeight) / ROW_PX) + SPARE_ROWS, grid.rowCount - 1);
    const firstColumn = Math.max(this.columnAt(scrollLeft - SPARE_PX), this.pinnedCount);
    const lastColumn = this.columnAt(scrollLeft + clientWidth + SPARE_PX);
    const columns = [...range(-1, this.pinnedCount - 1), ...range(firstColumn, lastColumn)];
    const styleOf = (column) => {
      if (column < 0) return null;
      const skippedPx = column === firstColumn ? this.lefts[column] - this.pinnedPx : 0;
      return `width:${this.widths[column]}px;margin-left:${skippedPx}px`;
    };

    setAttributes(scroller, {
      "aria-label": grid.data.label,
      "aria-rowcount": grid.rowCount + 1,
      "aria-colcount": this.widths.length + 1,
      "aria-busy": grid.unconfirmed.length > 0,
    });
    fillChildren(this.headings, columns, (element, column) => {
      const common = { role: "columnheader", "aria-colindex": column + 2, style: styleOf(column) };
      setAttributes(element, { ...common, ...this.heading(column) });
    });
    this.startAtRow(firstRow);
    fillChildren(this.body, range(firstRow, lastRow), (line, row) => {
      setAttributes(line, { role: "row", "aria-rowindex": row + 2 });
      fillChildren(line, columns, (element, column) => {
        const content = column < 0 ? this.rowMargin(row) : this.cell({ row, column });
        setAttributes(element, { "aria-colindex": column + 2, style: styleOf(column), ...content });
      });
    });
    this.drawInput(scrollTop, scrollLeft, clientWidth, clientHeight);
  }

  // Moves the rows that have scrolled out of view to the other end, so that the rest need no change.
  startAtRow(firstRow) {
    const lines = [...this.body.children];
    const shift = firstRow - (this.firstRow ?? 0);
    if (shift > 0) this.body.append(...lines.slice(0, shift));
    if (shift < 0) this.body.prepend(...lines.slice(shift));
    this.body.style.paddingTop = `${firstRow * ROW_PX}px`;
    this.firstRow = firstRow;
  }

  heading(column) {
    if (column < 0) return { text: "", class: "margin", "aria-label": "Row" };
    const { name, label, help, kind, pinned } = this.grid.data.columns[column];
    const { sorting, invalidColumns } = this.grid;
    const invalid = invalidColumns.has(name);
    return {
      text: label,
      title: [label, invalidColumns.get(name), help].filter(Boolean).join("\n"),
      class: classes({ [kind]: true, pinned, invalid }),
      "aria-sort": sorting?.name === name ? sorting.direction : null,
    };
  }

  rowMargin(row) {
    const tableRow = this.grid.tableRow(row);
    const message = this.grid.invalidRows.get(tableRow);
    const number = this.grid.data.numbered ? String(tableRow + 1) : "";
    return {
      role: "rowheader",
      text: message ? ERROR_MARK : number,
      title: message,
      class: classes({ margin: true, invalid: message }),
      "aria-label": `Row ${tableRow + 1}`,
    };
  }

  cell(place) {
    const { grid } = this;
    const { kind, pinned, readOnly, choices } = grid.data.columns[place.column];
    const [text, message] = [grid.textAt(place), grid.messageAt(place)];
    const active = grid.isActive(place);
    const hasBox = kind === "flag" && ["0", "1", ""].includes(text);
    const hasChoices = active && choices?.length;
    return {
      role: "gridcell",
      id: `cell-${place.row}-${place.column}`,
      text,
      title: message,
      class: classes({ [kind]: true, pinned, active, box: hasBox, ticked: hasBox && text === "1", menu: hasChoices }),
      "aria-selected": grid.isSelected(place),
      "aria-invalid": message ? true : null,
      "aria-readonly": readOnly ? true : null,
    };
  }

  // The text box lies over the active cell, and the choices or the cell's error under it.
  drawInput(scrollTop, scrollLeft, clientWidth, clientHeight) {
    const { grid, input } = this;
    const { row, column } = grid.active;
    const width = Math.min(this.widths[column], clientWidth);
    const x = this.lefts[column] - (column < this.pinnedCount ? 0 : scrollLeft);
    const y = (row + 1) * ROW_PX - scrollTop;
    const [left, top] = [clamp(x, 0, clientWidth - width) + 1, clamp(y, ROW_PX, clientHeight - ROW_PX) + 1];
    const message = grid.messageAt(grid.active);
    const choices = grid.editor?.choices.slice(0, MAX_CHOICES_SHOWN) ?? [];
    const chosen = grid.editor?.chosen ?? -1;
    setAttributes(input, {
      class: classes({ [grid.activeColumn.kind]: true, open: grid.editor }),
      style: `left:${left}px;top:${top}px;width:${width}px`,
      "aria-label": `${grid.activeColumn.label}, row ${grid.tableRow(row) + 1}`,
      "aria-activedescendant": chosen < 0 ? `cell-${row}-${column}` : `choice-${chosen}`,
      "aria-invalid": message ? true : null,
    });

    const isInView = Math.abs(y - top) < ROW_PX && Math.abs(x - left) < width;
    const side = left < clientWidth / 2 ? `left:${left}px` : `right:${clientWidth - left - width + 2}px`;
    const below = `${side};top:${top + ROW_PX}px`;
    const showsMessage = message && isInView && !choices.length;
    setAttributes(this.message, { text: message ?? "", style: below, hidden: showsMessage ? null : "" });
    setAttributes(this.choices, { style: `${below};min-width:${width}px`, hidden: choices.length ? null : "" });
    fillChildren(this.choices, [...choices.entries()], (element, [i, text]) => {
      setAttributes(element, { role: "option", id: `choice-${i}`, text, "aria-selected": i === chosen });
    });
    this.choices.children[chosen]?.scrollIntoView({ block: "nearest" });
  }
}
