// The disjunctive graph: a row for each part's plan, and arcs for each machine's order.
// It shows the schedule before the move, since the candidates lie on that one's critical path.

import { clamp, fill, find, make, text } from "../dom.js";

/** @import {Player} from "../player.js" */
/** @import {Bar, Panel, ViewState} from "../types.js" */

const MOST_WITH_ALL_ARCS = 60; // operations
const MOST_TURNED = 6;

/** Each with the one that follows it. @param {number[]} operations */
const neighbours = (operations) => operations.slice(1).map((later, index) => [operations[index], later]);

/** @param {Player} player @returns {Panel} */
export function graph(player) {
  const { shop } = player.header;
  const element = make(`<section class="box" data-panel="graph" aria-label="Disjunctive graph">
    <div class="plot" tabindex="0"></div><footer class="key"><b></b><span><i class="arc"></i>Plan</span>
    <span><i class="order"></i>Machine</span><span><i class="block"></i>Block</span><span><i class="turned"></i>To turn</span></footer></section>`);
  const plot = find(element, ".plot");

  /** @param {ViewState} viewState */
  function draw({ frame, solution }) {
    const { bars, critical } = frame.origin ?? frame.picture;
    fill(find(element, ".key b"), frame.candidates.chosen === null ? "Graph" : "Before the move");
    const inTime = bars.toSorted((a, b) => a[2] - b[2] || a[3] - b[3]);
    /** @param {(bar: Bar) => boolean} test */
    const those = (test) => inTime.filter(test).map(([operation]) => operation);
    const plans = shop.parts.map((_, part) => those(([operation]) => shop.operations[operation - 1].part === part));
    const machineOf = new Map(bars.map(([operation, machine]) => [operation, machine]));

    const em = parseFloat(player.root.style.fontSize);
    const columns = Math.max(...plans.map((plan) => plan.length));
    const across = clamp((plot.clientWidth - em) / columns, 2.5 * em, 14 * em);
    const down = clamp((plot.clientHeight - 4) / plans.length, 1.8 * em, 4.5 * em);
    const radius = clamp(down / 3, 0.72 * em, 0.95 * em);
    const places = new Map(plans.flatMap((plan, row) => plan.map((operation, column) => [operation, [(column + 0.5) * across, (row + 0.5) * down]])));

    /** An arc bends, so that it passes the nodes between its ends. @param {string} kind */
    const arc = (kind) => (/** @type {number[]} */ ends) => {
      const [[x0, y0], [x1, y1]] = ends.map((operation) => places.get(operation) ?? [0, 0]);
      const length = Math.hypot(x1 - x0, y1 - y0) || 1;
      const bend = length > 1.05 * across || Math.abs(y1 - y0) > 1.5 * down ? (2.8 * radius) / length : 0;
      const [cx, cy] = [(x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)];
      if (kind === "block") return `<path class="block" stroke-width="${2.7 * radius}" d="M${x0} ${y0}Q${cx} ${cy} ${x1} ${y1}"/>`;
      const [angle, head] = [Math.atan2(y1 - cy, x1 - cx), (["arc", "order"].includes(kind) ? 0.5 : 0.75) * em];
      const start = Math.atan2(cy - y0, cx - x0);
      return `<g class="${kind}"><path d="M${x0 + radius * Math.cos(start)} ${y0 + radius * Math.sin(start)}Q${cx} ${cy} ${x1 - (radius + head - 1) * Math.cos(angle)} ${y1 - (radius + head - 1) * Math.sin(angle)}"/>
        <polygon transform="translate(${x1} ${y1}) rotate(${(180 * angle) / Math.PI})" points="${-radius},0 ${-radius - head},${head / 2} ${-radius - head},${-head / 2}"/></g>`;
    };
    const path = neighbours(critical);
    const turned = (solution === frame ? (frame.turned ?? []) : []).slice(0, MOST_TURNED);
    const strong = new Set([...path, ...turned].map(String));
    const plain = (/** @type {number[][]} */ arcs) => arcs.filter((ends) => !strong.has(String(ends)));
    const assemblies = shop.parts.flatMap(({ needs }, part) => needs.map((needed) => [plans[needed].at(-1) ?? 0, plans[part][0]]));
    const orders = bars.length > MOST_WITH_ALL_ARCS ? [] : shop.machines.flatMap((_, machine) => neighbours(those((bar) => bar[1] === machine)));
    const nodes = [...places].map(([operation, [x, y]]) => {
      const { name, part } = shop.operations[operation - 1];
      const machine = shop.machines[machineOf.get(operation) ?? 0].name;
      const label = across > 5 * em && down > 2.1 * em ? `<text class="halo" x="${radius}" y="${1.1 * em}">${text(machine.slice(0, across / em))}</text>` : "";
      return `<g class="node ${critical.includes(operation) ? "on" : ""}" data-op="${operation}" transform="translate(${x} ${y})"><title>${text(`${name} on ${machine}`)}</title>
        <circle r="${radius}" fill="${shop.parts[part].colour}"/><text class="number" dy=".35em">${operation}</text>${label}</g>`;
    });
    const layers = [
      ...path.filter(([a, b]) => machineOf.get(a) === machineOf.get(b)).map(arc("block")),
      ...plain([...plans.flatMap(neighbours), ...assemblies]).map(arc("arc")),
      ...plain(orders).map(arc("order")),
      ...path.map(arc("path")),
      ...turned.map(arc("turned")),
    ];
    const size = `width="${Math.floor(columns * across + em / 2)}" height="${Math.floor(plans.length * down)}"`;
    if (!fill(plot, `<svg ${size} role="img" aria-label="The critical path is ${critical.join(", ")}">${layers.join("")}${nodes.join("")}</svg>`)) return;
    const [x, y] = places.get(frame.moved[0] ?? critical[0]) ?? [0, 0];
    plot.scrollTo(x - plot.clientWidth / 2, y - plot.clientHeight / 2);
  }
  return { element, draw };
}
