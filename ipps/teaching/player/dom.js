// Small tools for building the page. Users' text enters HTML only through `text`.

/** @import {Phrase, Shop} from "./types.js" */

/** @type {Record<string, string>} */
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const ruler = document.createElement("canvas").getContext("2d");
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {string | number} value */
export const text = (value) => String(value).replace(/[&<>"']/g, (character) => ENTITIES[character]);

/** A user's name. `bdi` keeps a right-to-left one from reordering its neighbours. @param {string} value */
export const name = (value) => `<bdi>${text(value)}</bdi>`;

/** @param {number} value */
export const figure = (value) => String(Math.round(value * 1000) / 1000);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {string} html @returns {HTMLElement} */
export function make(html) {
  const holder = document.createElement("template");
  holder.innerHTML = html.trim();
  return /** @type {HTMLElement} */ (holder.content.firstElementChild);
}

/** An element that the markup is known to have. @param {Element} parent @param {string} selector */
export const find = (parent, selector) => /** @type {HTMLElement} */ (parent.querySelector(selector));

/** @type {WeakMap<Element, string>} */
const filled = new WeakMap();

/** Set an element's HTML, and say whether that changed it. @param {Element} element @param {string} html */
export function fill(element, html) {
  if (filled.get(element) === html) return false;
  filled.set(element, html);
  element.innerHTML = html;
  return true;
}

/** A titled box. @param {string} kind @param {string} title @param {string} body */
export const box = (kind, title, body) =>
  make(`<section class="box" data-panel="${kind}" aria-label="${title}">
    <header><b>${title}</b><span class="aside"></span></header>${body}</section>`);

/** @param {Shop} shop @param {number} operation */
export const partOf = (shop, operation) => shop.parts[shop.operations[operation - 1].part];

/** @param {Shop} shop @param {number} operation */
export function badge(shop, operation) {
  const part = partOf(shop, operation);
  const title = text(`${part.name} · ${shop.operations[operation - 1].name}`);
  return `<span class="op" data-op="${operation}" style="background:${part.colour}" title="${title}">${operation}</span>`;
}

/** @param {Shop} shop @param {Phrase} pieces */
export function phrase(shop, pieces) {
  const html = pieces.map((piece) => {
    if (typeof piece === "number") return `<span class="named">${badge(shop, piece)} ${name(shop.operations[piece - 1].name)}</span>`;
    return piece.length === 1 ? `<i>${text(piece)}</i>` : `<bdi title="${text(piece)}">${text(piece)}</bdi>`;
  });
  return `<span class="phrase">${html.join(" ")}</span>`;
}

/** @param {string} words @param {string} font */
export function widthOf(words, font) {
  if (!ruler) return Infinity;
  if (ruler.font !== font) ruler.font = font;
  return ruler.measureText(words).width;
}

/** Round values from `low` to `high`, about `count` of them. @param {number} low @param {number} high @param {number} count */
export function ticks(low, high, count, least = 0) {
  const rough = (high - low || 1) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(least, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/**
 * Run an animation towards the state that the element is already in, so that nothing waits for it.
 * @param {Element | null} element @param {Keyframe} from @param {KeyframeAnimationOptions} options
 */
export function arrive(element, from, options = {}) {
  if (stillness.matches) return;
  element?.animate([{ ...from, offset: 0 }], { duration: 450, easing: "ease-in-out", fill: "backwards", ...options });
}

/** Fade an element out and remove it. @param {HTMLElement} element */
export function leave(element) {
  if (stillness.matches) return element.remove();
  element.inert = true;
  element.removeAttribute("data-op");
  element.animate([{ opacity: 0 }], { duration: 300 }).onfinish = () => element.remove();
}
