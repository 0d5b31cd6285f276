// The room's place above every page. Its own script loads only in a tab that has started a room.

import { loadStyles, served } from "./loading.js";
import { currentPlayer } from "./player.js";

/** @import {Lecturer} from "../../../room/web/browser/lecturer.js" */

const [KEY, STARTED] = ["ipps.room", "ipps.room.started"];
const STYLES = ["teaching/quiz/question.css", "room/web/browser/lecturer.css"];
/** @type {Promise<Lecturer> | undefined} */
let loading;
let [screen, parent, started] = ["", document.body, stored(STARTED)];

/** @param {string} key */
function stored(key) {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @param {string} folder @returns {Promise<Lecturer>} */
async function load(folder) {
  const base = served(folder);
  const [module] = await Promise.all([import(new URL("room/web/browser/lecturer.js", base).href), loadStyles(base, STYLES)]);
  return new module.Lecturer({ key: KEY, screen: () => screen, player: currentPlayer, parent: () => parent });
}

/** `start` changes with each press of Start a room. @param {Component<{folder: string, screen: string, start: string}>} component */
export default async function ({ data, parentElement }) {
  [screen, parent] = [data.screen, parentElement];
  const starts = Boolean(data.start) && data.start !== started;
  if (!starts && !stored(KEY)) return;
  started = data.start;
  const lecturer = await (loading ??= load(data.folder));
  if (!starts) return;
  lecturer.start();
  try {
    sessionStorage.setItem(STARTED, data.start);
  } catch {
    // The room then lasts as long as the page.
  }
}
