// The loop's pseudo-code, with the line that is at work.

import { box, fill, find, text } from "../dom.js";

/** @import {Player} from "../player.js" */
/** @import {Panel} from "../types.js" */

/** @param {Player} player @returns {Panel} */
export function code(player) {
  const element = box("code", "Pseudo-code", '<ol class="list"></ol>');
  return {
    element,
    draw({ frame, lines }) {
      const items = (player.header.code?.[frame.code?.name ?? ""] ?? []).map(
        (line, index) => `<li ${lines.includes(index + 1) ? 'aria-current="step"' : ""}>${text(line)}</li>`,
      );
      const list = find(element, "ol");
      if (fill(list, items.join(""))) list.scrollTop = (find(list, "[aria-current]")?.offsetTop ?? 0) - list.clientHeight / 2;
    },
  };
}
