// Named rows with pieces along a time axis. Pieces are kept by key, so that CSS can glide them.

import { arrive, clamp, fill, find, leave, make, name, partOf, text, widthOf } from "../dom.js";
import { axisMarks } from "../times.js";

/** @import {Pick, Shop} from "../types.js" */
/** @import {Piece, Plan} from "./pieces.js" */

const [LEAST_ROW, MOST_ROW, AXIS, LABEL] = [0.94, 3.4, 1.62, 0.9]; // in em
const MOST_GLIDING = 250;

/**
 * The style that leaves a paused bar's gaps empty, and puts its label on its longest stretch.
 * @param {Piece} piece @param {number} pixels for a unit of time
 */
function aroundGaps({ start, end, gaps }, pixels) {
  if (!gaps) return { style: "", room: (end - start) * pixels };
  const edges = [start, ...gaps.flat(), end].map((time) => Math.floor((time - start) * pixels));
  const stretches = edges.slice(1).map((right, index) => ({ left: edges[index], right, works: index % 2 === 0 }));
  const [longest] = stretches.filter(({ works }) => works).sort((a, b) => b.right - b.left - (a.right - a.left));
  const stops = stretches.map(({ left, right, works }) => `${works ? "var(--part)" : "transparent"} ${left}px ${right + 1}px`);
  const background = `linear-gradient(90deg,${stops.join()}),linear-gradient(var(--part) 0 0) center/100% 22% no-repeat`;
  return { style: `;background:${background};padding:0 ${edges[edges.length - 1] - longest.right}px 0 ${longest.left}px`, room: longest.right - longest.left };
}

export class Lanes {
  /** @type {Map<string, {element: HTMLElement, state: string}>} */
  #pieces = new Map();
  #rows = "";
  #followed = "";

  /** @param {Shop} shop */
  constructor(shop) {
    this.shop = shop;
    this.element = make(`<div class="lanes"><div class="lanes-window" role="group" aria-label="Gantt chart">
      <div class="names"></div><div class="field"><div class="grid"></div><div class="rule"></div></div>
      <div class="axis"><div></div></div></div></div>`);
  }

