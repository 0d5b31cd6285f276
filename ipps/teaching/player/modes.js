// What the visitor has switched on, besides the place. Predictions outlast a change of page.

/** @import {Pick} from "./types.js" */

const STORE = "ipps-predictions";

export class Modes {
  predict = false;
  playing = false;
  seconds = 1.5; // for each step while playing
  /** Null leaves the choice of chart to the frame. @type {string | null} */
  view = null;
  placed = 1; // operations, in the decoder's view
  /** @type {number | null} */
  preview = null;
  /** @type {Pick | null} */
  picked = null;
  /** Those that the visitor has switched; the others follow the screen's size. @type {Record<string, boolean>} */
  extras = {};
  /** @type {Record<string, [candidate: number, right: boolean]>} */
  answers = {};
  #run = "";

  /** @param {string} run */
  recall(run) {
    [this.#run, this.answers] = [run, {}];
    try {
      const kept = JSON.parse(sessionStorage.getItem(STORE) ?? "{}");
      if (run && kept.run === run) this.answers = { ...kept.answers };
    } catch {
      // Without storage the score starts afresh.
    }
  }

  /** @param {string} place @param {number} candidate @param {boolean} right */
  answer(place, candidate, right) {
    this.answers[place] = [candidate, right];
    this.#keep();
  }

  forgetAnswers() {
    this.answers = {};
    this.#keep();
  }

  #keep() {
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ run: this.#run, answers: this.answers }));
    } catch {
      // It is then kept for as long as the page is.
    }
  }
}
