// Picking out a part or a machine in a chart of rows: by a click, or by its name.

import { add } from "../elements.js";
import { standsOut } from "./chart_bars.js";

export const FINDER_HEIGHT = 34;
let lists = 0;

/** Those with just this name, or else those whose names hold it. @param {Rows} rows @param {string} typed */
function named(rows, typed) {
  const wanted = typed.trim().toLowerCase();
  const where = (/** @type {(name: string) => boolean} */ fits) => {
    const [parts, machines] = [rows.parts, rows.machines].map(
      (names) => new Set([...names.keys()].filter((place) => fits(names[place].toLowerCase()))),
    );
    return parts.size + machines.size ? { parts, machines } : null;
  };
  return wanted ? (where((name) => name === wanted) ?? where((name) => name.includes(wanted))) : null;
}

export class Finder {
  /** @param {Rows} rows @param {() => void} changed @param {() => void} reveal scrolls to the picked row */
  constructor(rows, changed, reveal) {
    this.rows = rows;
    this.changed = changed;
    /** @type {ViewState} */
    this.viewState = { zoom: null, firstRow: 0, picked: null };
    this.element = Object.assign(document.createElement("div"), { className: "finder" });
    const label = "Find a part or machine";
    this.box = add(this.element, "input", { type: "search", placeholder: label, ariaLabel: label });
    const list = add(this.element, "datalist", { id: `ipps-names-${lists++}` });
    this.box.setAttribute("list", list.id);
    for (const value of rows.parts) add(list, "option", { value, label: "part" });
    for (const value of rows.machines) add(list, "option", { value, label: "machine" });
    this.box.oninput = () => this.show(named(rows, this.box.value));
    this.box.onchange = reveal;
    this.box.onkeydown = (event) => event.stopPropagation(); // These are not the page's shortcuts.
    this.status = add(this.element, "output");

    const { count } = rows;
    if (count > rows.pageSize) {
      const pages = (this.pages = add(this.element, "select", { ariaLabel: "Rows shown" }));
      for (let row = 0; row < count; row += rows.pageSize) {
        const first = Math.min(row, count - rows.pageSize);
        add(pages, "option", { value: `${first}`, text: `Rows ${first + 1} to ${first + rows.pageSize} of ${count}` });
      }
      pages.onchange = () => this.show(this.viewState.picked, false);
    }
  }

  /** @param {"parts" | "machines"} kind @param {number} place */
  isAlonePicked(kind, place) {
    const now = this.viewState.picked;
    return now?.[kind].has(place) && now.parts.size + now.machines.size === 1;
  }

  /** Pick out one, or let it go if it is picked. @param {"parts" | "machines"} kind @param {number} place */
  toggle(kind, place) {
    if (place >= this.rows[kind].length) return; // a resource's row
    const again = this.isAlonePicked(kind, place);
    this.box.value = again ? "" : this.rows[kind][place];
    this.show(again ? null : { parts: new Set(), machines: new Set(), [kind]: new Set([place]) }, false);
  }

  /** @param {Picked | null} picked @param {boolean} turn to the page of the first picked row */
  show(picked, turn = true) {
    this.viewState.picked = picked;
    const [row] = (this.rows.byPart ? picked?.parts : picked?.machines) ?? [];
    if (this.pages) {
      if (turn && row !== undefined) this.pages.selectedIndex = Math.floor(row / this.rows.pageSize);
      this.viewState.firstRow = Number(this.pages.value);
    }
    this.changed();
  }

  /** Say what is picked. @param {Figure} figure */
  describe(figure) {
    const { picked } = this.viewState;
    if (!picked) {
      this.status.value = this.box.value.trim() ? "Nothing has that name." : "or click a bar or a row's name. Drag to zoom.";
      return;
    }
    const names = [...[...picked.parts].map((n) => this.rows.parts[n]), ...[...picked.machines].map((n) => this.rows.machines[n])];
    const counts = figure.data
      .filter((trace) => trace.meta === "operations")
      .map((trace) => trace.customdata.filter((/** @type {number[]} */ owner) => standsOut(picked, owner)).length);
    const who = names.length > 3 ? `${names.length} names` : names.join(", ");
    const shown = new Set(counts).size > 1 ? counts : counts.slice(0, 1);
    this.status.value = `${who}: ${shown.join(" / ")} operation${shown.join() === "1" ? "" : "s"}`;
  }
}
