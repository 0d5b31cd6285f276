// The player in a file of its own. The run lies beside it, in compressed chunks by track.

import { Player } from "./player.js";
import { RUN, key } from "./frame_cache.js";

/** @import {Opening, Reply, Request, Track} from "./types.js" */

const TRACKS_KEPT = 12;
/** @type {Opening & {chunks: Record<string, string[]>}} */
const opening = JSON.parse(document.getElementById("run")?.textContent ?? "");
/** @type {Map<string, Promise<Record<string, any>>>} */
const unpacked = new Map();

/** @param {string} chunk */
function inflate(chunk) {
  const bytes = Uint8Array.from(atob(chunk), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/** @param {string} track */
function itemsOf(track) {
  const items = unpacked.get(track) ?? Promise.all((opening.chunks[track] ?? []).map(inflate)).then((all) => Object.assign({}, ...all));
  unpacked.set(track, items);
  if (unpacked.size > TRACKS_KEPT) unpacked.delete([...unpacked.keys()].find((name) => name !== RUN) ?? "");
  return items;
}

/** @param {Request} request @returns {Promise<Reply>} */
async function answer({ need, want }) {
  /** @type {Record<string, unknown>} */
  const items = {};
  /** @type {Record<string, Track>} */
  const tracks = {};
  for (const name of [...need, ...want]) {
    const [kind, track, , extra] = name.split(" ");
    const held = await itemsOf(track);
    items[name] = held[name] ?? null;
    if (track === RUN) continue;
    tracks[track] = held[key("track", track, 0)] ?? { known: 0, sure: 0, ended: true };
    // Past its last such event, an inner loop hands a jump on to its step of the run.
    if (kind === "jump") items[name] = (await itemsOf(RUN))[key(kind, RUN, parseInt(track), Number(extra))] ?? null;
  }
  return { items, tracks };
}

const root = document.body.appendChild(document.createElement("main"));
/** @type {Player} */
const player = new Player(root, { ask: (request) => answer(request).then((reply) => player.receive(reply)) }, opening);
player.open(opening);
