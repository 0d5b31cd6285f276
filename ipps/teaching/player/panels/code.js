// The loop's pseudo-code, with the line that is at work.

import { box, fill, find, make, text } from "../dom.js";

/** @import {Player} from "../player.js" */
/** @import {Panel} from "../types.js" */

/** @param {Player} player @returns {Panel} */
export function code(player) {
  const element = box("code", "Pseudo-code", '<ol class="list"></ol>');
  if (player.look.tools?.includes("source") && !player.header.code?.critical) {
    fill(find(element, ".aside"), '<button type="button" class="link" data-command="source">Read it in Python</button>');
  }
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

/** @param {HTMLElement} root @param {string} source */
export function showSource(root, source) {
  const dialog = /** @type {HTMLDialogElement} */ (make(`<dialog class="source" aria-label="The search in Python">
    <form method="dialog"><b>ipps/search/two_loop/readable.py</b><button class="link">Close</button></form>
    <pre tabindex="0">${text(source)}</pre></dialog>`));
  dialog.onclose = () => dialog.remove();
  root.append(dialog);
  dialog.showModal();
}
