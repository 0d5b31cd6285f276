// The solution's rows: a priority and a machine for each operation, and a way for each choice.

import { badge, fill, find, make, name } from "../dom.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, ViewState} from "../types.js" */

const MOST_NAMED = 14;

/** @param {Player} player @returns {Panel} */
export function rows(player) {
  const element = make('<section data-panel="rows" aria-label="The solution" tabindex="0"></section>');

  /** @param {ViewState} viewState */
  function draw({ frame, solution, decoder }) {
    if (!solution.rows) return;
    const { shop } = player.header;
    const { priorities, machines, priorityWas, machineWas, ways } = solution.rows;
    const changes = solution === frame && !decoder;
    const done = new Set(solution.picture.bars.map(([operation]) => operation));
    /** @param {(operation: number) => [now: string, was?: string]} content */
    const cells = (content) =>
      shop.operations.map((_, index) => {
        const [now, was] = content(index + 1);
        const changed = changes && was !== undefined;
        const look = `${changed || decoder?.step.ready[0] === index + 1 ? "changed" : ""} ${done.has(index + 1) ? "" : "skipped"}`;
        return `<td data-op="${index + 1}" class="${look}">${changed ? `<s>${was}</s> ` : ""}${now}</td>`;
      }).join("");
    const machine = (/** @type {number | undefined} */ index) => (index === undefined ? undefined : name(shop.machines[index].name));
    const named = shop.operations.length <= MOST_NAMED;
    const choices = ways.map(({ choice, way, was }) =>
      `<span class="${changes && was ? "changed" : ""}"><span class="soft">${name(choice)}</span> ${changes && was ? `<s>${name(was)}</s>` : ""} ${name(way)}</span>`,
    );
    const third = `<tr><th title="The paper has two rows. This third one is our extension.">Way (ours)</th>
      <td class="ways" colspan="${shop.operations.length}">${choices.join("")}</td></tr>`;
    const html = `<table style="--columns:${shop.operations.length}">
      <tr><th>Operation</th>${cells((n) => [`${badge(shop, n)} ${named ? name(shop.operations[n - 1].name) : ""}`])}</tr>
      <tr><th>Priority</th>${cells((n) => [String(priorities[n - 1]), priorityWas[n]?.toString()])}</tr>
      <tr><th>Machine</th>${cells((n) => [machine(machines[n - 1]) ?? "", machine(machineWas[n])])}</tr>
      ${ways.length ? third : ""}</table>`;
    if (!fill(element, html)) return;
    const cell = find(element, `.changed[data-op="${frame.moved[0]}"]`) ?? find(element, "td.changed");
    if (cell) element.scrollLeft = cell.offsetLeft - element.clientWidth / 3;
  }
  return { element, draw };
}
