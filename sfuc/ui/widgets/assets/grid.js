// An editable table with a spreadsheet's keys. grid_view.js, which draws it, is put in front of this file.
//
// grid.py supplies `data`:
//   key, label      Identify the grid on the page, and for a screen reader.
//   columns         Each {name, label, kind, help, values, choices, pinned, readOnly}. The kind is text,
//                   number or flag. A value is text, a number, a boolean or null.
//   marks           Errors, each [row or null, column name or null, message].
//   visibleRows     The grid's greatest height.
//   numbered        Whether the margin shows the rows' numbers.
//   maxRows         While the table has fewer rows than this, a blank one follows them.
//   maxPasted       The limit on the characters of a paste.
//   confirmed       The number of the last event that the server has applied.
//
// Changes go back as numbered events, which grid.py describes. An edit is shown on top of the server's
// values until it is confirmed, so a redraw never takes it back.
//
// One text box has the focus all the time, and is invisible until something is typed into it. No key can
// therefore arrive before its editor has opened, and input methods work as they do in any text box.

const MENU_BUTTON_PX = 24; // the arrow in a cell that has choices
const TICK_BOX_REACH_PX = 14;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function cellText(value) {
  if (typeof value === "boolean") return value ? "1" : "0";
  return value == null ? "" : String(value);
}

// As spreadsheets write a cell to the clipboard.
const quoted = (text) => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

class Grid {
  constructor() {
    this.active = { row: 0, column: 0 }; // the cell that takes typing, and one corner of the selection
    this.corner = this.active; // the opposite corner
    this.editor = null; // while a cell is open: {keepsArrows, changed, choices, chosen}
    this.unconfirmed = []; // events, oldest first: {number}, and for an edit its {rows, texts}
    this.sorting = null; // {name, direction, order}, where order has the table's row for each on screen
    this.tabbedFrom = null; // the column to which Enter returns after a run of Tabs
    this.view = new GridView(this);
    this.input = this.view.input;
    this.listen();
  }

  // The cells

  get rowCount() {
    let rows = this.data.columns[0].values.length;
    if (!this.data.maxRows) return rows;
    for (const event of this.unconfirmed) rows = Math.max(rows, (event.lastRow ?? -1) + 1);
    return Math.max(rows, Math.min(rows + 1, this.data.maxRows));
  }

  get activeColumn() {
    return this.data.columns[this.active.column];
  }

  tableRow(row) {
    return this.sorting?.order[row] ?? row;
  }

  unconfirmedText(tableRow, name) {
    return this.unconfirmed.findLast(({ rows, texts }) => rows?.has(tableRow) && texts.has(name))?.texts.get(name);
  }

  textAt({ row, column }) {
    const { name, values } = this.data.columns[column];
    const tableRow = this.tableRow(row);
    return this.unconfirmedText(tableRow, name) ?? cellText(values[tableRow]);
  }

  messageAt({ row, column }) {
    const [tableRow, { name }] = [this.tableRow(row), this.data.columns[column]];
    if (this.unconfirmedText(tableRow, name) !== undefined) return undefined; // it was about the old value
    return this.invalidCells.get(`${tableRow} ${name}`);
  }

  update(data) {
    const before = this.data && this.whereabouts();
    this.data = data;
    this.unconfirmed = this.unconfirmed.filter(({ number }) => number > data.confirmed);
    [this.invalidCells, this.invalidRows, this.invalidColumns] = [new Map(), new Map(), new Map()];
    for (const [row, name, message] of data.marks) {
      if (row !== null) this.invalidRows.set(row, message);
      if (name !== null) this.invalidColumns.set(name, row === null ? message : this.invalidColumns.get(name));
      this.invalidCells.set(`${row} ${name}`, message);
    }
    if (before) this.follow(before);
    else this.active = this.corner = { row: 0, column: this.firstEditableColumn() };
    this.view.layOut();
    this.refresh();
  }

  whereabouts() {
    const { row } = this.active;
    const rowName = this.textAt({ row, column: 0 });
    return { rowCount: this.rowCount, tableRow: this.tableRow(row), rowName, name: this.activeColumn.name };
  }

