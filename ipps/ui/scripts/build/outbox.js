// Edits on their way to the server. Each is numbered, and repeated until it is confirmed.

import { BUTTON } from "../streamlit/page.js";

/** @import {Data, Edit} from "./types" */

const PATIENCE = 10000; // milliseconds to wait for the server
const STORED = "ipps.edits";

/** What edits refer to, since they name their cells by place. @param {Data} data */
function cellsOf(data) {
  return JSON.stringify(data.tables.map(({ rows }) => rows.map(({ cells }) => cells)));
}

/** The edits that a reload cut off. @returns {{cells: string, edits: Edit[]} | null} */
function takeStored() {
  try {
    const stored = JSON.parse(sessionStorage.getItem(STORED) ?? "null");
    sessionStorage.removeItem(STORED);
    return Array.isArray(stored?.edits) ? stored : null;
  } catch {
    return null;
  }
}

export class Outbox {
  client = Math.random().toString(36).slice(2);
  count = 0;
  /** @type {(Edit & {number: number})[]} */
  pending = [];
  sent = { number: 0, time: 0 };
  /** @type {Component<Data> | null} */
  component = null;
  /** @type {HTMLElement | null} */
  held = null;
  cutOff = takeStored();

  constructor() {
    document.addEventListener("click", (event) => this.hold(event), true);
  }

  /** @param {Component<Data>} component */
  update(component) {
    const { data, parentElement } = component, before = this.component;
    if (before?.data.visit !== data.visit || before.parentElement !== parentElement) this.sent.time = 0;
    this.component = component;
    this.pending = this.pending.filter((edit) => edit.number > (data.confirmed[this.client] ?? 0));
    if (this.cutOff?.cells === cellsOf(data)) {
      for (const edit of this.cutOff.edits) this.pending.push({ ...edit, number: ++this.count });
      this.cutOff = null;
    }
    if (this.pending.length) this.flush();
    else this.release();
  }

  /** Before a reload. The edits are sent afterwards if the tables are then as they are now. */
  store() {
    if (!this.pending.length || !this.component) return;
    try {
      sessionStorage.setItem(STORED, JSON.stringify({ cells: cellsOf(this.component.data), edits: this.pending }));
    } catch {
      // The storage is full or denied, and it is too late to say so.
    }
  }

  /** @param {Edit} edit */
  send(edit) {
    this.cutOff = null;
    this.pending.push({ ...edit, number: ++this.count });
    this.flush();
  }

  // One request at a time: each cuts the one before short, so fast typing would see no answer.
  flush() {
    const answered = this.sent.number < this.pending[0].number;
    if (!answered && Date.now() - this.sent.time <= PATIENCE) return;
    this.sent = { number: this.count, time: Date.now() };
    this.component?.setStateValue("batch", { client: this.client, edits: [...this.pending] });
  }

  /** A click on a link or a button outside waits for the last edit, which it would overtake. @param {Event} event */
  hold(event) {
    if (!(event.isTrusted && this.pending.length && this.component?.parentElement.isConnected)) return;
    const control = /** @type {Element} */ (event.target).closest(`a[href], ${BUTTON}`);
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    event.stopPropagation();
    this.held = control;
    setTimeout(() => this.release(), PATIENCE);
  }

  release() {
    this.held?.click();
    this.held = null;
  }
}
