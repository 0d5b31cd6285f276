// HTML in which a click, or Enter, on an element reports its `data-pick`.

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/** @param {Component<{html: string}>} component */
export default function ({ data, parentElement, setTriggerValue }) {
  /** @type {HTMLElement} */
  const root =
    parentElement.querySelector(":scope > .clickable") ??
    parentElement.appendChild(Object.assign(document.createElement("div"), { className: "clickable" }));
  /** @param {Event} event */
  const pick = ({ target }) => {
    const value = target instanceof Element && target.closest("[data-pick]")?.getAttribute("data-pick");
    if (value) setTriggerValue("picked", value);
  };
  root.onclick = pick;
  root.onkeydown = (event) => {
    if (event.key === "Enter") pick(event);
  };
  if (shown.get(root) === data.html) return;

  const scrolled = root.querySelector(".solution")?.scrollLeft ?? 0;
  const focused = root.querySelector(":focus-visible")?.getAttribute("data-pick");
  root.innerHTML = data.html;
  shown.set(root, data.html);
  const again = root.querySelector(`[data-pick="${focused}"]`);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  root.querySelector(".solution")?.scrollTo({ left: scrolled });
}
