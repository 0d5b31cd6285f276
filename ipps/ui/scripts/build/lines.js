// The lines of a table's body: a row of cells, and the heading at which a way begins.

import { add } from "../elements.js";
import { Cell, fillOptions, resize } from "./dom.js";
import { openMenu } from "./menu.js";

/** @import {Edit, Heading, Row, Table} from "./types" */

/** @param {HTMLElement} line @param {string | undefined} colour @param {number} depth */
function mark(line, colour, depth) {
  line.style.setProperty("--part", colour || "transparent");
  line.style.setProperty("--depth", `${depth}`);
}

export class Line {
  /** @param {HTMLElement} body @param {(edit: Edit) => void} send */
  constructor(body, send) {
    this.send = send;
    this.element = add(body, "tr");
    const tools = add(this.element, "td", { className: "tools" });
    this.deleter = add(tools, "button", { tabIndex: -1, className: "delete", textContent: "×", title: "Delete this row (Ctrl+Delete)" });
    this.opener = add(tools, "button", { tabIndex: -1, textContent: "⋯", title: "Another way, a next step, any order (Alt+Enter)", ariaHasPopup: "menu" });
    /** @type {Cell[]} */
    this.cells = [];
  }

  /**
   * @param {Table} table @param {number} row @param {Row | undefined} content None for the blank row.
   * @param {Map<string, string>} problems By cell.
   */
  draw({ name, columns, closed }, row, content, problems) {
    const where = `${name} row ${row + 1}`, menu = content?.menu;
    mark(this.element, content?.colour, content?.depth ?? 0);
    Object.assign(this.deleter, { ariaLabel: `${closed ? "Clear" : "Delete"} ${where}`, hidden: !content });
    Object.assign(this.opener, { ariaLabel: `More for ${where}`, hidden: !menu });
    this.deleter.onclick = () => this.send({ action: "delete", table: name, row });
    this.opener.onclick = () => menu && openMenu(this.opener, menu, this.send);
    resize(this.cells, columns.length, () => new Cell(add(this.element, "td")));
    columns.forEach(({ key, label, empty = "", options }, column) => {
      const cell = this.cells[column], problem = problems.get(`${row},${column}`);
      const place = { action: "type", table: name, row, column }, text = content?.cells[column] ?? "";
      const ariaLabel = `${label}, ${where}`;
      cell.element.className = key;
      Object.assign(cell.input, { place, ariaLabel: options ? null : ariaLabel, ariaInvalid: `${Boolean(problem)}`, title: problem ?? "", hidden: Boolean(options) });
      cell.fill(text, content ? (content.defaults?.[key] ?? empty) : column ? "" : "Add…");
      const existing = cell.element.querySelector("select");
      if (!options || !content) return existing?.remove();
      const select = existing ?? add(cell.element, "select");
      fillOptions(select, options, Math.max(0, options.indexOf(text)));
      Object.assign(select, { ariaLabel, onchange: () => this.send({ ...place, text: options[select.selectedIndex] }) });
    });
  }

  remove() {
    this.element.remove();
  }
}

export class WayLine {
  /** @param {(edit: Edit) => void} send */
  constructor(send) {
    this.send = send;
    this.element = Object.assign(document.createElement("tr"), { className: "way" });
    add(this.element, "td", { className: "tools" });
    add(this.element, "td");
    this.span = add(this.element, "td", { className: "name" });
    const content = add(this.span, "div");
    this.choice = new Cell(add(content, "label", { className: "choice", title: "What is being chosen. Click to rename." }));
    this.word = add(content, "em");
    this.way = new Cell(add(content, "label", { title: "One way of doing it. Click to rename." }));
    this.adder = add(content, "button", { textContent: "+ Way", title: "One more way to choose from" });
  }

  /** @param {Heading} heading @param {Line} line @param {number} row @param {string | undefined} colour */
  draw({ depth, word, choice, way }, line, row, colour) {
    const place = { table: "operations", row, column: depth }, opens = word === "either";
    mark(this.element, colour, depth);
    this.span.colSpan = line.cells.length - 1;
    this.word.textContent = word;
    this.choice.element.hidden = this.adder.hidden = !opens;
    Object.assign(this.choice.input, { place: { ...place, action: "name choice" }, ariaLabel: `Name of the choice ${choice}` });
    Object.assign(this.way.input, { place: { ...place, action: "name way" }, ariaLabel: `Name of ${way} of ${choice}` });
    this.choice.fill(choice);
    this.way.fill(way);
    this.adder.onclick = () => this.send({ ...place, action: "further way" });
  }

  remove() {
    this.element.remove();
  }
}