  // Keeps the selection on its cell when rows or columns come and go.
  follow(before) {
    const { columns } = this.data;
    let { row, column } = this.active;
    if (before.rowCount !== this.rowCount) {
      this.sorting = null;
      const names = columns[0].pinned ? columns[0].values.map(cellText) : [];
      const hasMoved = names[before.tableRow] !== before.rowName && names.includes(before.rowName);
      row = hasMoved ? names.indexOf(before.rowName) : before.tableRow;
    }
    const sameColumn = columns.findIndex(({ name }) => name === before.name);
    if (sameColumn >= 0) column = sameColumn;
    const hasShifted = row !== this.active.row || column !== this.active.column;
    this.active = this.inside({ row, column });
    this.corner = hasShifted ? this.active : this.inside(this.corner);
  }

  refresh() {
    const { input } = this;
    if (!this.editor) {
      // The box holds the cell's text, selected, so that typing replaces it.
      input.value = this.textAt(this.active);
      input.setSelectionRange(0, input.value.length);
      input.readOnly = this.activeColumn.readOnly || !this.rowCount;
    }
    // On a touch screen, merely selecting a cell must not bring up the keyboard.
    input.inputMode = this.usingTouch && !this.editor ? "none" : "text";
    this.view.draw();
  }

  // The selection

  inside({ row, column }) {
    return {
      row: clamp(row, 0, Math.max(this.rowCount - 1, 0)),
      column: clamp(column, 0, this.data.columns.length - 1),
    };
  }

  firstEditableColumn() {
    return Math.max(this.data.columns.findIndex(({ readOnly }) => !readOnly), 0);
  }

  isActive({ row, column }) {
    return row === this.active.row && column === this.active.column;
  }

  isSelected(place) {
    const isBetween = (axis) => (place[axis] - this.active[axis]) * (place[axis] - this.corner[axis]) <= 0;
    return isBetween("row") && isBetween("column");
  }

  // The selected rows or columns: `axis` is "row" or "column".
  selected(axis) {
    const ends = [this.active[axis], this.corner[axis]];
    return range(Math.min(...ends), Math.max(...ends));
  }

  select(place, { extend = false } = {}) {
    this.commit();
    this.tabbedFrom = null;
    this.corner = this.inside(place);
    if (!extend) this.active = this.corner;
    this.view.scrollTo(this.corner);
    this.refresh();
  }

  selectRange(first, last) {
    this.commit();
    [this.active, this.corner] = [this.inside(first), this.inside(last)];
    this.refresh();
  }

  // Sorts what is on screen, and not the table: ascending, then descending, then not at all.
  sortBy(column) {
    this.commit();
    const { name } = this.data.columns[column];
    const previous = this.sorting?.name === name ? this.sorting.direction : null;
    this.sorting = null;
    if (previous !== "descending") {
      const texts = range(0, this.rowCount - 1).map((row) => this.textAt({ row, column }));
      const { compare } = new Intl.Collator(undefined, { numeric: true });
      const sign = previous ? -1 : 1;
      const order = [...texts.keys()].sort((i, j) => {
        const [a, b] = [texts[i], texts[j]];
        if (!a || !b) return Number(!a) - Number(!b); // blanks go last
        return sign * (Number.isNaN(a - b) ? compare(a, b) : a - b);
      });
      this.sorting = { name, order, direction: previous ? "descending" : "ascending" };
    }
    this.refresh();
  }

  // Selects the next cell, row by row, that holds the text of the Find box.
  findNext({ includeActive }) {
    const wanted = this.view.find.value.toLowerCase();
    const width = this.data.columns.length;
    const [cells, start] = [this.rowCount * width, this.active.row * width + this.active.column];
    for (let step = includeActive ? 0 : 1; step <= cells; step++) {
      const index = (start + step) % cells;
      const place = { row: Math.floor(index / width), column: index % width };
      if (this.textAt(place).toLowerCase().includes(wanted)) return this.select(place);
    }
  }

  // Editing

  // With `keepsArrows`, the arrow keys move within the text or the choices, and not to another cell.
  openEditor({ keepsArrows }) {
    if (this.input.readOnly || this.editor) return;
    const choices = keepsArrows ? (this.activeColumn.choices ?? []) : [];
    this.editor = { keepsArrows, changed: false, choices, chosen: -1 };
    if (keepsArrows) this.input.setSelectionRange(this.input.value.length, this.input.value.length);
    this.view.scrollTo(this.active);
    this.refresh();
  }

  onInput() {
    this.openEditor({ keepsArrows: false });
    const typed = this.input.value.trim().toLowerCase();
    const choices = (this.activeColumn.choices ?? []).filter((choice) => choice.toLowerCase().includes(typed));
    const isComplete = choices.length === 1 && choices[0] === this.input.value;
    Object.assign(this.editor, { changed: true, choices: isComplete ? [] : choices, chosen: -1 });
    this.refresh();
  }

