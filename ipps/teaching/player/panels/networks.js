// Each part's network, with the plan and the route that the schedule takes through it.

import { clamp, fill, name, text } from "../dom.js";

/** @import {Bar, Network, Pick, Shop, ViewState} from "../types.js" */

const [COLUMN, RADIUS, LETTERS] = [104, 13, 15]; // The drawing is scaled to the type.

/** @param {string} words @param {number} length */
const shortened = (words, length = LETTERS) => text(words.length > length ? `${words.slice(0, length - 1)}…` : words);

/** @param {HTMLElement} element @param {Shop} shop @param {ViewState} viewState @param {Pick | null} picked @param {number} em */
export function drawNetworks(element, shop, { networks = [], solution, preview }, picked, em) {
  const { bars } = preview?.picture ?? solution.picture;
  const inTime = bars.toSorted((a, b) => a[2] - b[2] || a[3] - b[3]);
  const tallest = Math.max(...networks.map(({ height }) => height));
  const scale = (em / 16) * clamp((element.clientHeight - 1.4 * em) / ((tallest * em) / 16), 0.88, 1);
  const cards = networks.map((network, index) => {
    if (picked?.kind === "part" && picked.index !== index) return "";
    const plan = inTime.filter(([operation]) => shop.operations[operation - 1].part === index);
    const needs = network.needs.length ? ` <span class="soft">needs ${network.needs.map(name).join(", ")}</span>` : "";
    return `<figure><figcaption><b data-part="${index}">${name(shop.parts[index].name)}</b>${needs}</figcaption>
      ${drawing(shop, network, plan, shop.parts[index].colour, scale)}</figure>`;
  });
  fill(element, cards.join(""));
}

/** @param {Shop} shop @param {Network} network @param {Bar[]} plan @param {string} colour @param {number} scale */
function drawing(shop, { nodes, arcs, gates, bands, height }, plan, colour, scale) {
  const xs = [...nodes.map(([, x]) => x - 0.5), ...nodes.map(([, x]) => x + 0.5), ...gates.flatMap(([x]) => [x - 0.15, x + 0.15])];
  const [left, width] = [Math.min(...xs), (Math.max(...xs) - Math.min(...xs)) * COLUMN];
  /** @param {number[]} point */
  const at = ([x, y]) => [(x - left) * COLUMN, y];
  const places = new Map(nodes.map(([operation, ...point]) => [operation, at(point)]));
  const machineOf = new Map(plan.map(([operation, machine]) => [operation, shop.machines[machine].name]));
  const ways = bands.map(({ box, name, operations }) => {
    const [[x, y], [right, bottom]] = [at(box), at(box.slice(2))];
    return `<g class="${operations.some((operation) => machineOf.has(operation)) ? "way on" : "way"}">
      <rect x="${x}" y="${y}" width="${right - x}" height="${bottom - y}" rx="6"/>
      <text x="${x + 6}" y="${y + 15}">${shortened(name, Math.floor((right - x) / 7))}<title>${text(name)}</title></text></g>`;
  });
  const steps = plan.slice(1).map(([operation], index) => arrow([plan[index][0], operation].map((one) => places.get(one) ?? [0, 0]), "plan"));
  const dots = [...places].map(([operation, [x, y]]) => {
    const machine = machineOf.get(operation);
    return `<g class="node ${machine === undefined ? "skipped" : ""}" data-op="${operation}" transform="translate(${x} ${y})">
      <circle r="${RADIUS}" fill="${colour}"/><text class="number" dy=".35em">${operation}</text>
      <text class="halo" y="29">${shortened(shop.operations[operation - 1].name, machine ? 8 : LETTERS)} <tspan>${shortened(machine ?? "", 8)}</tspan></text>
      <title>${text(shop.operations[operation - 1].name)}${machine === undefined ? "" : ` on ${text(machine)}`}</title></g>`;
  });
  const forks = gates.map((point) => `<path class="gate" transform="translate(${at(point)})" d="M-7 0 0-7 7 0 0 7z"/>`);
  return `<svg viewBox="0 0 ${width} ${height}" width="${width * scale}" height="${height * scale}">
    ${[...ways, ...steps, ...arcs.map((points) => arrow(points.map(at), "arc")), ...forks, ...dots].join("")}</svg>`;
}

/** A line through the points that stops short of the last, with a head. @param {number[][]} points @param {string} kind */
export function arrow(points, kind, short = RADIUS + 1) {
  const [[x0, y0], [x, y]] = points.slice(-2);
  const length = Math.hypot(x - x0, y - y0) || 1;
  const head = kind === "arc" ? 8 : 13;
  /** @param {number} back @param {number} aside */
  const from = (back, aside = 0) =>
    [x - ((x - x0) * back + (y - y0) * aside) / length, y - ((y - y0) * back - (x - x0) * aside) / length].map((n) => n.toFixed(1));
  const tip = Math.min(short, length / 2);
  return `<g class="${kind}"><path d="M${[...points.slice(0, -1), from(tip + head - 1)].join("L")}"/>
    <polygon points="${from(tip)} ${from(tip + head, head / 2)} ${from(tip + head, -head / 2)}"/></g>`;
}
