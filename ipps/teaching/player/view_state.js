// From the place, the modes and the frames at hand to what the panels show, and what to ask for.

import { clamp } from "./dom.js";
import { PHASES } from "./navigation.js";
import { RUN, key } from "./frame_cache.js";

/** @import {Player} from "./player.js" */
/** @import {DecoderStep, Frame, Quiz, ViewState} from "./types.js" */

const PHASE_NAMES = ["draw", "value", "set aside", "choose", "remember"];
const [CHOOSE, INNER_FRAMES, INNER_LOOPS] = [4, 3, 4];

/**
 * What to show at a place, or else the keys that are still needed for it.
 * @param {Player} player @param {{track: string, index: number, phase: number}} place @returns {ViewState | string[]}
 */
export function compose({ cache, navigation, modes, levels }, place) {
  const { track: name, index } = place;
  /** @type {string[]} */
  const needed = [];
  /** @param {string} kind */
  const take = (kind, at = index, track = name) => {
    if (!cache.items.has(key(kind, track, at))) needed.push(key(kind, track, at));
    return cache.items.get(key(kind, track, at));
  };
  /** @type {Frame | undefined} */
  const frame = take("frame");
  const track = cache.tracks.get(name);
  if (!frame || !track) return needed;

  const decided = frame.candidates.chosen !== null;
  /** @type {Quiz | undefined} */
  const quiz = modes.predict && decided ? take("quiz") : undefined;
  const answer = quiz && modes.answers[`${name} ${index}`]?.[0];
  const asking = Boolean(quiz) && answer === undefined;
  const phases = place.phase && decided && !quiz ? take("slow") : undefined;
  const before = asking || phases ? take("frame", index - 1) : frame;
  if (needed.length) return needed;
  if (quiz === null || phases === null) navigation.notice = navigation.missing;

  const phase = (place.phase = phases ? place.phase : 0);
  const undecided = asking || (phase > 0 && phase < CHOOSE);
  const solution = undecided ? before : frame;
  const view = modes.view ?? solution.view;
  /** @type {DecoderStep[] | undefined} */
  const steps = view === "decoder" ? take("decoder", index - Number(undecided)) : undefined;
  const networks = view === "plans" ? take("networks", 0, RUN) : undefined;
  if (needed.length) return needed;
  if (steps === null) navigation.notice = navigation.missing;

  let { story } = frame;
  if (phases) story = `${phaseTrail(phase)} ${phases[phase - 1].story}`;
  if (quiz) story = answer === undefined ? quiz.prompt : `${quiz.verdicts[answer]?.[1] ?? ""} ${story}`;
  const placed = (modes.placed = steps ? clamp(modes.placed, 1, steps.length) : modes.placed);
  const decoder = steps ? { step: steps[placed - 1], placed, total: steps.length } : undefined;
  const picture = modes.preview === null ? null : cache.items.get(key("preview", name, index, modes.preview));
  return {
    frame,
    solution,
    memory: asking || (phase > 0 && phase < PHASES) ? before : frame,
    track,
    index,
    phase,
    asking,
    answer,
    forward: false,
    story: decoder ? decoder.step.story : story,
    lines: phases?.[phase - 1].lines ?? (asking ? [] : (frame.code?.lines ?? [])),
    view,
    decoder,
    preview: picture && modes.preview !== null ? { candidate: modes.preview, picture } : undefined,
    networks,
    levels,
  };
}

/** @param {number} phase */
function phaseTrail(phase) {
  const names = PHASE_NAMES.map((name, index) =>
    index + 1 === phase ? `<b>${name}</b>` : `<span aria-hidden="true">${name}</span>`,
  );
  return `<span class="phases">${names.join("")}</span>`;
}

/** The window of frames around the place, and what the next key is likely to need. @param {Player} player */
export function wishes({ cache, navigation, modes, header }) {
  const { track: name, index } = navigation;
  const track = cache.tracks.get(name);
  const last = track?.ended ? track.known - 1 : Infinity;
  const size = header.shop.operations.length;
  const reach = clamp(Math.round(2400 / size), 12, 60);
  /** @param {number} from @param {number} count @param {number} direction */
  const places = (from, count, direction = 1) =>
    Array.from({ length: count }, (_, step) => from + direction * step).filter((at) => at >= 0 && at <= last);
  /** @param {number[]} indices */
  const frames = (indices) => indices.map((at) => key("frame", name, at));
  /** @param {number} at */
  const chosenLoop = (at) => {
    const loop = cache.frame(name, at)?.into;
    return loop ? Array.from({ length: INNER_FRAMES }, (_, inner) => key("frame", loop, inner)) : [];
  };
  const kinds = [modes.predict && "quiz", navigation.slow && "slow", modes.view === "decoder" && "decoder"];
  const details = (/** @type {number} */ at) => kinds.flatMap((kind) => (kind ? [key(kind, name, at)] : []));

  // A small instance's previews come all at once, and a large one's as they are pointed at.
  const ranking = cache.frame(name, index)?.candidates.ranking ?? [];
  const rank = modes.preview === null ? -1 : ranking.indexOf(modes.preview);
  const around = size <= 40 ? 40 : size <= 150 ? 4 : 0;
  const nearby = rank < 0 ? [] : [ranking[rank], ...ranking.slice(Math.max(0, rank - around), rank + around + 1)];
  const previews = nearby.map((candidate) => key("preview", name, index, candidate));
  return {
    soon: [
      ...previews.slice(0, 1),
      ...frames(places(index + 1, reach / 2)),
      ...frames(places(index - 1, reach / 4, -1)),
    ],
    later: [
      ...previews,
      ...places(index + 1, 1).flatMap(details),
      ...places(index, 2).flatMap(chosenLoop),
      ...(name === RUN ? [] : [key("frame", RUN, navigation.step)]),
    ],
    besides: [
      ...frames(places(index + 1, reach)),
      ...places(index + 2, 2).flatMap(details),
      ...places(index, INNER_LOOPS + 1).flatMap(chosenLoop),
      ...frames(places(index - 1, reach / 2, -1)),
      key("frame", name, 0),
      ...frames(track?.ended ? [last] : []),
    ],
  };
}
