// The tabu list, newest first. A new entry slides in at the top while the oldest drops off.

import { arrive, box, fill, find, phrase, text } from "../dom.js";
import { LongList } from "./long-list.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, ViewState} from "../types.js" */

/** @param {Player} player @returns {Panel} */
export function tabuList(player) {
  const element = box("tabu-list", "Tabu list", '<div class="list"></div><footer></footer>');
  const [list, footer] = [find(element, ".list"), find(element, "footer")];
  const long = new LongList(list);

  /** @param {ViewState} viewState */
  function draw({ frame, memory, forward }) {
    if (!memory.tabu) return;
    const { shop } = player.header;
    const { count, entries, freed, empty } = memory.tabu;
    const current = memory === frame; // Otherwise this is the list that the iteration starts with.
    const isNew = (/** @type {string} */ remark) => current && ["new", "renewed"].includes(remark);
    const rows = entries.map(([move, stays, remark]) => {
      const look = isNew(remark) ? "entered" : remark === "older" ? "older" : "";
      const said = look ? `<span class="tag ${isNew(remark) ? "blue" : "plain"} ${remark}">${text(remark)}</span>` : "";
      return `<tr class="${look}"><td class="what">${phrase(shop, move)}</td><td class="verdict">${said}</td><td class="stays">${stays}</td></tr>`;
    });
    const head = `<th class="what" colspan="2">${current ? "After" : "Before"} the move</th><th class="stays" title="For so many more iterations">Stays</th>`;
    const changed = long.show(head, rows, `<p class="soft">${text(empty)}</p>`);
    const more = freed.length > 1 ? ` and ${freed.length - 1} more` : "";
    const left = freed.length ? `${phrase(shop, freed[0])} <span>${more} ${more ? "were" : "was"} tabu, now free</span>` : "";
    fill(find(element, ".aside"), text(count));
    fill(footer, current && left ? `<div>${left}</div>` : "");
    if (!(forward && current && changed)) return;
    const added = list.querySelectorAll(".entered");
    for (const row of list.querySelectorAll("tbody tr")) {
      arrive(row, row.matches(".entered") ? { translate: "-100% 0", opacity: 0 } : { translate: `0 ${-100 * added.length}%` });
    }
    arrive(footer.firstElementChild, { translate: "0 -150%", opacity: 0.2 }, { duration: 600, easing: "ease-in" });
  }
  return { element, draw };
}
