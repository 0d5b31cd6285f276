// A file's first rows. A column's menu reports its new role, and a row's button its number.

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/** @param {Component<{html: string}>} component */
export default function ({ data, parentElement, setTriggerValue }) {
  /** @type {HTMLElement} */
  const root =
    parentElement.querySelector(":scope > .excerpts") ??
    parentElement.appendChild(Object.assign(document.createElement("div"), { className: "excerpts" }));
  root.onchange = ({ target }) => {
    if (!(target instanceof HTMLSelectElement)) return;
    const { excerpt, column } = target.dataset;
    shown.delete(root); // The answer is drawn even if it is what was there before.
    setTriggerValue("picked", { excerpt: Number(excerpt), column: Number(column), role: target.value });
  };
  root.onclick = ({ target }) => {
    if (target instanceof HTMLButtonElement) setTriggerValue("picked", { row: Number(target.dataset.row) });
  };
  if (shown.get(root) === data.html) return;

  const { scrollLeft, scrollTop } = root;
  const focused = [...root.querySelectorAll("select")].findIndex((menu) => menu.matches(":focus"));
  root.innerHTML = data.html;
  shown.set(root, data.html);
  root.querySelectorAll("select")[focused]?.focus({ preventScroll: true });
  root.scrollTo(scrollLeft, scrollTop);
}
