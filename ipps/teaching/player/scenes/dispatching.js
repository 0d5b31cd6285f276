// A dispatching rule: the clock, and the waiting operations with their rule values.

import { arrive, box, fill, find, text } from "../dom.js";
import { candidates } from "../panels/candidates.js";
import { moment } from "../times.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, Scene, Shop} from "../types.js" */

/** @param {Shop} shop @returns {Panel} */
function clock(shop) {
  const element = box("clock", "Clock", '<p class="time"></p><dl></dl>');
  const time = find(element, ".time");
  time.classList.toggle("worded", Boolean(shop.clock));
  return {
    element,
    draw({ frame, forward }) {
      if (!frame.clock) return;
      if (fill(time, text(moment(shop, frame.clock.time))) && forward) arrive(time, { translate: "0 40%", opacity: 0 });
      fill(find(element, "dl"), frame.clock.facts.map(([label, fact]) => `<dt>${text(label)}</dt><dd>${text(fact)}</dd>`).join(""));
    },
  };
}

/** @param {Player} player @returns {Scene} */
export const dispatching = (player) => ({
  middle: { clock: clock(player.header.shop), candidates: candidates(player) },
  views: ["machines", "parts", "plans", "loads"],
  extras: [],
  jumps: false,
});
