// The Build page's tables: the cursor and the keys, as in a spreadsheet.

import { resize } from "./dom.js";
import { fit } from "./fitting.js";
import { Outbox } from "./outbox.js";
import { Sheet } from "./sheet.js";

/** @import {Data, Edit, Field} from "./types" */

const INSERTING = ["another way", "further way", "next step"];

class Tables {
  root = Object.assign(document.createElement("div"), { className: "sheets" });
  outbox = new Outbox();
  /** @type {Sheet[]} */
  sheets = [];
  /** @type {Data | null} */
  data = null;
  /** @type {(() => void) | null} Moves the cursor once the server has answered. */
  afterwards = null;
  /** @type {number | null} The column in which a run of Tabs began. */
  runStart = null;
  edited = "operations";
  drawing = false;
  watcher = new ResizeObserver(() => requestAnimationFrame(() => fit(this.root, this.sheets)));

  constructor() {
    const field = (/** @type {Event} */ event) => /** @type {Field} */ (event.target);
    this.root.addEventListener("pointerdown", () => (this.runStart = null));
    this.root.addEventListener("mousedown", (event) => this.pick(event, field(event)));
    this.root.addEventListener("focusin", (event) => this.enter(field(event)));
    this.root.addEventListener("focusout", (event) => this.drawing || this.commit(field(event)));
    this.root.addEventListener("keydown", (event) => this.press(event, field(event)));
    this.root.addEventListener("paste", (event) => this.paste(event, field(event)));
    addEventListener("pagehide", () => {
      if (document.activeElement instanceof HTMLInputElement) this.commit(document.activeElement);
      this.outbox.store();
    });
  }

  /** @param {Component<Data>} component */
  update(component) {
    if (this.root.parentElement !== component.parentElement) {
      component.parentElement.append(this.root);
      this.watcher.disconnect();
      this.watcher.observe(this.root.closest(".st-key-build_body") ?? this.root);
    }
    this.data = component.data;
    this.outbox.update(component);
    this.draw();
    fit(this.root, this.sheets);
    if (this.outbox.pending.length) return;
    const { afterwards } = this;
    this.afterwards = null;
    afterwards?.();
  }

  draw() {
    if (!this.data) return;
    const { tables, notes } = this.data, { pending } = this.outbox;
    const make = () => new Sheet(this.root, (edit) => this.send(edit), (table, row, column) => this.focus(table, row, column));
    this.drawing = true;
    resize(this.sheets, tables.length, make).forEach((sheet, index) => {
      sheet.draw(tables[index], pending, tables[index].name === this.edited ? notes : []);
    });
    this.root.ariaBusy = `${pending.length > 0}`;
    this.drawing = false;
  }

  /** @param {Edit} edit */
  send(edit) {
    this.edited = edit.table ?? "operations";
    if (INSERTING.includes(edit.action)) {
      this.afterwards = () => this.data?.newRow == null || this.focus("operations", this.data.newRow, 1);
    }
    this.outbox.send(edit);
    this.draw();
  }

  /**
   * The first click or tap on a cell selects its text, so that typing replaces it. Left to itself,
   * WebKit would put a caret there after the focus has arrived.
   * @param {MouseEvent} event @param {Field} input
   */
  pick(event, input) {
    if (!input.place || input === document.activeElement || event.button) return;
    event.preventDefault();
    input.focus();
  }

  /** @param {Field} input */
  enter(input) {
    if (!input.place || !this.data) return;
    input.setSelectionRange(0, input.value.length);
    if (input.place.table !== "operations") return;
    this.sheets[0].cursorRow = input.place.row;
    this.sheets[0].drawTools(this.data.tables[0]);
  }

  /** @param {Field} input */
  commit(input) {
    if (!input.place || input.value === input.saved) return;
    input.saved = input.value;
    this.send({ ...input.place, text: input.value });
  }

  /** @param {ClipboardEvent} event @param {Field} input */
  paste(event, input) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (input.place?.action !== "type" || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    input.value = input.saved ?? "";
    this.send({ ...input.place, action: "paste", text });
  }

  /** @param {KeyboardEvent} event @param {Field} input */
  press(event, input) {
    if (!input.place || event.isComposing) return;
    const { action, table, row, column } = input.place, saved = input.saved ?? "";
    const inBody = action === "type" && !input.closest("thead");
    const all = input.selectionStart === 0 && input.selectionEnd === input.value.length;
    const letter = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    const step = {
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowDown: [1, 0],
      ArrowUp: [-1, 0],
      ArrowLeft: (all || input.selectionEnd === 0) && [0, -1],
      ArrowRight: (all || input.selectionStart === input.value.length) && [0, 1],
    }[event.key];
    if (event.key === "Tab") {
      this.commit(input); // This adds the next blank row before the cursor moves on.
      if (!event.shiftKey && inBody) this.runStart ??= column;
      return;
    }
    if (event.key === "Escape" || (letter === "z" && input.value !== saved)) {
      input.value = saved;
    } else if (letter === "delete" && inBody) {
      input.value = saved;
      this.send({ action: "delete", table, row });
    } else if (event.key === "Enter" && event.altKey) {
      this.sheets[0].lines.find((line) => line.element.contains(input))?.opener.click();
    } else if (event.key === "F2") {
      input.selectionStart = input.selectionEnd = input.value.length;
    } else if (letter === "z" || letter === "y") {
      this.send({ action: letter === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (step) {
      // As in a spreadsheet, Enter after a run of Tabs returns to where the run began.
      const next = event.key === "Enter" ? (this.runStart ?? column) : column + step[1];
      this.runStart = null;
      this.commit(input);
      if (inBody) this.focus(table, row + step[0], next);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  /** @param {string} table @param {number} row @param {number} column */
  focus(table, row, column) {
    const index = this.data?.tables.findIndex(({ name }) => name === table) ?? -1;
    if (!this.data || index < 0) return;
    const { first, page, total, closed } = this.data.tables[index];
    const cell = this.sheets[index].lines[row - first]?.cells[column];
    if (cell) return (cell.element.querySelector("select") ?? cell.input).focus();
    if (row >= 0 && row <= total - Number(Boolean(closed)) && (row < first || row >= first + page)) {
      this.afterwards = () => this.focus(table, row, column);
      this.send({ action: "show", table, row });
    }
  }
}

// It outlives the page, so that edits made without a connection are still sent when that is back.
const tables = new Tables();

/** @param {Component<Data>} component */
export default function (component) {
  tables.update(component);
}
