// A table that draws the rows in view at once, and the others when the keys are at rest.
// Laying out a hundred rows would take longer than all the rest of a step.

import { find } from "../dom.js";

const LEAST_ROW = 22; // pixels
const [HEAD, TIGHTEST_ROW] = [1.1, 1.45]; // in ems, as in boxes.css
const AT_REST = 800; // milliseconds

export class LongList {
  #inView = 30;
  #scrolled = false;
  #timer = 0;
  #whole = "";
  /** @type {(() => void) | null} */
  #finish = null;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.height) return;
      this.#inView = Math.ceil(contentRect.height / LEAST_ROW);
      // The rows share the height out, so that the last one in view is not cut in half.
      const em = parseFloat(getComputedStyle(element).fontSize), room = contentRect.height - HEAD * em;
      element.style.setProperty("--list-row", `${room / Math.max(1, Math.floor(room / (TIGHTEST_ROW * em)))}px`);
    }).observe(element);
    element.addEventListener("pointerenter", () => this.complete());
    element.addEventListener("focusin", () => this.complete());
    element.addEventListener("scroll", () => {
      this.#scrolled = true;
      this.complete();
    });
  }

  /**
   * Says whether that changed it. The row at `pinned` is drawn at once, wherever it stands.
   * @param {string} head @param {string[]} rows @param {string} empty what to show without rows
   */
  show(head, rows, empty, pinned = -1) {
    const whole = rows.length ? head + rows.join("") : empty;
    if (whole === this.#whole) return false;
    this.#whole = whole;
    clearTimeout(this.#timer);
    if (this.#scrolled) [this.element.scrollTop, this.#scrolled] = [0, false];
    const first = Math.min(this.#inView, rows.length);
    const apart = pinned >= first;
    const now = rows.slice(0, first).join("") + (apart ? rows[pinned] : "");
    this.element.innerHTML = rows.length ? `<table><thead><tr>${head}</tr></thead><tbody>${now}</tbody></table>` : empty;
    this.#finish = first === rows.length ? null : () => {
      const body = find(this.element, "tbody");
      if (apart) body.lastElementChild?.insertAdjacentHTML("beforebegin", rows.slice(first, pinned).join(""));
      body.insertAdjacentHTML("beforeend", rows.slice(apart ? pinned + 1 : first).join(""));
    };
    if (this.#finish) this.#timer = setTimeout(() => this.complete(), AT_REST);
    return true;
  }

  complete() {
    this.#finish?.();
    this.#finish = null;
  }
}
