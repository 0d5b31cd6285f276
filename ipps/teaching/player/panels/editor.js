// A Gantt chart whose bars can be moved. It only reports where one was dropped: Python decides.

import { clamp, fill, find, make, text } from "../dom.js";
import { duration, moment } from "../times.js";
import { Lanes } from "./lanes.js";
import { PLANS } from "./pieces.js";

/** @import {Bar, Frame, Shop, ViewState} from "../types.js" */
/** @import {Piece} from "./pieces.js" */
/** `times` has each operation's time on each machine that can take it. @typedef {Frame & {times?: Record<number, number>[]}} Editable */

const LEAST_DRAG = 4; // pixels
/** @type {Record<string, [along: number, across: number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** What a part's completion depends on, beside its bars. A due date stands in the row of its last. @param {Shop} shop @param {Bar[]} bars @param {number} until @returns {Piece[]} */
function transportAndDates(shop, bars, until) {
  const lastRows = new Map(bars.toSorted((a, b) => a[3] - b[3]).map(([operation, row]) => [shop.operations[operation - 1].part, row]));
  const trips = bars.flatMap(([operation, row, start, end]) => {
    const { transport } = shop.machines[row];
    const title = `Transport of ${duration(shop, transport)} each way`;
    return transport ? [{ key: `transport ${operation}`, look: "transport-leg", row, start: start - transport, end: end + transport, operation, title }] : [];
  });
  const dates = shop.parts.flatMap(({ name, due }, part) => {
    const row = lastRows.get(part) ?? 0;
    return due !== null && due >= 0 && due <= until ? [{ key: `due ${part}`, look: "due", row, start: due, end: due, title: `${name} is due at ${moment(shop, due)}` }] : [];
  });
  return [...trips, ...dates];
}

export class Editor {
  /** @type {Editable | undefined} */
  #frame;
  #current = 0; // the operation that the keyboard is on
  #waitingUntil = 0;

  /**
   * `report` gets 'drop OPERATION MACHINE START', each counted from 0. With `drawsWindows` no bar
   * moves, and a drag along a row gives 'window MACHINE FROM TO' instead.
   * @param {Shop} shop @param {(what: string) => void} report
   */
  constructor(shop, report, drawsWindows = false) {
    this.shop = shop;
    this.report = report;
    this.lanes = new Lanes(shop);
    this.element = this.lanes.element;
    this.element.classList.add(drawsWindows ? "drawing" : "editing");
    this.field = find(this.element, ".field");
    this.targets = this.field.appendChild(make('<div class="targets" aria-hidden="true"></div>'));
    this.field.onpointerdown = (event) => event.button || (drawsWindows ? this.#drawWindow(event) : this.#drag(event));
    this.field.onkeydown = (event) => this.#press(event);
    this.field.addEventListener("focusin", ({ target }) => this.#light(this.#barOf(target)));
    this.field.addEventListener("focusout", () => this.#light());
    this.drawsWindows = drawsWindows;
  }

  /** Without `times` the chart is only shown. @param {Editable} frame @param {number} em */
  draw(frame, em) {
    [this.#frame, this.#waitingUntil] = [frame, 0];
    const viewState = /** @type {ViewState} */ (/** @type {unknown} */ ({ frame, solution: frame }));
    const plan = (PLANS[frame.view] ?? PLANS.machines)(this.shop, viewState);
    if (!frame.view) plan.pieces.push(...transportAndDates(this.shop, frame.picture.bars, plan.until));
    this.lanes.draw(plan, null, em);
    this.element.classList.toggle("editing", !this.drawsWindows && Boolean(frame.times));
    for (const dropped of this.field.querySelectorAll(".dropped")) this.#putBack(/** @type {HTMLElement} */ (dropped));
    if (this.drawsWindows || !frame.times) return;
    if (!frame.picture.bars.some(([operation]) => operation === this.#current)) this.#current = frame.picture.bars[0][0];
    this.#elementOf(this.#current).tabIndex = 0;
    this.#light(this.field.contains(document.activeElement) ? this.#barOf(document.activeElement) : undefined);
  }

  /** @param {number} operation */
  #elementOf(operation) {
    return find(this.field, `.bar[data-op="${operation}"]`);
  }

  /** @param {EventTarget | null} target */
  #barOf(target) {
    const operation = target instanceof Element && Number(target.closest(".bar")?.getAttribute("data-op"));
    return this.#frame?.times && this.#frame.picture.bars.find((bar) => bar[0] === operation);
  }

  /** Where a pointer is: its machine's row, and its time. @param {PointerEvent} event */
  #at({ clientX, clientY }) {
    const box = this.field.getBoundingClientRect();
    const height = parseFloat(getComputedStyle(this.field).getPropertyValue("--row"));
    const row = clamp(Math.floor((clientY - box.top) / height), 0, this.shop.machines.length - 1);
    const until = Math.max(this.#frame?.until ?? 0, this.#frame?.picture.end ?? 0);
    return { row, height, until, time: ((clientX - box.left) / box.width) * until };
  }

  /** The machines that can take the bar light up, each with its time. @param {Bar} [bar] */
  #light(bar) {
    const times = bar && this.#frame?.times?.[bar[0] - 1];
    const rows = this.shop.machines.map((_, row) => (times && row in times ? `<div class="able"><b>takes ${text(duration(this.shop, times[row]))}</b></div>` : "<div></div>"));
    fill(this.targets, times ? rows.join("") : "");
  }

  /** @param {number} operation */
  #focus(operation) {
    this.#elementOf(this.#current)?.removeAttribute("tabindex");
    const element = this.#elementOf((this.#current = operation));
    element.tabIndex = 0;
    element.focus({ preventScroll: true });
    return element;
  }

  /** @param {HTMLElement} element */
  #putBack(element) {
    element.classList.remove("dragged", "dropped");
    element.style.translate = "";
  }

  /** One at a time, since each is judged by the chart on show. @param {number} operation @param {number} row @param {number} start */
  #drop(operation, row, start) {
    this.#waitingUntil = performance.now() + 3000;
    this.report(`drop ${operation - 1} ${row} ${start.toFixed(4)}`);
  }

