// Where the visitor wants to be. Moves queue up, so that none is lost while a frame is on its way.

import { END, RUN, key } from "./frame_cache.js";

/** @import {FrameCache} from "./frame_cache.js" */
/** A move is made, or else returns the key that it has to wait for. @typedef {() => string | void} Move */

export const PHASES = 5;
const OUTER_FIRST = 25; // as in timeline.py
const LONG_WAIT = 1500; // milliseconds, after which a new move replaces those that wait

export class Navigation {
  track = RUN;
  index = 0;
  phase = 0;
  slow = false;
  notice = "";
  leapt = false; // by more than a step, which the browser's Back button undoes
  /** @type {Move[]} */
  #moves = [];
  #blockedSince = 0;

  /** @param {FrameCache} cache @param {string} missing what to say of a piece that cannot be had */
  constructor(cache, missing) {
    this.cache = cache;
    this.missing = missing;
  }

  /** The step of the run that this place belongs to. */
  get step() {
    return this.track === RUN ? this.index : parseInt(this.track);
  }

  get waiting() {
    return this.#moves.length > 0;
  }

  /** Make the moves that can be made. Returns the key that the next one waits for. */
  advance() {
    while (this.#moves.length) {
      const needed = this.#moves[0]();
      if (needed) {
        this.#blockedSince ||= performance.now();
        return needed;
      }
      this.#moves.shift();
      this.#blockedSince = 0;
    }
    const track = this.cache.tracks.get(this.track);
    if (track?.ended && !track.known) this.#put(RUN, this.step);
    const { ended, known = 0 } = this.cache.tracks.get(this.track) ?? {};
    if (ended) this.index = Math.min(this.index, known - 1);
  }

  /** @param {string} track @param {number} index */
  go(track, index) {
    this.#moves = [];
    this.#blockedSince = 0;
    this.notice = "";
    this.#put(track, index);
  }

  /** Give up waiting, at the furthest place that was computed on the way. */
  halt() {
    const furthest = (this.cache.tracks.get(RUN)?.known ?? 1) - 1;
    if (this.step > furthest || (this.waiting && this.track === RUN)) this.go(RUN, furthest);
    else this.go(this.track, this.index);
  }

  next() {
    this.#queue(() => {
      if (this.phase && this.phase < PHASES) return void this.phase++;
      const track = this.cache.tracks.get(this.track);
      if (!track || (this.index >= track.sure && !track.ended)) return this.#key("frame");
      if (this.index >= track.sure) return void (this.notice = track.cut ?? "");
      this.#put(this.track, this.index + 1, this.slow ? 1 : 0);
    });
  }

  back() {
    this.#queue(() => {
      if (this.phase > 1) this.phase--;
      else if (this.index) this.#put(this.track, this.index - 1, this.slow ? PHASES : 0);
    });
  }

  first() {
    this.#queue(() => this.#leap(this.track, 0));
  }

  last() {
    this.#queue(() => {
      const track = this.cache.tracks.get(this.track);
      if (!track?.ended) return key("frame", this.track, END);
      this.#leap(this.track, track.known - 1);
      this.notice = track.cut ?? "";
    });
  }

  /** @param {number} [candidate] by default the one that was taken */
  into(candidate) {
    /** @type {string | undefined} */
    let loop;
    this.#queue(() => {
      const frame = this.cache.frame(this.track, this.index);
      if (frame === undefined) return this.#key("frame");
      if (!frame?.into) return;
      loop ??= candidate === undefined ? frame.into : `${this.index}.${candidate}`;
      return this.#enter(loop, 0);
    });
  }

  out() {
    this.#queue(() => {
      if (this.track !== RUN) this.#leap(RUN, this.step);
    });
  }

  /** @param {number} event a bit of a track's `events` */
  jump(event) {
    this.#queue(() => {
      const ahead = this.cache.tracks.get(this.track)?.events.slice(this.index + 1) ?? [];
      const near = ahead.findIndex((bits) => bits & event);
      if (near >= 0 && (near < OUTER_FIRST || this.track !== RUN)) return this.#leap(this.track, this.index + 1 + near);
      const name = this.#key("jump", event);
      if (!this.cache.items.has(name)) return name;
      const { to, notice } = this.cache.items.get(name) ?? { notice: this.missing };
      if (to) return this.#enter(to[0], to[1]);
      this.notice = notice;
    });
  }

  /** @param {Move} move */
  #queue(move) {
    if (this.#blockedSince && performance.now() - this.#blockedSince > LONG_WAIT) this.go(this.track, this.index);
    this.notice = "";
    this.#moves.push(move);
  }

  /** @param {string} kind @param {number} [extra] */
  #key(kind, extra) {
    return key(kind, this.track, this.index, extra);
  }

  /** @param {string} track @param {number} index */
  #enter(track, index) {
    const frame = this.cache.frame(track, index);
    if (frame === undefined) return key("frame", track, index);
    if (frame) this.#leap(track, index);
    else this.notice = this.missing;
  }

  /** @param {string} track @param {number} index */
  #leap(track, index) {
    this.leapt ||= track !== this.track || index !== this.index;
    this.#put(track, index);
  }

  /** @param {string} track @param {number} index */
  #put(track, index, phase = 0) {
    [this.track, this.index, this.phase] = [track, index, phase];
  }
}