  // Closes the editor, and writes its text into the active cell or into every selected cell.
  commit({ fill = false } = {}) {
    if (!this.editor) return;
    const { changed, choices, chosen } = this.editor;
    const text = choices[chosen] ?? this.input.value;
    this.editor = null;
    if (fill) this.write(this.selected("row"), this.selected("column"), () => text);
    else if (changed || chosen >= 0) this.write([this.active.row], [this.active.column], () => text);
    this.refresh();
  }

  cancel() {
    this.editor = null;
    this.refresh();
  }

  // Writes `textFor(column)` into each of those rows and columns.
  write(rows, columns, textFor) {
    const editable = columns.filter((column) => !this.data.columns[column].readOnly);
    if (!editable.length || !this.rowCount) return;
    const cells = editable.map((column) => ({ name: this.data.columns[column].name, column, text: textFor(column) }));
    const tableRows = rows.map((row) => this.tableRow(row));
    const texts = new Map(cells.map(({ name, text }) => [name, text]));
    const shown = { rows: new Set(tableRows), lastRow: Math.max(...tableRows), texts };
    this.send({ action: "edit", ...this.rowsOnScreen(rows), cells }, shown);
  }

  // With their names, the server can find the rows even if others have just been added or deleted.
  rowsOnScreen(rows) {
    return {
      rows: rows.map((row) => this.tableRow(row)),
      rowNames: rows.map((row) => this.textAt({ row, column: 0 })),
      rowCount: this.rowCount,
    };
  }

  send(detail, shown = {}) {
    const rowsBefore = this.rowCount;
    this.view.root.dispatchEvent(new CustomEvent("sfuc-event", { bubbles: true, composed: true, detail }));
    this.unconfirmed.push({ number: detail.id, ...shown }); // events.js has numbered it
    if (this.rowCount !== rowsBefore) this.view.layOut();
    this.refresh();
  }

  clear() {
    this.write(this.selected("row"), this.selected("column"), () => "");
  }

  toggle() {
    const text = this.textAt(this.active) === "1" ? "0" : "1";
    this.write(this.selected("row"), [this.active.column], () => text);
  }

  // Copies the selection's first row into its others, or the row above into a single row.
  fillDown() {
    const rows = this.selected("row");
    const source = rows.length > 1 ? rows.shift() : rows[0] - 1;
    if (source >= 0) this.write(rows, this.selected("column"), (column) => this.textAt({ row: source, column }));
  }

  // The clipboard

  onCopy(event) {
    if (this.editor) return;
    event.preventDefault();
    const columns = this.selected("column");
    const line = (row) => columns.map((column) => quoted(this.textAt({ row, column }))).join("\t");
    event.clipboardData.setData("text/plain", this.selected("row").map((row) => `${line(row)}\n`).join(""));
    if (event.type === "cut") this.clear();
  }

  onPaste(event) {
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    const line = text.replace(/\r?\n$/, "");
    if (this.editor && !/[\t\r\n]/.test(line)) {
      this.input.setRangeText(line, this.input.selectionStart, this.input.selectionEnd, "end");
      return this.onInput();
    }
    this.editor = null;
    const columns = this.selected("column");
    const paste = {
      action: "paste",
      text: text.slice(0, this.data.maxPasted + 1), // one more, so that the server sees the excess
      ...this.rowsOnScreen(this.selected("row")),
      columns: this.data.columns.slice(columns[0]).map(({ name }) => name),
      width: columns.length,
      sorted: this.sorting !== null,
    };
    this.sorting = null;
    this.send(paste);
  }

  // The keyboard. Each handler returns whether it has used the key.

  onKey(event) {
    event.stopPropagation(); // the page and Streamlit have shortcuts of their own
    if (event.isComposing || event.keyCode === 229) return; // the key belongs to an input method
    const mayLeave = this.escaped;
    if (event.key !== "Shift") this.escaped = event.key === "Escape" && !this.editor;
    if (event.key === "Tab" && mayLeave) return;
    const used = this.editor ? this.editorKey(event) : this.commandKey(event);
    if (used || this.movementKey(event)) event.preventDefault();
  }

