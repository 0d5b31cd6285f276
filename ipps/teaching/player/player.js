// The player: it takes the visitor's commands and the host's frames, and keeps the screen in step.

import { Modes } from "./modes.js";
import { Navigation, PHASES } from "./navigation.js";
import { listenForKeys } from "./keys.js";
import { showSource } from "./panels/code.js";
import { listenForPointing } from "./pointing.js";
import { Screen } from "./screen.js";
import { compose, wishes } from "./view_state.js";
import { RUN, FrameCache, key } from "./frame_cache.js";

/** @import {Host, Opening, Reply, ViewState} from "./types.js" */

const MOVES = ["next", "back", "first", "last", "out", "into", "jump", "scrub"];
const SLOW_TO_SHOW = 350; // milliseconds of waiting before the player says that it waits

export class Player {
  modes = new Modes();
  /** @type {ViewState | undefined} */
  viewState;
  /** @type {Record<string, number>} */
  levels = {};
  /** @type {string | undefined} */
  run;
  placed = "";
  note = "";
  #shown = { track: "", index: 0, phase: 0, asking: false };
  #told = "";
  #waitingSince = 0;
  #timers = { play: 0, wait: 0 };
  #closing = new AbortController();

  /** It shows nothing until `open` is called. @param {HTMLElement} root @param {Host} host @param {Opening} opening */
  constructor(root, host, opening) {
    this.root = root;
    this.host = host;
    this.header = opening.header;
    this.look = opening.look ?? {};
    this.cache = new FrameCache(host, () => this.update());
    this.navigation = new Navigation(this.cache, "");
    this.screen = new Screen(this, this.#closing.signal);
    listenForKeys(this, this.#closing.signal);
    listenForPointing(this, this.#closing.signal);
  }

  /** Take what the page says. The place counts only if the run or `placed` is new. @param {Opening} opening */
  open(opening) {
    const { run = "", placed = "", at, header } = opening;
    const newRun = run !== this.run;
    const stays = placed === this.placed && Boolean(this.viewState);
    [this.header, this.look] = [header, opening.look ?? {}];
    if (newRun) {
      this.cache.rest();
      this.cache = this.navigation.cache = new FrameCache(this.host, () => this.update());
      this.navigation.missing = header.contents ? "That is not in this file." : "This run has no such moment.";
      this.modes.recall(run);
      this.#shown = { ...this.#shown, track: RUN, index: 0, phase: 0 };
    }
    if (!stays) {
      this.navigation.go(...at);
      Object.assign(this.modes, { playing: false, placed: 1, preview: null, predict: Boolean(opening.predict) });
      this.modes.view = [opening.view, this.look.view].find((view) => view && this.screen.views.includes(view)) ?? null;
      this.#told = "";
    }
    [this.run, this.placed, this.note] = [run, placed, opening.note || (header.note ?? "")];
    this.receive(opening);
  }

  /** @param {Reply} reply */
  receive(reply) {
    this.cache.receive(reply);
    this.levels = reply.levels ?? this.levels;
    if (reply.status?.halted) this.#halt(reply.status.halted);
    if (reply.source) showSource(this.root, reply.source);
    if (reply.file) {
      save(reply.file.name, reply.file.html);
      this.navigation.notice = reply.file.contents;
    }
    this.update();
  }

  close() {
    this.#closing.abort();
    this.cache.rest();
    Object.values(this.#timers).forEach(clearTimeout);
  }

  /** Make the moves that wait, draw what can be drawn, and ask for what is missing. */
  update() {
    if (this.#closing.signal.aborted || this.run === undefined) return;
    const { navigation, cache } = this;
    const blocked = navigation.advance();
    const { track, index } = navigation;
    const arrives = (track !== this.#shown.track || index !== this.#shown.index) && cache.frame(track, index);
    if (arrives) Object.assign(this.modes, { preview: null, placed: 1 });
    const found = compose(this, navigation);
    const need = [...(blocked ? [blocked] : []), ...(Array.isArray(found) ? found : [])];
    if (!Array.isArray(found)) {
      this.#show(found);
    } else if (this.viewState && !arrives) {
      // While a frame is on its way, the one on show still follows the views.
      const meanwhile = compose(this, this.#shown);
      if (Array.isArray(meanwhile)) need.push(...meanwhile);
      else this.viewState = meanwhile;
    }
    this.#waitingSince = need.length ? this.#waitingSince || performance.now() : 0;
    const waited = need.length ? performance.now() - this.#waitingSince : 0;
    clearTimeout(this.#timers.wait);
    if (need.length && waited < SLOW_TO_SHOW) this.#timers.wait = setTimeout(() => this.update(), SLOW_TO_SHOW);
    this.screen.draw(waited >= SLOW_TO_SHOW);
    cache.seek([track, index], { need, ...wishes(this) });
  }

  /** Do what a key or a button stands for. @param {string} command @param {string} [value] @returns {void} */
  command(command, value) {
    const { navigation, modes, viewState } = this;
    if (MOVES.includes(command)) modes.playing = false;
    switch (command) {
      case "next":
      case "back":
      case "first":
      case "last":
      case "out":
        navigation[command]();
        break;
      case "into":
        if (!viewState?.asking) navigation.into(value === undefined ? undefined : Number(value));
        break;
      case "jump":
        navigation.jump(Number(value));
        break;
      case "scrub":
        navigation.go(navigation.track, Number(value));
        break;
      case "pick":
        return viewState?.asking ? this.#answer(Number(value)) : this.command("into", value);
      case "play":
        modes.playing = !modes.playing;
        if (modes.playing) this.#tick();
        break;
      case "speed":
        modes.seconds = Number(value);
        break;
      case "slow":
        navigation.slow = !navigation.slow && this.header.details.includes("slow");
        navigation.phase = navigation.slow && !navigation.index ? 0 : Number(navigation.slow);
        break;
      case "predict":
        modes.predict = !modes.predict;
        navigation.leapt = true;
        break;
      case "restart":
        modes.forgetAnswers();
        navigation.go(RUN, 1);
        this.root.focus({ preventScroll: true });
        break;
      case "view":
        modes.view = value ?? null;
        break;
      case "decode":
        if (!this.screen.views.includes("decoder")) break;
        modes.placed = modes.view === "decoder" ? modes.placed + Number(value) : 1;
        modes.view = "decoder";
        break;
      case "place":
        modes.placed = Number(value);
        break;
      case "extra":
        modes.extras[value ?? ""] = !this.screen.shows(value ?? "");
        break;
      case "help":
        return this.screen.controls.help();
      case "stop":
        this.#halt("Stopped.");
        this.cache.action = command;
        break;
      default:
        this.cache.action = command;
    }
    this.update();
  }

  /** @param {ViewState} viewState */
  #show(viewState) {
    const { track, index, phase } = this.navigation;
    const was = this.#shown;
    const same = track === was.track && index === was.index;
    const onward = same ? phase > was.phase && was.phase > 0 : track === was.track && index === was.index + 1;
    viewState.forward = onward || (same && was.asking && !viewState.asking);
    [this.viewState, this.#shown] = [viewState, { track, index, phase, asking: viewState.asking }];

    const { predict, view } = this.modes;
    const telling = [track, index, predict, view].join();
    if (telling !== this.#told) this.host.moved?.([track, index], { predict, view }, this.navigation.leapt);
    if (telling !== this.#told && this.#told && this.look.small) this.cache.action = "moved"; // for the page's links
    [this.#told, this.navigation.leapt] = [telling, false];
    if (viewState.asking || this.atEnd) this.modes.playing = false;
  }

  get atEnd() {
    const { track, index, phase } = this.navigation;
    const { ended = false, known = 0 } = this.cache.tracks.get(track) ?? {};
    return ended && index >= known - 1 && (phase === 0 || phase === PHASES);
  }

  #tick() {
    clearTimeout(this.#timers.play);
    if (!this.modes.playing) return;
    if (!this.#waitingSince) this.navigation.next();
    this.update();
    this.#timers.play = setTimeout(() => this.#tick(), 1000 * this.modes.seconds);
  }

  /** @param {number} candidate */
  #answer(candidate) {
    const { track, index } = this.#shown;
    const [right] = this.cache.items.get(key("quiz", track, index)).verdicts[candidate];
    this.modes.answer(`${track} ${index}`, candidate, right);
    this.modes.preview = null;
    this.update();
  }

  /** @param {string} notice */
  #halt(notice) {
    if (this.#waitingSince) this.navigation.halt();
    [this.navigation.notice, this.modes.playing] = [notice, false];
    this.cache.status = { warning: this.cache.status.warning };
  }
}

/** @param {string} name @param {string} html */
function save(name, html) {
  const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
