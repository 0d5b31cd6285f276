// The candidates of an iteration. The best stands first, and the taken one never scrolls away.

import { arrive, box, fill, find, phrase, text } from "../dom.js";
import { LongList } from "./long-list.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, ViewState} from "../types.js" */

const [DRAW, VALUE, SET_ASIDE, CHOOSE] = [1, 2, 3, 4];
const MOST_ROWS = 500;
const MOST_GLIDING = 30;
/** @type {Record<string, string>} */
const STATUS = {
  admissible: '<span class="tag plain">admissible</span>',
  tabu: '<span class="tag red">✕ tabu</span>',
  aspirated: '<span class="tag amber">★ aspirated</span>',
  better: '<span class="tag green">↘ better</span>',
  worse: '<span class="tag red">↗ worse</span>',
  same: '<span class="tag">→ the same</span>',
};

/** @param {Player} player @returns {Panel} */
export function candidates(player) {
  const element = box("candidates", "Candidates", '<div class="list"></div>');
  const list = find(element, ".list");
  const long = new LongList(list);
  let shown = "";
  /** @type {object | undefined} */
  let shownFrame;

  /** @param {ViewState} viewState @param {number[]} order */
  function showRows({ frame, phase, asking, answer }, order) {
    const { columns, rows, chosen, empty } = frame.candidates;
    const reached = asking ? VALUE : phase || CHOOSE;
    const opens = Boolean(frame.into) && !asking;
    const body = order.map((index, rank) => {
      const [move, cells, status] = rows[index];
      const taken = reached >= CHOOSE && index === chosen;
      const verdict = [
        reached >= SET_ASIDE ? (STATUS[status] ?? "") : "",
        taken ? '<b class="tick">✓<span> taken</span></b>' : "",
        index === answer && !taken ? '<span class="tag blue">your pick</span>' : "",
        asking ? '<span class="link">choose</span>' : "",
      ];
      const open = `<button type="button" tabindex="-1" data-command="into" data-value="${index}" aria-label="Inner loop" title="Open its inner loop"><span class="from-medium">inner</span> ›</button>`;
      const look = `${taken ? "chosen" : ""} ${reached >= SET_ASIDE && status === "tabu" ? "barred" : ""}`;
      return `<tr class="${look}" data-pick="${index}" tabindex="${rank ? -1 : 0}">
        <td class="what">${phrase(player.header.shop, move)}</td>
        ${cells.map((cell) => `<td class="value">${reached >= VALUE ? text(cell) : "…"}</td>`).join("")}
        <td class="verdict">${verdict.join(" ")}</td>${opens ? `<td class="open">${open}</td>` : ""}</tr>`;
    });
    const [move, ...values] = columns.map(text);
    const head = `<th class="what">${move}</th>
      ${values.map((column) => `<th class="value">${column}</th>`).join("")}<th class="verdict"></th>${opens ? "<th></th>" : ""}`;
    long.show(head, body, `<p class="soft">${text(empty)}</p>`, reached >= CHOOSE ? order.indexOf(chosen ?? -1) : -1);
  }

  /** @param {ViewState} viewState */
  function draw(viewState) {
    const { frame, phase, asking, answer, forward } = viewState;
    const { title = "Candidates", rows, ranking, chosen } = frame.candidates;
    const state = [phase, asking, answer].join();
    if (frame !== shownFrame || state !== shown) {
      [shownFrame, shown] = [frame, state];
      const ranked = !asking && phase !== DRAW;
      const order = ranked ? ranking.filter((index, rank) => rank < MOST_ROWS || index === chosen) : ranking.toSorted((a, b) => a - b);
      const focused = list.contains(document.activeElement);
      const count = order.length < rows.length ? `${order.length} of ${rows.length}` : rows.length;
      fill(find(element, "header b"), text(title));
      fill(find(element, ".aside"), rows.length ? `${count}, ${ranked ? "best first" : "as drawn"}` : "");
      showRows(viewState, order);
      if (focused) player.root.focus({ preventScroll: true });
      if (forward && phase === VALUE && order.length <= MOST_GLIDING) {
        long.complete();
        const drawn = order.toSorted((a, b) => a - b);
        list.querySelectorAll("tbody tr").forEach((row, rank) => arrive(row, { translate: `0 ${100 * (drawn.indexOf(order[rank]) - rank)}%` }, { duration: 700 }));
      }
    }
    list.querySelector(".previewed")?.classList.remove("previewed");
    list.querySelector(`[data-pick="${player.modes.preview}"]`)?.classList.add("previewed");
  }
  return { element, draw };
}
