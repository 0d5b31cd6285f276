// Making elements. Users' text goes in through `value` and `textContent` alone.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 */
export function add(parent, tag, properties = {}) {
  const element = document.createElement(tag);
  Object.assign(/** @type {object} */ (element), /** @type {object} */ (properties));
  return parent.appendChild(element);
}

/** Such a click reaches the dialog itself, and not what it holds. @param {HTMLDialogElement} dialog */
export function closeOnOutsideClick(dialog) {
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
}
