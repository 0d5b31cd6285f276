// The player's layout: which panels show where, and how large, so that all fits one screen.

import { Controls } from "./controls.js";
import { clamp, fill, find, make } from "./dom.js";
import { code } from "./panels/code.js";
import { convergence } from "./panels/convergence.js";
import { decoder } from "./panels/decoder.js";
import { picture } from "./panels/picture.js";
import { rows } from "./panels/rows.js";
import { SCENES } from "./scenes/index.js";

/** @import {Player} from "./player.js" */
/** @import {Panel} from "./types.js" */

const MARGIN = 10; // pixels under the player
const ONE_ROW_BELOW = 900; // the least width at which what the page puts there does not wrap
const LEAST_HEIGHT = { whole: 540, small: 400 };
const STORY_SIZES = [1.14, 1.04, 0.95];

export class Screen {
  size = "medium";
  /** @type {string | undefined} */
  #marked;
  #drawn = "";

  /** @param {Player} player @param {AbortSignal} signal */
  constructor(player, signal) {
    this.player = player;
    const { root, header, look } = player;
    this.scene = SCENES[header.scene](player);
    this.views = this.scene.views.filter((view) => !look.small || view !== "decoder" || view === look.view);
    this.controls = new Controls(player, this.scene.jumps);
    this.story = make('<div data-panel="story"><p aria-live="polite" aria-atomic="true"></p></div>');
    this.middle = make('<div class="middle"></div>');
    this.bottom = make('<div class="bottom"></div>');
    this.decoder = decoder(player);
    this.picture = picture(player, this.views, this.scene.extras);
    /** @type {Record<string, Panel>} */
    this.extras = { rows: rows(player), code: code(player), convergence: convergence(player) };
    this.panels = Object.entries(this.scene.middle).flatMap(([name, panel]) =>
      !look.panels || look.panels.includes(name) ? [panel] : [],
    );
    this.beside = Object.values(this.scene.beside ?? {});
    this.middle.append(...this.panels.map(({ element }) => element));
    this.bottom.append(this.picture.element, ...this.beside.map(({ element }) => element));
    const { head, transport, status } = this.controls;
    root.replaceChildren(head, transport, status, this.story, this.decoder.element, this.middle, this.picture.bar, this.extras.rows.element, this.bottom);
    if (look.small) head.remove();
    root.className = ["player", look.small && "small", look.plain && "plain", look.view === "decoder" && "only-decoder"].filter(Boolean).join(" ");
    Object.assign(root.dataset, { player: "" });
    root.tabIndex = -1;

    const refit = () => requestAnimationFrame(() => signal.aborted || (this.#fit() && player.update()));
    const watcher = new ResizeObserver(refit);
    watcher.observe(root);
    watcher.observe(player.host.page ?? document.body);
    signal.addEventListener("abort", () => watcher.disconnect());
    addEventListener("resize", refit, { signal });
    // Streamlit's React would look at each of these, which is hundreds for one step.
    for (const moment of ["run", "start", "end", "cancel"]) {
      const keep = (/** @type {Event} */ event) => event.composedPath().includes(root) && event.stopPropagation();
      addEventListener(`transition${moment}`, keep, { signal, capture: true });
    }
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.present(false), { signal });
    this.#fit();
  }

  /** Whether an extra panel is on show. @param {string} name */
  shows(name) {
    const { modes, look, viewState } = this.player;
    const usual = look.extras ? look.extras.includes(name) : this.size === "large";
    const needed = (name === "code" && Boolean(viewState?.phase)) || (name === "rows" && Boolean(viewState?.decoder));
    return this.scene.extras.includes(name) && (modes.extras[name] ?? (usual || needed));
  }

  /** @param {boolean} waiting */
  draw(waiting) {
    const { viewState, modes, root } = this.player;
    this.controls.drawStatus(waiting);
    if (!viewState) return;
    this.controls.draw(viewState);
    root.classList.toggle("inside", Boolean(viewState.frame.trail));
    root.classList.toggle("predicting", modes.predict);
    root.classList.toggle("quick", modes.playing && modes.seconds < 1);
    this.middle.hidden = Boolean(viewState.decoder) || !this.panels.length;
    this.decoder.element.hidden = !viewState.decoder;
    const extras = Object.entries(this.extras).flatMap(([name, panel]) => {
      panel.element.hidden = !this.shows(name);
      return panel.element.hidden ? [] : [panel];
    });
    this.#place(this.extras.code, this.size === "large" && !this.middle.hidden);
    const crowded = this.size === "narrow" && this.panels.length > 2;
    this.#place(this.extras.convergence, this.beside.length > 0 || Boolean(this.player.look.small && !this.middle.hidden && !crowded));
    this.#tell(viewState.story);
    // Those that measure themselves come last, when all around them has its size.
    for (const panel of [...this.panels, this.decoder, ...extras, ...this.beside, this.picture]) panel.draw(viewState);
    viewState.forward = false;
    this.mark(this.#marked, true);
  }

  /** Mark an operation in every panel. @param {string | undefined} operation */
  mark(operation, again = false) {
    if (operation === this.#marked && !(again && operation)) return;
    const { root } = this.player;
    this.#marked = operation;
    for (const element of root.querySelectorAll(".marked")) element.classList.remove("marked");
    for (const element of root.querySelectorAll(`[data-op="${operation}"]`)) element.classList.add("marked");
  }

  /** Move the focus along the candidates. Says whether there are any. @param {number} by */
  focusCandidate(by) {
    const candidates = /** @type {HTMLElement[]} */ ([...this.middle.querySelectorAll("tr[data-pick]")]);
    if (this.middle.hidden || !candidates.length) return false;
    const at = candidates.findIndex((row) => Number(row.dataset.pick) === this.player.modes.preview);
    const row = candidates[at < 0 ? 0 : clamp(at + by, 0, candidates.length - 1)];
    this.player.modes.preview = Number(row.dataset.pick);
    row.focus();
    this.player.update();
    return true;
  }

  /** Fill the screen. Where the browser refuses that, as in some frames, it fills the window. */
  present(on = !this.player.root.classList.contains("presenting")) {
    const { root } = this.player;
    if (on === root.classList.contains("presenting")) return;
    root.classList.toggle("presenting", on);
    if (on) root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement === root) document.exitFullscreen();
    if (on) root.focus();
    this.#fit();
    this.player.update();
  }

  /** @param {Panel} panel @param {boolean} above */
  #place({ element }, above) {
    const row = above ? this.middle : this.bottom;
    if (element.parentElement !== row) row.append(element);
  }

  /** The sentence takes the largest size at which it fits its box. @param {string} html */
  #tell(html) {
    const paragraph = find(this.story, "p");
    if (!fill(paragraph, html) && paragraph.style.fontSize) return;
    const room = parseFloat(getComputedStyle(this.story).minHeight) - 4;
    for (const size of STORY_SIZES) {
      paragraph.style.fontSize = `${size}em`;
      if (paragraph.offsetHeight <= room) break;
    }
  }