  /** @param {Plan} plan @param {Pick | null} picked @param {number} em */
  draw(plan, picked, em) {
    const { rowKind, pieces, until } = plan, rows = plan.rows.concat(plan.resources ?? []);
    const [view, field] = [find(this.element, ".lanes-window"), find(this.element, ".field")];
    const names = rows.map((row, index) => {
      if (index >= plan.rows.length) return `<div class="resource" title="${text(row)}">${name(row)}</div>`;
      const on = picked?.kind === rowKind && picked.index === index;
      return `<div data-${rowKind}="${index}" class="${on ? "on" : ""}" title="${text(row)}">${name(row)}</div>`;
    });
    fill(find(view, ".names"), names.join(""));
    const room = this.element.clientHeight - AXIS * em;
    const height = Math.floor(clamp(room / rows.length, LEAST_ROW * em, MOST_ROW * em));
    const shape = `${height} ${rows.length}`;
    if (shape !== this.#rows) {
      this.#rows = shape;
      view.style.cssText = `--row:${height}px;--rows:${rows.length}`;
      view.tabIndex = height * rows.length > room ? 0 : -1;
      view.classList.toggle("thin", height < 1.5 * em);
    }
    const width = field.clientWidth;
    const share = (/** @type {number} */ time) => `${((100 * time) / until).toFixed(3)}%`;
    this.#drawAxis(plan, width, em, share);
    field.classList.toggle("crowded", pieces.length > MOST_GLIDING);

    const font = `700 ${LABEL * em}px ${getComputedStyle(view).fontFamily}`;
    const gone = new Set(this.#pieces.keys());
    const isFirst = !gone.size;
    for (const piece of pieces) {
      gone.delete(piece.key);
      const held = this.#pieces.get(piece.key) ?? { element: field.appendChild(document.createElement("div")), state: "" };
      const gaps = aroundGaps(piece, width / until), label = this.#label(piece, gaps.room, font);
      const look = `piece ${piece.look}${picked && piece.operation ? (this.#isPicked(piece, picked) ? " on" : " faint") : ""}`;
      const colour = piece.operation ? `--part:${partOf(this.shop, piece.operation).colour};` : "";
      // A transform glides without the page being laid out and painted again in every frame.
      const place = `translate(${Math.round((piece.start * width) / until)}px,${piece.row * height}px)`;
      const style = `${colour}transform:${place};width:${share(piece.end - piece.start)}${gaps.style}${piece.level ? `;--level:${piece.level}` : ""}`;
      const state = [look, style, label, piece.title].join();
      if (state === held.state) continue;
      const { element } = held;
      Object.assign(element, { className: look, title: piece.title ?? "" }).style.cssText = style;
      fill(element, label);
      if (!held.state && piece.operation) {
        Object.assign(element.dataset, { op: piece.operation, part: this.shop.operations[piece.operation - 1].part });
        if (!isFirst) arrive(element, plan.drops ? { opacity: 0, translate: `0 ${-(piece.row + 1.5) * height}px` } : { opacity: 0 });
      }
      this.#pieces.set(piece.key, { element, state });
    }
    for (const key of gone) {
      leave(/** @type {{element: HTMLElement}} */ (this.#pieces.get(key)).element);
      this.#pieces.delete(key);
    }
    if (height * rows.length > room) this.#follow(plan, picked, height, room);
  }

  /** @param {Plan} plan @param {number} width @param {number} em @param {(time: number) => string} share */
  #drawAxis({ until, line, amounts }, width, em, share) {
    const { clock } = this.shop, marks = axisMarks(clock && amounts ? { ...clock, start: null } : clock, until, width / em);
    const pixels = (/** @type {number} */ time) => (time * width) / until;
    const flag = line ? 0.3 * em * line.label.length + 0.5 * em : 0;
    const flagAt = line ? clamp(pixels(line.at), flag, width - flag) : -Infinity;
    const clear = marks.filter(([mark, label]) => {
      const half = 0.28 * em * label.length;
      return Math.abs(pixels(mark) - flagAt) > flag + half && pixels(mark) + half < width + 0.5 * em;
    });
    fill(find(this.element, ".grid"), marks.map(([mark]) => `<i style="left:${share(mark)}"></i>`).join(""));
    fill(
      find(this.element, ".axis div"),
      clear.map(([mark, label]) => `<span style="left:${share(mark)}">${label}</span>`).join(" ") +
        (line ? ` <b style="left:${flagAt.toFixed(1)}px">${text(line.label)}</b>` : ""),
    );
    Object.assign(find(this.element, ".rule"), { hidden: !line }).style.transform = `translateX(${Math.round(pixels(line?.at ?? 0))}px)`;
  }

  /** The number with the label, with its short form or alone, or nothing: whatever fits. @param {Piece} piece @param {number} pixels @param {string} font */
  #label({ operation, label, short }, pixels, font) {
    if (label === undefined || !operation) return text(label ?? "");
    if (pixels < 8 || widthOf(`${operation}`, font) + 3 > pixels) return "";
    const words = [label, short].find((one) => one && widthOf(`${operation} ${one}`, font) + 6 <= pixels);
    return `<b>${operation}</b>${words ? `&nbsp;${name(words)}` : ""}`;
  }

  /** @param {Piece} piece @param {Pick} picked */
  #isPicked({ operation = 1, machine }, { kind, index }) {
    return index === (kind === "part" ? this.shop.operations[operation - 1].part : machine);
  }

  /** In a chart that scrolls, bring what is picked or moved into view. @param {Plan} plan @param {Pick | null} picked @param {number} height @param {number} room */
  #follow({ pieces, rowKind }, picked, height, room) {
    const wanted = pieces.filter((piece) => piece.operation && (picked ? this.#isPicked(piece, picked) : piece.look.includes("moved")));
    const rows = picked?.kind === rowKind ? [picked.index] : wanted.map(({ row }) => row);
    const view = find(this.element, ".lanes-window");
    if (!rows.length || rows.join() === this.#followed) return;
    this.#followed = rows.join();
    const inView = rows.some((row) => row * height >= view.scrollTop && (row + 1) * height <= view.scrollTop + room);
    if (!inView) view.scrollTop = rows[0] * height - room / 2;
  }
}
