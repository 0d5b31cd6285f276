// The lecturer's bar and board in the dashboard. It has a socket of its own, so no click reruns a page.

import { fill, find, make, text } from "../../../teaching/player/dom.js";
import { Connection, ROOM, newSecret } from "./connection.js";
import { Countdown } from "./countdown.js";
import { placeOf, showMove } from "./playing.js";

/** @import {Player} from "../../../teaching/player/player.js" */
/** @import {Copy, LecturerParts} from "./types.js" */
/** What the tab keeps. @typedef {{secret: string, copy?: Copy, panel?: string, chosen?: string, saved?: boolean}} Kept */
/** @typedef {{key: string, screen: () => string, player: () => Player | undefined, parent: () => HTMLElement}} Dashboard */

const DOUBLE_CLICK = 500; // milliseconds for which new buttons ignore clicks
const LOOK = 100; // milliseconds between two looks at the player
const button = (/** @type {string} */ label, /** @type {string} */ command, style = "") => `<button type="button" class="${style}" data-do="${command}">${label}</button>`;

export class Lecturer {
  /** @type {LecturerParts} */
  #state = {};
  /** @type {Kept | undefined} */
  #kept;
  #opens = false;
  #calmAt = 0;
  #height = 0;
  #told = "";
  #trouble = "";
  #notice = "";
  /** What to ask on each page, which outlasts its select box. @type {Record<string, string>} */
  #questions = {};

