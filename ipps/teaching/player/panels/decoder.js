// The decoder's buttons, and the operations that are ready at its current step.

import { fill, find, make, phrase } from "../dom.js";

/** @import {Player} from "../player.js" */
/** @import {Panel} from "../types.js" */

/** @param {Player} player @returns {Panel} */
export function decoder(player) {
  const element = make(`<section data-panel="decoder" aria-label="Decoder">
    <div class="transport">
      <button type="button" data-command="decode" data-value="-1" title="Shift+←">Take back</button>
      <button type="button" class="next" data-command="decode" data-value="1" title="Shift+→">Place next</button>
      <div class="scrubber"><input type="range" data-command="place" aria-label="Operations placed" min="1"></div>
      <span class="soft count"></span>
    </div><div class="waiting"></div></section>`);
  return {
    element,
    draw({ decoder, solution }) {
      if (!decoder) return;
      const { step, placed, total } = decoder;
      const ready = step.ready.map((operation, rank) =>
        `<span class="${rank ? "" : "first"}">${phrase(player.header.shop, [operation])}
        <span class="tag">priority ${solution.rows?.priorities[operation - 1]}</span></span>`,
      );
      const more = step.count > ready.length ? `<span class="soft">and ${step.count - ready.length} more</span>` : "";
      fill(find(element, ".waiting"), `<b>Ready:</b> ${ready.join(" ")} ${more}`);
      fill(find(element, ".count"), `${placed} of ${total} placed`);
      find(element, '[data-value="-1"]').ariaDisabled = String(placed === 1);
      find(element, '[data-value="1"]').ariaDisabled = String(placed === total);
      Object.assign(find(element, "input"), { max: total, value: placed }).style.setProperty("--at", String((placed - 1) / (total - 1 || 1)));
    },
  };
}
