// Streamlit's editable tables silently drop or change some of what is pasted and typed. These functions
// intercept that input. This file is put in front of page.js, which defines `listen` and calls them.
const TABLE_LAG_MS = 260; // a table tells which cell is selected only after a pause
const PLAIN_NUMBER = /^-?\d*\.?\d*$/;
const NOT_A_NUMBER = "This is not a plain number such as 1150.5. Correct it, or press Escape.";

const cellEditor = () => document.querySelector("#portal .gdg-input");
// Text is typed into a textarea. `inputMode` would tell too, but only a render after the cell opens.
const takesNumber = (editor) => editor instanceof HTMLInputElement;
const press = (node, key) => node.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const cancel = (event) => {
  event.preventDefault();
  event.stopImmediatePropagation();
};

// Sends pasted text to the server, with the headings and first cells that are on screen. From those
// the server can tell whether the user has sorted or rearranged the table.
function sendPastes(send) {
  let table = null;
  for (const type of ["focusin", "pointerdown"]) {
    listen(type, ({ target }) => {
      if (!target.closest?.("#portal")) table = target.closest?.('[class*="st-key-pastes_"] .stDataFrame');
    });
  }
  listen("paste", (event) => {
    const [text, target, editor] = [event.clipboardData.getData("text/plain"), table, cellEditor()];
    if (!target?.isConnected || document.activeElement === document.body) return;
    if (editor && !(takesNumber(editor) ? /[^\d.-]/ : /[\t\n]/).test(text.trim())) return;
    cancel(event);
    if (editor) press(editor, "Escape");
    setTimeout(() => {
      const place = (cell) => cell?.dataset.testid.match(/\d+/g).map(Number) ?? [null, null];
      const [column, row] = place(target.querySelector('td[aria-selected="true"]'));
      const all = (selector) => [...target.querySelectorAll(selector)];
      const headings = all("th").map((cell) => [cell.ariaColIndex - 1, cell.textContent]);
      const labels = all('td[aria-colindex="2"]').map((cell) => [place(cell)[1], cell.textContent]);
      send(target, { text: text.slice(0, 2_000_001), column, row, headings, labels });
    }, TABLE_LAG_MS);
  });
}

function guardTyping() {
  // Typed straight into a cell, ".5" would become 5, and a pinned column would take nothing.
  // So the keys are kept here, and written whole each time: the editor opens late, and selects
  // its text later still.
  let early = "";
  const handOver = () => {
    const editor = cellEditor();
    if (!early || editor !== document.activeElement || editor.value === early) return;
    editor.select();
    document.execCommand("insertText", false, early);
  };
  listen("keydown", (event) => {
    const { key, target } = event;
    const letter = key?.length === 1 && !event.ctrlKey && !event.metaKey;
    if (early && target === cellEditor()) {
      if (letter) cancel(event);
      early += letter ? key : "";
      handOver();
      if (!letter && key !== "Shift") early = "";
      return;
    }
    if (/^(Arrow|Page|Home|End|Escape)/.test(key)) early = "";
    if (!letter || !target.closest?.(".stDataFrame canvas")) return;
    if (early) early += key;
    else if (key === " " || target.ariaReadOnly === "true" || /^(true|false)$/.test(target.textContent)) return;
    else if (/[\d-]/.test(key) && target.ariaColIndex !== "2") return;
    else {
      early = key;
      press(target, "Enter");
    }
    cancel(event);
  });
  listen("focusin", ({ target }) => target === cellEditor() && setTimeout(handOver));
  listen("pointerdown", () => (early = ""));

  // A number that the table cannot read would vanish, so its cell stays open until it is corrected.
  const hold = (event) => {
    const editor = cellEditor();
    if (!takesNumber(editor) || PLAIN_NUMBER.test(editor.value.trim())) return;
    cancel(event);
    editor.setCustomValidity(NOT_A_NUMBER);
    editor.reportValidity();
    editor.addEventListener("input", () => editor.setCustomValidity(""), { once: true });
  };
  listen("keydown", (event) => ["Enter", "Tab"].includes(event.key) && hold(event));
  for (const type of ["pointerdown", "mousedown", "click"]) {
    listen(type, (event) => event.target !== cellEditor() && hold(event));
  }
}
