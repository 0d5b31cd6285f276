// One frame on a phone, drawn by the player's own panels.

import { fill, find, make } from "../../../teaching/player/dom.js";
import { aspiration } from "../../../teaching/player/panels/aspiration.js";
import { candidates } from "../../../teaching/player/panels/candidates.js";
import { Editor } from "../../../teaching/player/panels/editor.js";
import { tabuList } from "../../../teaching/player/panels/tabu-list.js";

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Frame, Shop, ViewState} from "../../../teaching/player/types.js" */

const EM = 16;
const [ROW, MOST_ROWS] = [2.3, 6]; // in em

export class Step {
  /** In a contest, `report` gets each bar that is dropped. @param {Shop} shop @param {(what: string) => void} report */
  constructor(shop, report) {
    this.element = make(`<div class="player" data-size="phone"><h1></h1><p class="story"></p>
      <section class="box" data-panel="gantt" aria-label="Schedule"></section><div class="middle"></div></div>`);
    // The panels use no more of a player than this.
    const player = /** @type {Player} */ (/** @type {unknown} */ ({ header: { shop }, root: this.element, modes: { preview: null } }));
    this.editor = new Editor(shop, report);
    this.panels = { candidates: candidates(player), tabu: tabuList(player), level: aspiration() };
    find(this.element, ".middle").append(...Object.values(this.panels).map(({ element }) => element));
    const chart = find(this.element, "[data-panel=gantt]");
    chart.append(this.editor.element);
    chart.style.height = `${2.6 + ROW * Math.min(shop.machines.length, MOST_ROWS)}em`;
  }

  /** @param {Frame} frame */
  draw(frame) {
    const state = { frame, solution: frame, memory: frame, phase: 0, asking: false, forward: false };
    const viewState = /** @type {ViewState} */ (state);
    fill(find(this.element, "h1"), frame.where ? `${frame.where} · iteration ${frame.iteration}` : "");
    fill(find(this.element, ".story"), frame.story ?? "");
    this.editor.draw(frame, EM);
    for (const [part, panel] of Object.entries(this.panels)) {
      panel.element.hidden = !(part in frame);
      if (part in frame) panel.draw(viewState);
    }
  }
}
