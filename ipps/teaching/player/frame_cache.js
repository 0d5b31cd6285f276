// The frames that the player holds, and asking the host for more, one request at a time.

/** @import {Frame, Host, Place, Reply, Status, Track} from "./types.js" */

export const RUN = "run";
export const END = 1e9;
const MOST_ITEMS = 2500;
const [AT_REST, POLL, PATIENCE] = [120, 300, 5000]; // milliseconds

/** @param {string} kind @param {string} track @param {number} index @param {number} [extra] */
export const key = (kind, track, index, extra) => `${kind} ${track} ${index}${extra == null ? "" : ` ${extra}`}`;

export class FrameCache {
  /** An item is null where the run, or this file, does not have it. @type {Map<string, any>} */
  items = new Map();
  /** @type {Map<string, Track>} */
  tracks = new Map();
  /** @type {Status} */
  status = {};
  /** @type {string | null} */
  action = null;
  #waiting = false;
  #fruitless = ""; // the last request, if it brought nothing
  #asked = "";
  #timer = 0;

  /** @param {Host} host @param {() => void} retry */
  constructor(host, retry) {
    this.host = host;
    this.retry = retry;
  }

  /** @param {string} track @param {number} index @returns {Frame | null | undefined} */
  frame(track, index) {
    return this.items.get(key("frame", track, index));
  }

  /** @param {Reply} reply */
  receive({ items = {}, tracks = {}, status = {} }) {
    for (const [name, track] of Object.entries(tracks)) {
      // The server may have let a loop go, and replayed less of it than is known here.
      if (track.known >= (this.tracks.get(name)?.known ?? 0)) this.tracks.set(name, track);
    }
    for (const [name, item] of Object.entries(items)) this.items.set(name, item);
    for (const name of this.items.keys()) {
      if (this.items.size <= MOST_ITEMS) break;
      this.items.delete(name);
    }
    this.status = status;
    this.#fruitless = this.#waiting && !Object.keys(items).length ? this.#asked : "";
    this.#waiting = false;
    this.rest();
  }

  rest() {
    clearTimeout(this.#timer);
  }

  /**
   * `need` is what the visitor waits for. `soon` is asked for at once too, and `later` only at rest.
   * `besides` is not worth a request of its own.
   * @param {Place} at @param {{need: string[], soon: string[], later: string[], besides: string[]}} wishes
   */
  seek(at, wishes) {
    if (this.#waiting) return;
    this.rest();
    const [need, soon, later, besides] = [wishes.need, wishes.soon, wishes.later, wishes.besides].map((keys) =>
      keys.filter((name) => !this.items.has(name)),
    );
    const { working } = this.status;
    if (!(need.length || soon.length || later.length || this.action || this.status.busy)) return;
    const want = [...new Set([...soon, ...later, ...besides])];
    const summary = [need, want].join(";");
    const repeated = summary === this.#fruitless && !this.action;
    if (repeated && !working && !need.length) return;
    const send = () => {
      const names = new Set([RUN, at[0]].filter((name) => this.tracks.has(name)));
      const known = Object.fromEntries([...names].map((name) => [name, this.tracks.get(name)?.known ?? 0]));
      const { action } = this;
      [this.#waiting, this.#asked, this.action] = [true, summary, null];
      this.#timer = setTimeout(() => {
        this.#waiting = false;
        this.retry();
      }, PATIENCE);
      this.host.ask({ need, want, known, at, action });
    };
    if (!repeated && (need.length || soon.length || this.action)) send();
    else this.#timer = setTimeout(send, repeated ? POLL : AT_REST);
  }
}