  editorKey({ key, ctrlKey, metaKey, altKey }) {
    const { editor } = this;
    const isInChoices = editor.choices.length && (editor.keepsArrows || editor.chosen >= 0 || altKey);
    if (key === "Escape") this.cancel();
    else if (key === "F2") editor.keepsArrows = !editor.keepsArrows;
    else if (key === "Enter" && (ctrlKey || metaKey)) this.commit({ fill: true });
    else if (isInChoices && (key === "ArrowDown" || key === "ArrowUp")) {
      const last = Math.min(editor.choices.length, MAX_CHOICES_SHOWN) - 1;
      editor.chosen = clamp(editor.chosen + ARROWS[key][0], 0, last);
      this.refresh();
    } else return false;
    return true;
  }

  commandKey(event) {
    const { key, shiftKey, altKey } = event;
    // AltGr, which types letters on many keyboards, is reported as Ctrl and Alt.
    if ((event.ctrlKey || event.metaKey) && !altKey) return this.controlKey(event);
    if (key === "F2" || (altKey && key === "ArrowDown")) this.openEditor({ keepsArrows: true });
    else if (key === "Delete" || key === "Backspace") this.clear();
    else if (key === "Escape") this.select(this.active);
    else if (key === " " && !shiftKey && this.activeColumn.kind === "flag") this.toggle();
    else if (key === " ") this.openEditor({ keepsArrows: true });
    else return false;
    return true;
  }

  controlKey({ key, code, shiftKey }) {
    // On a keyboard without Latin letters, the key's position decides.
    const letter = /^[^ -~]$/.test(key) ? code.replace("Key", "").toLowerCase() : key.toLowerCase();
    if (letter === "a") this.selectRange({ row: 0, column: 0 }, { row: Infinity, column: Infinity });
    else if (letter === "z") this.send({ action: shiftKey ? "redo" : "undo" });
    else if (letter === "y") this.send({ action: "redo" });
    else if (letter === "d") this.fillDown();
    else if (letter === "f") {
      this.view.find.hidden = false;
      this.view.find.focus();
      this.view.find.select();
    } else return false;
    return true;
  }

  movementKey(event) {
    const { key, shiftKey, altKey } = event;
    if (key === "Tab") return this.tab(shiftKey ? -1 : 1);
    if (key === "Enter") {
      this.commit(); // which may add a row
      this.select({ row: this.active.row + (shiftKey ? -1 : 1), column: this.tabbedFrom ?? this.active.column });
    } else {
      const movesCaret = this.editor?.keepsArrows && !/Up|Down/.test(key);
      const place = this.destination(event, shiftKey ? this.corner : this.active);
      if (!place || movesCaret || altKey) return false;
      this.select(place, { extend: shiftKey });
    }
    this.input.scrollIntoView({ block: "nearest" });
    return true;
  }

  destination({ key, ctrlKey, metaKey }, { row, column }) {
    const toEdge = ctrlKey || metaKey;
    if (key in ARROWS) {
      const distance = toEdge ? Number.MAX_SAFE_INTEGER : 1;
      return { row: row + distance * ARROWS[key][0], column: column + distance * ARROWS[key][1] };
    }
    if (key === "Home") return { row: toEdge ? 0 : row, column: this.firstEditableColumn() };
    if (key === "End") return { row: toEdge ? Infinity : row, column: Infinity };
    if (key === "PageUp") return { row: row - this.data.visibleRows, column };
    if (key === "PageDown") return { row: row + this.data.visibleRows, column };
    return null;
  }

  // Moves along the row and on to the next. Beyond the first or last cell, the focus leaves the grid.
  tab(step) {
    this.commit();
    const [first, last] = [this.firstEditableColumn(), this.data.columns.length - 1];
    const from = this.tabbedFrom ?? this.active.column;
    let [row, column] = [this.active.row, this.active.column + step];
    const wraps = column < first || column > last;
    if (wraps) [row, column] = [row + step, step > 0 ? first : last];
    if (row < 0 || row >= this.rowCount) return false;
    this.select({ row, column });
    if (!wraps) this.tabbedFrom = from;
    this.input.scrollIntoView({ block: "nearest" });
    return true;
  }

  // The pointer. A tap arrives as a mouse press too, and a swipe does not.

  onPress(event) {
    const { view } = this;
    if (event.target === view.scroller) return; // on a scroll bar
    event.preventDefault(); // or the text box would lose the focus
    this.input.focus({ preventScroll: true });
    this.escaped = false;
    if (event.button !== 0) return;
    const place = view.placeAt(event);
    const { row, column } = place;
    const wasActive = this.isActive(place) && !event.shiftKey;
    if (row < 0 && column < 0) this.selectRange({ row: 0, column: 0 }, { row: Infinity, column: Infinity });
    else if (row < 0 && !this.data.maxRows) this.sortBy(column);
    else if (column < 0) this.selectRange({ row: event.shiftKey ? this.active.row : row, column }, { row, column: Infinity });
    else if (row >= 0) this.pressCell(event, place, wasActive);
  }