  /** @param {Dashboard} dashboard */
  constructor(dashboard) {
    this.dashboard = dashboard;
    this.root = make(`<section class="room" aria-label="Room"><div class="room-bar">
      <div data-slot="address"></div><div data-slot="counts"></div><b data-seconds></b><div data-slot="actions"></div>
      <details><summary>More</summary><div data-slot="menu"></div></details></div>
      <p data-slot="notice" role="status"></p><div data-slot="board"></div></section>`);
    this.countdown = new Countdown(this.root);
    /** @type {Connection<LecturerParts>} */
    this.server = new Connection("lecturer", () => this.#greeting(), (parts, first) => this.#receive(parts, first), () => this.#lose(), () => this.#where());
    this.root.onclick = ({ target, detail }) => detail > 1 || this.#act(/** @type {Element} */ (target).closest("button[data-do]"));
    this.root.onchange = ({ target }) => {
      if (!(target instanceof HTMLSelectElement)) return;
      if (target.name === "question") this.#questions[location.pathname] = target.value;
      this.#act(target);
    };
    this.root.onkeydown = ({ key, target }) => void (key === "Enter" && target instanceof HTMLInputElement && this.#act(target.nextElementSibling));
    const menu = find(this.root, "details");
    addEventListener("click", ({ target }) => target !== menu.firstElementChild && menu.removeAttribute("open"));
    setInterval(() => this.#look(), LOOK);
    try {
      this.#kept = JSON.parse(sessionStorage.getItem(dashboard.key) ?? "");
      this.#connect(false);
    } catch {
      // This tab has no room.
    }
  }

  start() {
    if (this.#kept) return;
    this.#keep({ secret: newSecret() });
    this.#connect(true);
  }

  /** @param {boolean} opens */
  #connect(opens) {
    [this.#state, this.#opens, this.#trouble] = [{}, opens, "Connecting to the room…"];
    this.server.start();
    this.#draw();
  }

  #greeting() {
    const { secret, copy, panel = "join", chosen = "" } = this.#kept ?? {};
    const record = this.#opens ? (copy?.record ?? "") : "";
    return { secret, page: new URL("../", ROOM).href, opens: this.#opens, record, address: chosen, panel };
  }

  #where() {
    return { screen: this.dashboard.screen(), place: placeOf(this.dashboard.player()) };
  }

  /** @param {LecturerParts} parts @param {boolean} first */
  #receive(parts, first) {
    const isOver = parts.ended || (parts.refused && !parts.retry);
    Object.assign(this.#state, parts, { ended: Boolean(isOver) });
    this.#trouble = parts.refused ?? "";
    if (first) this.#told = "";
    else if ("turn" in parts) this.#calmAt = performance.now() + DOUBLE_CLICK;
    if (!parts.refused) this.#opens = false;
    const { copy = this.#kept?.copy, panel, chosen } = this.#state;
    const isNews = Boolean(parts.copy) && parts.copy?.record !== this.#kept?.copy?.record;
    if (parts.copy || "panel" in parts || "chosen" in parts) this.#keep({ copy, panel, chosen, saved: this.#kept?.saved && !isNews });
    if (isOver) this.server.stop();
    if (parts.move) showMove(this.dashboard.player(), parts.move);
    this.countdown.set(isOver ? null : parts.seconds);
    this.#draw();
  }

  #lose() {
    this.#trouble ||= "The server cannot be reached. This tab has the results so far, and keeps trying.";
    this.#draw();
  }

  /** @param {Partial<Kept>} changes */
  #keep(changes) {
    this.#kept = /** @type {Kept} */ ({ ...this.#kept, ...changes });
    try {
      sessionStorage.setItem(this.dashboard.key, JSON.stringify(this.#kept));
      this.#notice = "";
    } catch {
      this.#notice = "This tab has no room to store the results. Download them before you reload it.";
    }
  }

  /** @param {Element | null} control */
  #act(control) {
    const { do: command, value = "" } = control instanceof HTMLElement ? control.dataset : {};
    if (!command || control?.hasAttribute("aria-disabled")) return;
    if (command === "download") return this.#download(value);
    if (command === "reopen") return this.#connect(true);
    if (command === "forget") return this.#forget();
    const inputs = /** @type {HTMLInputElement[]} */ ([...this.root.querySelectorAll("[name]")]);
    const fields = Object.fromEntries(inputs.map(({ name, value }) => [name, value]));
    this.server.send({ do: command, value, turn: this.#state.turn, fields });
    this.root.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} name */
  #download(name) {
    const { code, files = {} } = this.#kept?.copy ?? {};
    const href = URL.createObjectURL(new Blob([files[name] ?? ""], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `ipps-room-${code}-${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    this.#keep({ saved: true });
  }

  #forget() {
    const { copy, saved } = this.#kept ?? {};
    const { polls = [], contests = [] } = JSON.parse(copy?.record ?? "{}");
    if (!saved && polls.length + contests.length && !confirm("The results are not downloaded yet. Discard them?")) return;
    this.server.stop();
    this.#kept = undefined;
    try {
      sessionStorage.removeItem(this.dashboard.key);
    } catch {
      // Then nothing was stored either.
    }
    this.#draw();
  }

  /** Follows the player, also into full screen, and the bar's place on a new page. */
  #look() {
    if (!this.#kept) return;
    const parent = document.querySelector(".player.presenting") ?? this.dashboard.parent();
    if (this.root.parentElement !== parent) parent.prepend(this.root);
    if (this.#height !== (this.#height = this.root.offsetHeight)) this.dashboard.player()?.update();
    // The next button appears where the last one was, and must not take a double click's second half.
    for (const action of this.root.querySelectorAll('[data-slot="actions"] button')) {
      if (performance.now() < this.#calmAt) action.setAttribute("aria-disabled", "true");
      else action.removeAttribute("aria-disabled");
    }
    const where = JSON.stringify(this.#where());
    if (where !== this.#told && this.server.send({})) this.#told = where;
  }

  #draw() {
    document.documentElement.toggleAttribute("data-has-room", Boolean(this.#kept));
    if (!this.#kept) return this.root.remove();
    const { copy } = this.#kept;
    const { ended, notice } = this.#state;
    const away = {
      address: ended ? `<b>The room ${copy?.code ?? ""} is closed.</b>` : "",
      actions: ended ? button("Close and forget", "forget") + button("Reopen the room", "reopen", "primary") : "",
      board: ended || Object.keys(this.#state).length ? copy?.results : "",
    };
    /** @type {Record<string, unknown>} */
    const shown = { ...(this.server.live ? this.#state : away), notice: text(this.#trouble || (!ended && notice) || this.#notice) };
    const hadFocus = this.root.contains(document.activeElement);
    for (const slot of /** @type {NodeListOf<HTMLElement>} */ (this.root.querySelectorAll("[data-slot]"))) {
      fill(slot, String(shown[slot.dataset.slot ?? ""] ?? ""));
    }
    const option = this.root.querySelector(`[name=question] [value="${this.#questions[location.pathname]}"]`);
    if (option instanceof HTMLOptionElement && !option.selected) option.selected = true;
    if (hadFocus && document.activeElement === document.body) find(this.root, ".primary")?.focus({ preventScroll: true });
    this.#look();
  }
}
