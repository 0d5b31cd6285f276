// The aspiration level as a line, with the candidates' values above and below it.

import { arrive, box, fill, find, text } from "../dom.js";

/** @import {Level, Panel, ViewState} from "../types.js" */

const MOST_DOTS = 24;
const RESTING = 27; // percent from the left, where the value stands before a move
const [DRAW, SET_ASIDE] = [1, 3];

/** @returns {Panel} */
export function aspiration() {
  const element = box("aspiration", "Aspiration level", '<div class="gauge" aria-hidden="true"></div><footer></footer>');
  const gauge = find(element, ".gauge");

  /** @param {ViewState} viewState */
  function draw(viewState) {
    const { frame, solution, memory, forward, phase } = viewState;
    if (!(frame.level && solution.level && memory.level)) return;
    const { title, measure, levelWas, valueWas } = frame.level;
    const [{ value }, { level, stall, limit }] = [solution.level, memory.level];
    const [moved, fell] = [solution === frame, level < levelWas];
    element.classList.toggle("fell", fell);
    fill(find(element, "header b"), text(title));
    fill(find(element, ".aside"), `<big>${level}</big>`);
    const was = moved && valueWas !== value ? `<span class="soft">was ${valueWas}</span>` : "";
    const idle = `<b>${stall}</b>${limit ? `<span class="soft">of ${limit}</span>` : ""}`;
    const hint = `Iterations in a row with no new best${limit ? `. The loop ends at ${limit}.` : ""}`;
    fill(
      find(element, "footer"),
      `<div><span class="label">${text(measure)}</span> <b>${value}</b> ${was}</div>
      <div title="${hint}" style="--share:${limit ? stall / limit : 0}"><span class="label">No new best for</span> ${idle}</div>`,
    );

    const { height, above, dots, axis, left } = scatter(viewState, frame.level);
    const star = moved && frame.level.aspirated;
    const changed = fill(
      gauge,
      `<div class="under" style="top:${height(level)}"></div>${axis}
      ${fell ? `<div class="line former" style="top:${height(levelWas)}"><span>↓ from ${levelWas}</span></div>` : ""}
      <div class="line level" style="top:${height(level)}"><span>${level}</span></div>${dots}
      <div class="current ${star ? "star" : ""}" style="top:${height(value)};left:${moved ? left : RESTING}%">${star ? "★ " : ""}${value}</div>`,
    );
    if (!(changed && forward && moved)) return;
    // First the value passes under the line, and only then does the line fall.
    const from = `translate(${RESTING - left}cqw, ${above(valueWas, value)})`;
    if (memory !== frame || !phase) arrive(find(gauge, ".current"), { transform: from }, { duration: 650 });
    if (fell) {
      const delay = phase ? 0 : 850;
      for (const part of gauge.querySelectorAll(".under, .level")) arrive(part, { transform: `translateY(${above(levelWas, level)})` }, { delay, duration: 550 });
      arrive(find(gauge, ".level span"), { opacity: 0 }, { delay, duration: 550 });
    }
  }
  return { element, draw };
}

/** The best candidates as dots, and the scale that holds them. @param {ViewState} viewState @param {Level} level */
function scatter({ frame, phase, asking }, { value, valueWas, level, levelWas }) {
  const { rows, ranking, chosen } = frame.candidates;
  const best = ranking.filter((index, rank) => rank < MOST_DOTS || index === chosen).sort((a, b) => a - b);
  const valueOf = (/** @type {number} */ index) => Number(rows[index][1][0]);
  const values = [value, valueWas, level, levelWas, ...best.map(valueOf).filter(Number.isFinite)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const depth = (/** @type {number} */ at) => (high > low ? (high - at) / (high - low) : 0.5);
  const height = (/** @type {number} */ at) => `calc(1.15em + (100% - 2.2em) * ${depth(at).toFixed(3)})`;
  /** @param {number} at @param {number} other */
  const above = (at, other) => `calc((100cqh - 2.2em) * ${(depth(at) - depth(other)).toFixed(3)})`;
  const left = (/** @type {number} */ index) => 32 + (42 * (best.indexOf(index) + 0.5)) / (best.length || 1);
  const judged = !asking && (!phase || phase >= SET_ASIDE);
  const dots = (phase === DRAW ? [] : best.filter((index) => Number.isFinite(valueOf(index)))).map(
    (index) => `<i class="${judged ? rows[index][2] : ""}" style="top:${height(valueOf(index))};left:${left(index)}%"></i>`,
  );
  const ends = [...new Set([high, low])].map((at) => `<span style="top:${height(at)}">${at}</span>`);
  const axis = `<div class="scale"><em>Value</em>${ends.join("")}</div>`;
  return { height, above, axis, dots: dots.join(""), left: chosen === null ? RESTING : left(chosen) };
}
