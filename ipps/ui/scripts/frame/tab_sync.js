// Keeps the tab and the server in step: the browser's half of tab_sync.py.

import { watchConnection } from "../streamlit/page.js";
import { Address } from "./address.js";
import { mendClipboard } from "./clipboard.js";
import { explainLostConnection } from "./connection.js";
import { Copy } from "./copy.js";
import { explainUploads } from "./framed.js";
import { recentShops } from "./recent_shops.js";
import { followTheme } from "./theme.js";

/**
 * @typedef {{role: "pageStart", token: string, page: string, continues: string, asking: boolean}} PageStart
 * @typedef {{role: "part", token: string, name: string, text: string}} Part
 * @typedef {{role: "address", token: string, cookie: string, page: string, query: string,
 *   askedAt: string, placed: string, turns: number, heard: number, parts: string[],
 *   shop: import("./recent_shops.js").Label | null}} Place
 * @typedef {{placed: string, step: number, candidate: number | null, inner: number,
 *   view?: Record<string, string | null>, push?: boolean}} Moved
 * @typedef {{number: number, placed: string, page: string, changes: Record<string, string | null>,
 *   query: string, told: boolean}} Move The player's progress, of which the server has not heard.
 */

const FIRST_RETRY = 4000;

/** @param {string} query @param {Record<string, string | null>} changes */
function changed(query, changes) {
  const parameters = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) parameters.delete(name);
    else parameters.set(name, value);
  }
  return parameters.toString();
}

class TabSync {
  copy = new Copy();
  address = new Address();
  /** @type {Component<PageStart> | null} */
  pageStart = null;
  /** @type {Place | null} */
  place = null;
  /** @type {Move | null} */
  move = null;
  /** @type {(Part | Place)[]} Those that came before their pageStart. */
  early = [];
  /** @type {Moved | null} One made before the address of its page had come. */
  hasty = null;
  left = ""; // the `placed` that Back has left behind
  offered = ""; // the token of the visitor to whom the copy was last handed
  retry = 0;
  count = Date.now();

  constructor() {
    document.addEventListener("ipps:moved", (event) => this.moved(/** @type {CustomEvent} */ (event).detail));
    document.addEventListener("pointerdown", (event) => this.beforeRequest(event), true);
    document.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && this.beforeRequest(event), true);
    addEventListener("popstate", () => {
      this.left = this.place?.placed ?? "";
      this.move = null;
    });
    // After a drop Streamlit says nothing until the next click, which a new session would lose.
    watchConnection((connected) => connected && this.tellAddress());
    Object.assign(window, { ippsCopy: () => this.copy.entries() });
  }

  /** @param {Component<PageStart>} pageStart */
  greet(pageStart) {
    const { token, continues, asking } = pageStart.data, own = this.copy.head.token;
    this.pageStart = pageStart;
    if (!asking && (!own || own === token || own === continues)) {
      clearTimeout(this.retry);
      this.copy.setHead({ token });
      this.early.splice(0).forEach((data) => data.token === token && this.take(data));
    } else if (this.offered !== token) {
      this.offered = token;
      this.offer(FIRST_RETRY);
    }
  }

  /** The server has only a guess, which must not overwrite the copy. @param {number} patience */
  offer(patience) {
    const { head, parts } = this.copy;
    const query = this.address.query, reconnected = this.place !== null;
    this.pageStart?.setTriggerValue("copy", { ...head, parts: Object.fromEntries(parts), query, reconnected });
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.offer(2 * patience), patience);
  }

  /** @param {Part | Place} data */
  take(data) {
    if (data.token !== this.copy.head.token) this.early = [...this.early.slice(-9), data];
    else if (data.role === "part") this.copy.setPart(data.name, data.text);
    else this.arrive(data);
    this.warn();
  }

  /** @param {Place} place */
  arrive(place) {
    if (!this.address.awaits(place.askedAt)) return;
    const before = this.place;
    this.place = place;
    this.copy.keepOnly(place.parts);
    this.remember();
    document.cookie = `${place.cookie}; path=/; SameSite=Lax`;
    explainUploads(place.cookie);
    if (place.placed === this.left) return this.tellAddress(); // The request for Back was cut short.
    if (this.move && (this.move.placed !== place.placed || this.move.number === place.heard)) this.move = null;
    if (this.move && this.move.page !== place.page) this.tell(this.move, true);
    this.show(before?.token === place.token && before.page === place.page && before.turns !== place.turns);
    if (this.hasty?.placed === place.placed) this.moved(this.hasty);
  }

  remember() {
    const [workspace, draft] = ["workspace", "draft"].map((name) => this.copy.parts.get(name) ?? "");
    if (this.place?.shop && workspace) recentShops.remember(this.place.shop, { workspace, draft: this.place.shop.unfinished ? draft : "" }, this.place.page === "build");
  }

  /** @param {boolean} turn */
  show(turn) {
    if (!this.place) return;
    const { page } = this.place;
    const query = this.move?.page === page ? changed(this.place.query, this.move.changes) : this.place.query;
    const last = this.move && this.move.page !== page ? this.move : { page, query };
    this.copy.setHead({ last: { page: last.page, query: last.query } });
    this.address.show(query, turn);
  }

  /** @param {Moved} moved */
  moved(moved) {
    const { placed, step, candidate, inner, view, push } = moved;
    const known = placed === this.place?.placed && this.place.page === this.pageStart?.data.page;
    this.hasty = known ? null : moved;
    if (!this.place || !known || placed === this.left) return;
    const { page, query } = this.place;
    const position = { step: step ? `${step}` : null, inner: candidate === null ? null : `${candidate}.${inner}` };
    const changes = { ...(this.move?.placed === placed ? this.move.changes : {}), ...position, ...view };
    this.move = { number: ++this.count, placed, page, changes, query: changed(query, changes), told: false };
    this.show(Boolean(push));
  }

  /** Whatever lies outside the player may ask the server. @param {Event} event */
  beforeRequest({ target, type }) {
    if (!(target instanceof Element) || (type === "keydown" && target === document.body)) return;
    // A request would close a dialog, or call a link's off. After a link, the next page tells.
    if (this.move && !this.move.told && !target.closest('[data-player], [role="dialog"], a[href]')) {
      this.tell(this.move, false);
    }
  }

  tellAddress() {
    if (!this.place) return;
    const { placed, page } = this.place;
    this.tell({ number: ++this.count, placed, page, query: this.address.query, changes: {}, told: false }, true);
  }

  /** @param {Move} move @param {boolean} anew */
  tell(move, anew) {
    const { number, placed, page, query } = move;
    move.told = true;
    this.pageStart?.setStateValue("move", { number, placed, page, query, anew });
  }

  warn() {
    const parent = this.pageStart?.parentElement, { unstored } = this.copy;
    parent?.querySelector(".frame-notice")?.remove();
    if (!unstored.has("workspace") && !unstored.has("draft")) return;
    const textContent = "This work is too large for the browser to keep. Download the instance, so that a reload or a restart cannot lose it.";
    parent?.append(Object.assign(document.createElement("p"), { className: "frame-notice", role: "status", textContent }));
  }
}

const tabSync = new TabSync();
mendClipboard();
followTheme();
explainLostConnection();

/** @param {Component<PageStart | Part | Place>} component */
export default function (component) {
  const { data } = component;
  if (data.role === "pageStart") tabSync.greet({ ...component, data });
  else tabSync.take(data);
}
