// The mount of a Gantt chart that can be edited. It carries each move to the page, and draws the answer.

import { loadStyles, served } from "./loading.js";

/** @import {Editable, Editor} from "../../../teaching/player/panels/editor.js" */
/** @typedef {{editor: Editor, shop: string, redraw: () => void, send: (name: string, value: string) => void, timer: number}} Mount */

const AT_REST = 500; // milliseconds
const [ROW, LEAST_ROW, FRAME] = [54, 32, 44]; // pixels
/** @type {WeakMap<Element, Mount>} */
const mounts = new WeakMap();

/**
 * `unsaved` asks for a message once the visitor pauses, on which the whole page catches up.
 * A chart that `leads` its page is scrolled into view.
 * @param {Component<{player: {folder: string, names: string[]}, shop: string, frame: string, windows: boolean, unsaved: string, leads: boolean, serial: string}>} component
 */
export default async function ({ data, parentElement, setTriggerValue }) {
  const base = served(data.player.folder);
  const [module] = await Promise.all([import(new URL("panels/editor.js", base).href), loadStyles(base, data.player.names)]);
  const mount = mounts.get(parentElement) ?? /** @type {Mount} */ ({});
  mounts.set(parentElement, mount);
  mount.send = setTriggerValue;
  if (mount.shop !== data.shop || !mount.editor.element.isConnected) {
    const report = (/** @type {string} */ what) => (clearTimeout(mount.timer), mount.send("picked", what));
    [mount.editor, mount.shop] = [new module.Editor(JSON.parse(data.shop), report, data.windows), data.shop];
    const root = Object.assign(document.createElement("div"), { className: "player editor", innerHTML: '<section class="box" data-panel="gantt"></section>' });
    root.firstElementChild?.append(mount.editor.element);
    parentElement.querySelector(":scope > .editor")?.remove();
    parentElement.append(root);
    const { machines, resources = [] } = mount.editor.shop;
    const rows = machines.length + resources.length;
    const room = Math.max(innerHeight - root.getBoundingClientRect().top - 12, Math.min(FRAME + LEAST_ROW * rows, 0.65 * innerHeight));
    root.style.cssText = `font-size:16px;height:${Math.min(FRAME + ROW * rows, room, innerHeight)}px`;
    if (data.leads) root.scrollIntoView({ block: "nearest" });
    new ResizeObserver(() => mount.redraw()).observe(root);
  }
  /** @type {Editable} */
  const frame = JSON.parse(data.frame);
  (mount.redraw = () => mount.editor.draw(frame, 16))();
  mount.editor.element.dataset.serial = data.serial;
  clearTimeout(mount.timer);
  if (!data.unsaved) return;
  history.replaceState(history.state, "", `?${data.unsaved}`); // for a reload that comes first
  mount.timer = setTimeout(() => parentElement.isConnected && mount.send("picked", "rest"), AT_REST);
}
