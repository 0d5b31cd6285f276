// HTML in which a click, or Enter, on an element reports its `data-pick`.

export default function ({ data, parentElement, setTriggerValue }) {
  let root = parentElement.querySelector(":scope > .clickable");
  if (!root) {
    root = parentElement.appendChild(document.createElement("div"));
    root.className = "clickable";
  }
  const pick = (event) => {
    const target = event.target.closest("[data-pick]");
    if (target) setTriggerValue("picked", target.dataset.pick);
  };
  root.onclick = pick;
  root.onkeydown = (event) => event.key === "Enter" && pick(event);
  if (root.html === data.html) return;

  const scrolled = root.querySelector(".solution")?.scrollLeft;
  const focused = root.querySelector(":focus-visible")?.dataset.pick;
  root.innerHTML = root.html = data.html;
  if (focused) root.querySelector(`[data-pick="${focused}"]`)?.focus({ preventScroll: true });

  // Bring what the step changed into view.
  const rows = root.querySelector(".solution"), cell = root.querySelector(".solution .changed");
  if (rows) rows.scrollLeft = cell ? cell.offsetLeft - rows.clientWidth / 3 : scrolled;
  const list = root.querySelector(".scroll"), row = root.querySelector(".scroll .chosen");
  if (row) list.scrollTop = row.offsetTop + row.offsetHeight - list.clientHeight;
}
