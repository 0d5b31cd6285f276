// The Gantt chart's box: its tabs, its legend and search, and the view that is chosen.

import { fill, find, make, name, phrase } from "../dom.js";
import { moment } from "../times.js";
import { Lanes } from "./lanes.js";
import { drawNetworks } from "./networks.js";
import { PLANS } from "./pieces.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, Pick, Shop, ViewState} from "../types.js" */

/** @type {Record<string, string>} */
const LABELS = {
  machines: "Gantt by machine",
  parts: "Gantt by part",
  plans: "Plans and routes",
  loads: "Machine loads",
  decoder: "Decoder",
  rows: "Two rows",
  code: "Pseudo-code",
  convergence: "Convergence",
};
/** @type {Record<string, number>} */
const MOST_IN_LEGEND = { phone: 6, narrow: 5, medium: 8, large: 10 };

/** @param {Player} player @param {string[]} views @param {string[]} extras @returns {Panel & {bar: HTMLElement}} */
export function picture(player, views, extras) {
  const { shop } = player.header;
  const tabs = views.map((view) => `<button type="button" role="radio" data-command="view" data-value="${view}">${LABELS[view]}</button>`);
  const toggles = extras.map((extra) => `<button type="button" data-command="extra" data-value="${extra}">${LABELS[extra]}</button>`);
  const bar = make(`<div class="tabs"><div role="radiogroup" aria-label="Chart">${tabs.join("")}</div><div class="extras">${toggles.join("")}</div></div>`);
  const element = make(`<section class="box" data-panel="gantt" aria-label="Schedule">
    <div class="networks" tabindex="0" hidden></div>
    <footer><div class="key"></div><input type="search" placeholder="Find part, machine" aria-label="Find a part or machine"></footer></section>`);
  const lanes = new Lanes(shop);
  const networks = find(element, ".networks");
  const search = /** @type {HTMLInputElement} */ (find(element, "input"));
  networks.before(lanes.element);
  search.oninput = () => {
    player.modes.picked = lookUp(shop, search.value);
    player.update();
  };
  search.onkeydown = ({ key }) => void (key === "Enter" && player.root.focus({ preventScroll: true }));

  /** @param {ViewState} viewState */
  function draw(viewState) {
    const { picked } = player.modes;
    for (const tab of bar.querySelectorAll("[role=radio]")) tab.ariaChecked = String(tab.getAttribute("data-value") === viewState.view);
    for (const toggle of bar.querySelectorAll(".extras button")) toggle.ariaPressed = String(player.screen.shows(toggle.getAttribute("data-value") ?? ""));
    if (document.activeElement !== search) search.value = picked ? shop[`${picked.kind}s`][picked.index].name : "";
    element.classList.toggle("previewing", Boolean(viewState.preview));
    fill(find(element, ".key"), legend(player, viewState));
    [lanes.element.hidden, networks.hidden] = [Boolean(viewState.networks), !viewState.networks];
    const em = parseFloat(player.root.style.fontSize);
    if (viewState.networks) drawNetworks(networks, shop, viewState, picked, em);
    else lanes.draw((PLANS[viewState.view] ?? PLANS.machines)(shop, viewState), picked, em);
  }
  return { element, bar, draw };
}

/** An exact name wins, then one that starts so, then one that contains it. @param {Shop} shop @param {string} typed @returns {Pick | null} */
function lookUp(shop, typed) {
  const words = typed.trim().toLowerCase();
  /** @type {((name: string) => boolean)[]} */
  const tests = [(name) => name === words, (name) => name.startsWith(words), (name) => name.includes(words)];
  for (const test of words ? tests : []) {
    for (const kind of /** @type {const} */ (["part", "machine"])) {
      const index = shop[`${kind}s`].findIndex((one) => test(one.name.toLowerCase()));
      if (index >= 0) return { kind, index };
    }
  }
  return null;
}

/** @param {Player} player @param {ViewState} viewState */
function legend({ header: { shop }, modes: { picked }, screen }, { frame, solution, preview, view, decoder }) {
  if (preview) return `<b class="tag blue">Preview</b> ${phrase(shop, frame.candidates.rows[preview.candidate][0])} <span>ends at <b>${moment(shop, preview.picture.end)}</b></span>`;
  const few = shop.parts.length <= MOST_IN_LEGEND[screen.size];
  const parts = shop.parts.flatMap((part, index) => {
    const on = picked?.kind === "part" && picked.index === index;
    return few || on ? [`<button type="button" data-part="${index}" aria-pressed="${on}"><i style="background:${part.colour}"></i>${name(part.name)}</button>`] : [];
  });
  const { bars, critical, journeys } = solution.picture;
  const timed = view === "machines" || view === "parts";
  const entries = [
    ["ring", decoder ? "Just placed" : solution === frame && !frame.ahead && frame.moved.length && view !== "plans" && (frame.clock ? "Just placed" : "Moved")],
    ["critical", timed && critical.length && "Critical path"],
    ["hatch", view !== "plans" && view !== "parts" && bars.some((bar) => bar[4]) && "Set-up"],
    ["down", (view === "machines" || decoder) && shop.machines.some(({ down, cycle }) => down ?? cycle) && "Down"],
    ["journey", (timed || decoder) && journeys && "Travel"],
    ["use all", (timed || decoder) && shop.resources?.some(({ capacity }) => capacity > 1) && "All in use"],
    ["transport-leg", view === "parts" && shop.machines.some((machine) => machine.transport) && "Transport"],
    ["due", view === "parts" && shop.parts.some((part) => part.due !== null) && "Due"],
    ["plan", view === "plans" && "Chosen plan"],
    ["arc", view === "plans" && "Must come before"],
  ];
  const hint = parts.length ? "" : '<span class="soft">Click a bar to pick out its part</span>';
  const decided = frame.ahead || frame.candidates.chosen !== null;
  const when = `${solution === frame && !frame.ahead ? "After" : "Before"} the ${frame.clock ? "decision" : "move"}`;
  return (decided && !decoder ? `<b>${when}</b>` : "") + parts.join("") + entries.map(([kind, label]) => (label ? `<span><i class="${kind}"></i>${label}</span>` : "")).join("") + hint;
}