  /** Take the rest of the window's height, with type to match. Says whether anything changed. */
  #fit() {
    const { root, look, header } = this.player;
    const presenting = root.classList.contains("presenting");
    let top = root.getBoundingClientRect().top;
    for (let parent = root.parentElement; parent; parent = parent.parentElement) top += parent.scrollTop;
    const width = root.clientWidth;
    const below = (look.below ?? 0) * (width < ONE_ROW_BELOW ? 1.7 : 1);
    const height = presenting ? innerHeight : Math.max(LEAST_HEIGHT[look.small ? "small" : "whole"], Math.floor(innerHeight - top - MARGIN - below));
    const shape = [width, height, presenting].join();
    if (!width || shape === this.#drawn) return false;
    this.#drawn = shape;

    const large = width >= 1400 && height >= 820 && !look.small;
    const font = large ? Math.min(width / 78, height / 47) : clamp(Math.min(width / 64, height / (look.small ? 29 : 38)), 16, 26);
    this.size = large ? "large" : width < 620 ? "phone" : width / font < 58 ? "narrow" : "medium";
    root.dataset.size = this.size;
    root.style.fontSize = `${font.toFixed(1)}px`;
    root.style.height = this.size === "phone" && !presenting ? "" : `${height}px`;
    root.style.setProperty("--lanes", String(clamp(0.4 + header.shop.machines.length / 11, this.beside.length ? 1.1 : 0.8, 2)));
    find(this.story, "p").style.fontSize = "";
    return true;
  }
}
