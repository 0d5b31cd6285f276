// Building blocks of the tables.

import { add } from "../elements.js";

/** @import {Field} from "./types" */

/**
 * Elements are reused and never replaced, so that the cursor stays where it is.
 * @template {{remove(): void}} Item
 * @param {Item[]} pool @param {number} length @param {() => Item} make
 */
export function resize(pool, length, make) {
  while (pool.length > length) pool.pop()?.remove();
  while (pool.length < length) pool.push(make());
  return pool;
}

/** An input over hidden text, which gives it its width. */
export class Cell {
  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    this.text = add(element, "span");
    /** @type {Field} */
    this.input = add(element, "input", { size: 1, dir: "auto", spellcheck: false, autocomplete: "off" });
    this.input.saved = "";
  }

  /** Show the server's text, unless the user is typing. @param {string} value */
  fill(value, placeholder = "") {
    const { input } = this, focused = input === document.activeElement;
    if (!(focused && input.value !== input.saved) && input.value !== value) {
      input.value = value;
      if (focused) input.setSelectionRange(0, value.length);
    }
    Object.assign(input, { saved: value, placeholder });
    this.text.textContent = value || placeholder;
  }

  remove() {
    this.element.remove();
  }
}

/** @param {HTMLSelectElement} select @param {string[]} labels @param {number} picked */
export function fillOptions(select, labels, picked) {
  select.length = labels.length;
  labels.forEach((label, index) => (select.options[index].textContent = label));
  select.selectedIndex = picked;
}
