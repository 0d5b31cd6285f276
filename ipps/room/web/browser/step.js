// One frame on a phone, drawn by the player's own panels.

import { fill, find, make } from "../../../teaching/player/dom.js";
import { aspiration } from "../../../teaching/player/panels/aspiration.js";
import { candidates } from "../../../teaching/player/panels/candidates.js";
import { Lanes } from "../../../teaching/player/panels/lanes.js";
import { PLANS } from "../../../teaching/player/panels/pieces.js";
import { tabuList } from "../../../teaching/player/panels/tabu-list.js";

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Frame, Shop, ViewState} from "../../../teaching/player/types.js" */

const EM = 16;
const [ROW, MOST_ROWS] = [2.1, 12]; // in em

export class Step {
  /** @param {Shop} shop */
  constructor(shop) {
    this.shop = shop;
    this.element = make(`<div class="player" data-size="phone"><h1></h1><p class="story"></p>
      <section class="box" data-panel="gantt" aria-label="Schedule"></section><div class="middle"></div></div>`);
    // The panels use no more of a player than this.
    const player = /** @type {Player} */ (/** @type {unknown} */ ({ header: { shop }, root: this.element, modes: { preview: null } }));
    this.lanes = new Lanes(shop);
    this.panels = { candidates: candidates(player), tabu: tabuList(player), level: aspiration() };
    find(this.element, ".middle").append(...Object.values(this.panels).map(({ element }) => element));
    const chart = find(this.element, "[data-panel=gantt]");
    chart.append(this.lanes.element);
    chart.style.height = `${2.6 + ROW * Math.min(shop.machines.length, MOST_ROWS / 2)}em`;
  }

  /** @param {Frame} frame */
  draw(frame) {
    const state = { frame, solution: frame, memory: frame, phase: 0, asking: false, forward: false };
    const viewState = /** @type {ViewState} */ (state);
    fill(find(this.element, "h1"), frame.where ? `${frame.where} · iteration ${frame.iteration}` : "");
    fill(find(this.element, ".story"), frame.story ?? "");
    this.lanes.draw((PLANS[frame.view] ?? PLANS.machines)(this.shop, viewState), null, EM);
    for (const [part, panel] of Object.entries(this.panels)) {
      panel.element.hidden = !(part in frame);
      if (part in frame) panel.draw(viewState);
    }
  }
}