  /** @param {PointerEvent} down @param {(event: PointerEvent) => void} moved @param {(event?: PointerEvent) => void} ended without an event if it was called off */
  #track(down, moved, ended) {
    const tracking = new AbortController();
    const { signal } = tracking;
    const end = (/** @type {PointerEvent | undefined} */ event) => (tracking.abort(), ended(event));
    const isFar = (/** @type {PointerEvent} */ { clientX, clientY }) => Math.hypot(clientX - down.clientX, clientY - down.clientY) >= LEAST_DRAG;
    down.preventDefault();
    addEventListener("pointermove", (event) => event.pointerId === down.pointerId && moved(event), { signal });
    addEventListener("pointerup", (event) => event.pointerId === down.pointerId && end(isFar(event) ? event : undefined), { signal });
    addEventListener("pointercancel", () => end(undefined), { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && end(undefined), { signal });
  }

  /** @param {PointerEvent} down */
  #drag(down) {
    const bar = this.#barOf(down.target);
    if (!bar || performance.now() < this.#waitingUntil) return;
    const [operation, machine, start] = bar;
    const [element, grabbed] = [this.#focus(operation), this.#at(down).time];
    element.classList.add("dragged");
    const follow = (/** @type {PointerEvent} */ event) => {
      const { row, height } = this.#at(event);
      element.style.translate = `${event.clientX - down.clientX}px ${(row - machine) * height}px`;
    };
    this.#track(down, follow, (event) => {
      if (!event) return this.#putBack(element);
      const { row, time } = this.#at(event);
      element.classList.add("dropped");
      this.#drop(operation, row, start + time - grabbed);
    });
  }

  /** @param {PointerEvent} down */
  #drawWindow(down) {
    const { row, height, until, time } = this.#at(down);
    const span = (/** @type {PointerEvent} */ event) => [time, this.#at(event).time].map((edge) => clamp(edge, 0, until)).sort((a, b) => a - b);
    const shade = (/** @type {PointerEvent} */ event) => {
      const [from, to] = span(event);
      const place = `top:${row * height}px;left:${(100 * from) / until}%;width:${(100 * (to - from)) / until}%`;
      fill(this.targets, `<div class="window" style="${place}"></div>`);
    };
    this.#track(down, shade, (event) => (event ? this.report(`window ${row} ${span(event).map((edge) => edge.toFixed(4)).join(" ")}`) : fill(this.targets, "")));
  }

  /** Arrows go from bar to bar, and with Shift they move one. @param {KeyboardEvent} event */
  #press(event) {
    const [bar, arrow] = [this.#barOf(event.target), ARROWS[event.key]];
    if (!bar || !arrow || !this.#frame) return;
    event.preventDefault();
    event.stopPropagation();
    const [[operation, machine, start, end], [along, across], { bars }] = [bar, arrow, this.#frame.picture];
    const on = (/** @type {number} */ row) => bars.filter((other) => other[1] === row).sort((a, b) => a[2] - b[2]);
    const neighbour = along ? on(machine)[on(machine).indexOf(bar) + along] : undefined;
    /** The next of these rows in the arrow's direction. @param {number[]} rows */
    const next = (rows) => rows.filter((row) => (row - machine) * across > 0).sort((a, b) => (a - b) * across)[0];
    if (!event.shiftKey) {
      const nearest = on(next(bars.map((other) => other[1]))).sort((a, b) => Math.abs(a[2] - start) - Math.abs(b[2] - start))[0];
      this.#focus((neighbour ?? nearest ?? bar)[0]).scrollIntoView({ block: "nearest" });
    } else if (performance.now() >= this.#waitingUntil) {
      const row = next(Object.keys(this.#frame.times?.[operation - 1] ?? {}).map(Number));
      if (neighbour) this.#drop(operation, machine, along < 0 ? neighbour[2] : neighbour[3] - (end - start));
      else if (row !== undefined) this.#drop(operation, row, start);
    }
  }
}
