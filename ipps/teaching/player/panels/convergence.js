// The value and the best value, iteration by iteration, up to the one on show.

import { box, clamp, figure, fill, find, text, ticks } from "../dom.js";
import { EVENTS } from "../keys.js";

/** @import {Player} from "../player.js" */
/** @import {Panel, ViewState} from "../types.js" */

const MOST_DOTS = 80;

/** @param {Player} player @returns {Panel} */
export function convergence(player) {
  const element = box("convergence", "Convergence", '<div class="plot"></div><footer class="key"></footer>');
  const plot = find(element, ".plot");

  /** @param {ViewState} viewState */
  function draw({ track, index, frame, solution, levels: known }) {
    const { look, modes } = player;
    const place = track.stages.findLastIndex(({ first }) => first <= index);
    const { first, measure, bounded } = track.stages[place];
    const after = track.stages[place + 1]?.first ?? track.known;
    const now = index - first - Number(solution !== frame);
    const [values, bests] = [track.values.slice(first, after), track.bests.slice(first, after)];
    const levels = Object.entries(bounded ? known : {});
    const other = look.other?.values ?? [];
    const upTo = look.other ? values.length : now + 1;
    const again = track.again.map((at) => at - first).filter((at) => at >= 0 && at < upTo);
    const aspirated = [...values.keys()].filter((at) => at < upTo && track.events[first + at] & EVENTS.aspiration);

    const seeks = bounded && look.tools?.includes("optimum") && !("Optimum" in known);
    fill(find(element, "header b"), text(measure));
    fill(find(element, ".aside"), seeks ? '<button type="button" class="link" data-command="optimum">Find the optimum</button>' : "by iteration");
    const entries = [
      ["current", look.name ?? "Current"],
      look.other ? ["other", look.other.name] : ["best", "Best so far"],
      aspirated.length && ["star", "Aspiration"],
      again.length && ["again", "Visited before"],
    ];
    fill(find(element, ".key"), entries.map((entry) => (entry ? `<span><i class="${entry[0]}"></i>${text(entry[1])}</span>` : "")).join(""));

    // A random first solution can be so poor that it would flatten all the rest.
    const seen = [...(modes.predict ? values.slice(0, upTo) : values).slice(1), ...other.slice(1), ...levels.map(([, level]) => level)];
    const [least, most] = [Math.min(values[0], ...seen), Math.max(bests[now], ...seen)];
    const top = values[0] - most > 3 * (most - least) && now > 0 ? most : Math.max(most, values[0]);
    const pad = 0.1 * (top - least) || 1;
    const [low, high, last] = [least - pad, top + pad, Math.max(1, values.length - 1, other.length - 1)];
    const { clientWidth: width, clientHeight: height } = plot;
    const em = parseFloat(player.root.style.fontSize);
    const marks = ticks(low, high, height / (2.4 * em), [...values, ...seen].every(Number.isInteger) ? 1 : 0);
    const margin = em * (0.6 + 0.52 * Math.max(1, ...marks.map((mark) => figure(mark).length)));
    const x = (/** @type {number} */ at) => (margin + 0.4 * em + ((width - margin - 1.2 * em) * at) / last).toFixed(1);
    const y = (/** @type {number} */ value) => clamp(((height - 1.3 * em) * (high - value)) / (high - low), -height, height).toFixed(1);
    const line = (/** @type {number[]} */ series) => series.map((value, at) => `${at ? "L" : "M"}${x(at)} ${y(value)}`).join("");
    const stairs = bests.slice(0, upTo).map((value, at) => (at ? `H${x(at)}V${y(value)}` : `M${x(0)} ${y(value)}`));
    /** @param {string} kind @param {number} radius */
    const dot = (kind, radius) => (/** @type {number} */ at) => `<circle class="${kind}" cx="${x(at)}" cy="${y(values[at])}" r="${radius * em}"/>`;
    const few = values.length <= MOST_DOTS;
    const [markAt, markName] = look.mark ?? [];
    fill(
      plot,
      `<svg width="${width}" height="${height}" role="img" aria-label="${text(measure)} by iteration">
      ${marks.map((mark) => `<path class="grid" d="M${margin} ${y(mark)}H${width}"/><text x="${margin - 0.3 * em}" y="${y(mark)}" dy=".35em" text-anchor="end">${figure(mark)}</text>`).join("")}
      ${ticks(0, last, width / (3.5 * em), 1).map((at) => `<text x="${x(at)}" y="${height - 0.25 * em}" text-anchor="middle">${at}</text>`).join("")}
      ${levels.map(([label, level], rank) => `<path class="bound" d="M${margin} ${y(level)}H${width}"/><text class="halo" x="${rank ? width - 4 : margin + 4}" y="${y(level)}" dy="-.3em" text-anchor="${rank ? "end" : "start"}">${text(label)} ${figure(level)}</text>`).join("")}
      ${markAt === undefined ? "" : `<path class="bound" d="M${x(markAt)} 0V${height - 1.3 * em}"/><text class="halo" x="${x(markAt)}" dx=".3em" y="1em">${text(markName ?? "")}</text>`}
      ${look.other ? `<path class="other" d="${line(other)}"/>` : `<path class="best" d="${stairs.join("")}"/>`}
      <path class="current" d="${line(values.slice(0, upTo))}"/>
      ${few ? [...values.slice(0, upTo).keys()].map(dot("dot", 0.18)).join("") : ""}
      ${again.slice(-MOST_DOTS).map(dot("again", few ? 0.48 : 0.25)).join("")}
      ${dot("now", 0.36)(now)}
      ${aspirated.map((at) => `<text class="star" x="${x(at)}" y="${y(values[at])}" dy=".35em" text-anchor="middle">★</text>`).join("")}
      </svg>`,
    );
  }
  return { element, draw };
}
