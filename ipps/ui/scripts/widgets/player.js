// The player's mount on a Streamlit page: it loads the player, and carries its requests and answers.

import { mainBlock } from "../streamlit/page.js";
import { loadStyles, served } from "./loading.js";

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Host, Opening} from "../../../teaching/player/types.js" */
/** @typedef {Opening & {files: {folder: string, names: string[]}, follows?: boolean}} Answer */
/** @typedef {{serial?: string, shape?: string, player?: Player, send: (request: object) => void}} Mount */

const LONGEST_HOLD = 10_000; // milliseconds
/** @type {WeakMap<Element, Mount>} */
const mounts = new WeakMap();
/** @type {Promise<{Player: typeof Player}> | undefined} */
let loading;
/** @type {Player | undefined} */
let latest;

/** The player on the page, if there is one. */
export const currentPlayer = () => (latest?.root.isConnected ? latest : undefined);

/** @param {Answer["files"]} files */
function load({ folder, names }) {
  const base = served(folder);
  const styles = loadStyles(base, names);
  for (const name of names.filter((name) => name.endsWith(".js") && name !== "offline.js")) {
    document.head.append(Object.assign(document.createElement("link"), { rel: "modulepreload", href: new URL(name, base) }));
  }
  return styles.then(() => import(new URL("player.js", base).href));
}

/** @param {Mount} mount @param {boolean} follows whether the address and the visitor's place follow it @returns {Host} */
function hostOf(mount, follows) {
  return {
    page: mainBlock(),
    ask: (request) => mount.send({ ...request, run: mount.player?.run }),
    moved([track, index], { predict, view }, push) {
      const [step, candidate] = track === "run" ? [index, null] : track.split(".").map(Number);
      const place = { step, candidate, inner: candidate === null ? 0 : index };
      const detail = { placed: mount.player?.placed, ...place, view: { predict: predict ? "1" : null, view }, push };
      if (follows) document.dispatchEvent(new CustomEvent("ipps:moved", { detail }));
    },
  };
}

/** @param {HTMLElement} parent @param {Mount} mount @param {Answer} answer */
async function take(parent, mount, answer) {
  if (answer.files) loading ??= load(answer.files);
  const module = await loading?.catch(() => void (loading = undefined));
  if (!parent.isConnected) return;
  if (!answer.header) return mount.player && mount.player.run === answer.run ? mount.player.receive(answer) : mount.send({});
  if (!module) return parent.replaceChildren("The player could not be loaded. Please reload the page.");

  const { scene, shop, details } = answer.header;
  const { small, plain, panels, view, tools } = answer.look ?? {};
  const shape = JSON.stringify([scene, shop, details, small, plain, panels, view, tools]);
  if (shape !== mount.shape || !mount.player) {
    mount.player?.close();
    const root = parent.querySelector(":scope > .player") ?? parent.appendChild(document.createElement("div"));
    mount.player = new module.Player(/** @type {HTMLElement} */ (root), hostOf(mount, Boolean(answer.follows)), answer);
    mount.shape = shape;
  }
  (latest = mount.player).open(answer);
}

/** @param {Component<{serial: string, json: string}>} component */
export default function ({ data, parentElement, setTriggerValue }) {
  // A request names the page on show, so it would call off the one that Back has just asked for.
  const send = (/** @type {object} */ request, until = performance.now() + LONGEST_HOLD) => {
    if (!parentElement.isConnected) return;
    const held = document.documentElement.hasAttribute("data-travelling") && performance.now() < until;
    if (held) setTimeout(send, 50, request, until);
    else setTriggerValue("ask", request);
  };
  const mount = Object.assign(mounts.get(parentElement) ?? {}, { send });
  mounts.set(parentElement, mount);
  /** @type {Mount} */
  const taken = mount;
  if (taken.serial !== data.serial) take(parentElement, taken, JSON.parse(data.json));
  taken.serial = data.serial;
  // Streamlit also calls this when new data overtakes the old, with the player still on the page.
  return () => setTimeout(() => parentElement.isConnected || taken.player?.close());
}