  pressCell(event, place, wasActive) {
    const box = event.target.getBoundingClientRect();
    const isOnBox = event.target.matches(".box") && Math.abs(event.clientX - box.x - box.width / 2) < TICK_BOX_REACH_PX;
    const isOnArrow = event.target.matches(".menu") && box.right - event.clientX < MENU_BUTTON_PX;
    this.select(place, { extend: event.shiftKey });
    if (isOnBox && !event.shiftKey) this.toggle();
    else if (wasActive && (event.detail > 1 || isOnArrow || this.usingTouch)) {
      if (this.usingTouch) this.input.blur(); // a phone shows its keyboard only as the focus arrives
      this.openEditor({ keepsArrows: true });
      this.input.focus({ preventScroll: true });
    } else if (!this.usingTouch) this.dragSelection();
  }

  dragSelection() {
    const drag = new AbortController();
    const extend = (event) => this.select(this.view.placeAt(event, { dragging: true }), { extend: true });
    const onMove = (event) => {
      // A slight movement within the pressed cell is a part of the click.
      if (!event.buttons) drag.abort();
      else if (!this.isActive(this.view.placeAt(event)) || !this.isActive(this.corner)) extend(event);
    };
    addEventListener("mousemove", onMove, { signal: drag.signal });
    addEventListener("mouseup", () => drag.abort(), { signal: drag.signal });
  }

  onBlur({ relatedTarget }) {
    if (this.input.getRootNode().activeElement === this.input) return; // the user is in another window
    this.commit();
    // A dialog, such as a question about a paste, cannot return the focus into a component by itself.
    const dialog = relatedTarget?.closest('[data-testid="stDialog"]');
    if (!dialog) return;
    const observer = new MutationObserver(() => {
      if (dialog.isConnected) return;
      observer.disconnect();
      if (document.activeElement === document.body) this.input.focus({ preventScroll: true });
    });
    observer.observe(document.body, { childList: true, subtree: true });
  }

  listen() {
    const { input } = this;
    const { root, scroller, choices, find } = this.view;
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("compositionstart", () => this.openEditor({ keepsArrows: false }));
    input.addEventListener("input", () => this.onInput());
    input.addEventListener("copy", (event) => this.onCopy(event));
    input.addEventListener("cut", (event) => this.onCopy(event));
    input.addEventListener("paste", (event) => this.onPaste(event));
    input.addEventListener("focus", () => this.refresh());
    input.addEventListener("blur", (event) => this.onBlur(event));
    input.addEventListener("beforeinput", (event) => {
      // A phone's keyboard may send Enter without a key.
      if (!/^insert(LineBreak|Paragraph)$/.test(event.inputType)) return;
      event.preventDefault();
      this.movementKey({ key: "Enter" });
    });

    root.addEventListener("pointerdown", ({ pointerType }) => {
      this.usingTouch = pointerType === "touch";
      this.refresh();
    });
    scroller.addEventListener("mousedown", (event) => this.onPress(event));
    scroller.addEventListener("focus", () => input.focus({ preventScroll: true }));
    choices.addEventListener("mousedown", (event) => {
      event.preventDefault();
      if (event.target === choices) return; // on its scroll bar
      this.editor.chosen = [...choices.children].indexOf(event.target);
      this.commit();
    });

    find.addEventListener("input", () => this.findNext({ includeActive: true }));
    find.addEventListener("blur", () => (find.hidden = true));
    find.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (event.key === "Enter") this.findNext({ includeActive: false });
      if (event.key === "Escape") input.focus();
    });
  }
}

// By key. A grid outlives its element, which Streamlit makes anew whenever the page's layout changes.
const grids = new Map();

export default function ({ data, parentElement }) {
  if (!grids.has(data.key)) grids.set(data.key, new Grid());
  const grid = grids.get(data.key);
  const holder = parentElement.querySelector(".holder");
  const isNew = grid.view.root.parentNode !== holder;
  if (isNew) holder.replaceChildren(grid.view.root);
  if (isNew && !grid.editor) grid.sorting = null; // it may have been another case's
  grid.update(data);
  if (isNew && grid.editor && document.activeElement === document.body) grid.input.focus();
}
