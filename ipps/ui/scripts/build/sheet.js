// One table, with its header, its pager and its messages.

import { add } from "../elements.js";
import { Cell, fillOptions, resize } from "./dom.js";
import { Line, WayLine } from "./lines.js";

/** @import {Action, Edit, Row, Table} from "./types" */

/** The server's rows with the edits that are still on their way. @param {Table} table @param {Edit[]} pending */
function expected({ name, rows, columns, first, closed }, pending) {
  /** @type {Row[]} */
  const shown = rows.map((row) => ({ ...row, cells: [...row.cells] }));
  for (const { action, table, row = 0, column = 0, text = "" } of pending) {
    const place = row - first;
    if (table !== name || place < 0 || place > shown.length) continue;
    if (action === "type") (shown[place] ??= { cells: columns.map(() => "") }).cells[column] = text;
    if (action === "delete" && !closed) shown.splice(place, 1);
  }
  return shown;
}

export class Sheet {
  cursorRow = 0;
  /** @type {Cell[]} */
  headers = [];
  /** @type {Line[]} */
  lines = [];
  /** @type {WayLine[]} */
  wayLines = [];
  /** @type {Record<string, HTMLButtonElement[]>} */
  buttons = { pager: [], tools: [], offer: [] };
  /** @type {Record<string, HTMLLIElement[]>} */
  items = { problems: [], notes: [] };

  /** @param {HTMLElement} parent @param {(edit: Edit) => void} send @param {(table: string, row: number, column: number) => void} go */
  constructor(parent, send, go) {
    this.send = send;
    this.go = go;
    this.element = add(parent, "section");
    const header = add(this.element, "header");
    this.title = add(header, "h3");
    this.picker = add(header, "select", { ariaLabel: "Machine of the set-up table" });
    this.picker.onchange = () => send({ action: "show machine", table: "setups", row: this.picker.selectedIndex });
    this.hint = add(add(header, "span", { className: "hint" }), "span");
    this.pager = add(header, "nav");
    this.tools = add(header, "div");
    this.offer = add(this.element, "p", { className: "offer", role: "status" });
    this.offerText = add(this.offer, "span");
    this.table = add(add(this.element, "div", { className: "sheet" }), "table");
    this.head = add(add(this.table, "thead"), "tr");
    add(this.head, "th", { className: "tools" });
    this.body = add(this.table, "tbody");
    this.problems = add(this.element, "ul", { className: "problems", ariaLive: "polite" });
    this.notes = add(this.element, "ul", { className: "notes", ariaLive: "polite" });
  }

  /** @param {Table} table @param {Edit[]} pending @param {string[]} notes */
  draw(table, pending, notes) {
    const { name, title, hint, picker, offer } = table;
    this.element.className = name;
    this.title.textContent = title;
    this.hint.textContent = hint;
    this.picker.hidden = !picker;
    if (picker && !pending.length) fillOptions(this.picker, picker.options, picker.picked);
    this.offer.hidden = !offer;
    this.offerText.textContent = offer?.text ?? "";
    this.drawButtons("offer", this.offer, offer ? [offer] : []);
    this.drawTools(table);
    this.drawPager(table);
    this.drawHead(table, pending);
    this.drawBody(table, pending);
    this.drawMessages(table, [...notes, ...(table.remarks ?? [])]);
  }

  /** @param {string} group @param {HTMLElement} parent @param {Action[]} actions */
  drawButtons(group, parent, actions) {
    const buttons = resize(this.buttons[group], actions.length, () => add(parent, "button"));
    actions.forEach(({ label, edit }, index) => {
      Object.assign(buttons[index], { textContent: label, onclick: () => this.send(edit) });
    });
    return buttons;
  }

  /** The first entry of the menu of the row at the cursor stands here too, in plain view. @param {Table} table */
  drawTools({ buttons, rows, first }) {
    const row = this.cursorRow;
    const action = (rows[row - first] ?? rows.at(row > first ? -1 : 0))?.menu?.[0];
    this.drawButtons("tools", this.tools, action ? [{ ...action, label: `+ ${action.label}` }, ...buttons] : buttons);
  }

  /** @param {Table} table */
  drawPager({ name, first, page, total, closed }) {
    const last = closed ? total - 1 : total, atEnd = first + page > last;
    const range = `${first + 1}–${Math.max(first + 1, Math.min(total, first + page))} of ${total}`;
    /** @type {[string, string, number, boolean][]} */
    const steps = [
      ["«", "First", 0, !first],
      ["‹", "Earlier", first - page, !first],
      [range, range, first, true],
      ["›", "Later", first + page, atEnd],
      ["»", "Last", last, atEnd],
    ];
    this.pager.hidden = last < page;
    const actions = steps.map(([label, , row]) => ({ label, edit: { action: "show", table: name, row } }));
    this.drawButtons("pager", this.pager, actions).forEach((button, index) => {
      Object.assign(button, { ariaLabel: `${steps[index][1]} ${name}`, disabled: steps[index][3] });
    });
  }

  /** @param {Table} table @param {Edit[]} pending */
  drawHead({ columns }, pending) {
    const renames = pending.filter((edit) => edit.action === "type" && edit.table === "machines" && !edit.column);
    resize(this.headers, columns.length, () => new Cell(add(this.head, "th"))).forEach((cell, column) => {
      const { key, label, help = "", machine } = columns[column];
      Object.assign(cell.element, { className: key, title: help || label });
      cell.fill(renames.findLast((edit) => edit.row === machine)?.text ?? label);
      cell.input.hidden = machine === undefined;
      if (machine === undefined) return;
      cell.input.place = { action: "type", table: "machines", row: machine, column: 0 };
      cell.input.ariaLabel = `Name of machine ${machine + 1}`;
    });
  }

  /** @param {Table} table @param {Edit[]} pending */
  drawBody(table, pending) {
    const rows = expected(table, pending), blank = !table.closed && rows.length < table.page;
    const problems = new Map(table.problems.flatMap(({ text, cells }) => cells.map((cell) => [`${cell}`, text])));
    resize(this.lines, rows.length + Number(blank), () => new Line(this.body, this.send)).forEach((line, place) => {
      line.draw(table, table.first + place, rows[place], problems);
      line.element.className = place && rows[place]?.colour !== rows[place - 1].colour ? "first" : "";
    });
    const headings = rows.flatMap((row, place) => (row.headings ?? []).map((heading) => ({ heading, place })));
    resize(this.wayLines, headings.length, () => new WayLine(this.send));
    for (let index = headings.length - 1; index >= 0; index--) {
      const { heading, place } = headings[index], line = this.wayLines[index];
      const next = (headings[index + 1]?.place === place ? this.wayLines[index + 1] : this.lines[place]).element;
      line.draw(heading, this.lines[place], table.first + place, rows[place].colour);
      if (line.element.nextSibling !== next) next.before(line.element);
    }
  }

  /** @param {Table} table @param {string[]} notes */
  drawMessages({ name, problems }, notes) {
    const make = () => /** @type {HTMLLIElement} */ (add(add(this.problems, "li"), "button").parentElement);
    resize(this.items.problems, problems.length, make).forEach((item, index) => {
      const { text, cells } = problems[index], textContent = text[0].toUpperCase() + text.slice(1);
      Object.assign(item.children[0], { textContent, onclick: () => cells.length && this.go(name, ...cells[0]) });
    });
    resize(this.items.notes, notes.length, () => add(this.notes, "li")).forEach((item, index) => {
      Object.assign(item, { textContent: notes[index], className: notes[index].startsWith("Warning") ? "warning" : "" });
    });
  }

  remove() {
    this.element.remove();
  }
}
