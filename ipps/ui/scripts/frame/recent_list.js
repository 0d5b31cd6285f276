// The sidebar's way to this browser's recent shops. It is out of sight while there are none.

import { add, closeOnOutsideClick } from "../elements.js";
import { recentShops } from "./recent_shops.js";

/** @import {Shop} from "./recent_shops.js" */

const WHEN = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
const root = Object.assign(document.createElement("div"), { className: "recent-shops" });
const opener = add(root, "button", { ariaHasPopup: "dialog" });
const dialog = add(document.body, "dialog", { className: "recent-shops", ariaLabel: "Recent shops" });
/** @type {(shop: Shop) => void} */
let open = () => {};
/** @type {(shops: Shop[]) => void} */
let forgetAll = () => {};

opener.onclick = () => {
  drawList();
  dialog.showModal();
};
closeOnOutsideClick(dialog);
recentShops.addEventListener("change", draw);

function draw() {
  const count = recentShops.all.length;
  opener.textContent = `Recent shops (${count})`;
  // With remembering off, the way to turn it on again shows beside a shop of one's own.
  root.hidden = !count && (recentShops.on || !recentShops.current);
  if (dialog.open) drawList();
}

function drawList() {
  dialog.replaceChildren();
  const body = add(dialog, "div"), shops = recentShops.all, header = add(body, "header");
  add(header, "h2", { textContent: "Recent shops" });
  add(header, "button", { textContent: "Close", onclick: () => dialog.close() });
  add(body, "p", { textContent: "This browser keeps the shops that you have typed in or opened. On a shared computer, forget them before you leave." });
  const list = add(body, "ul");
  for (const shop of shops) {
    const item = add(list, "li"), choice = add(item, "button", { className: "shop" });
    add(choice, "b", { textContent: shop.name, dir: "auto" });
    add(choice, "span", { textContent: `${shop.facts} · ${WHEN.format(shop.saved)}` });
    choice.onclick = () => {
      dialog.close();
      open(shop);
    };
    add(item, "button", { textContent: "Forget", ariaLabel: `Forget ${shop.name}`, onclick: () => recentShops.forget([shop]) });
  }
  const footer = add(body, "footer"), label = add(footer, "label");
  const keep = add(label, "input", { type: "checkbox", checked: recentShops.on, onchange: () => (recentShops.on = keep.checked) });
  label.append("Remember shops in this browser");
  add(footer, "button", { textContent: "Forget all", hidden: !shops.length, onclick: () => forgetAll(shops) });
  if (dialog.open) header.querySelector("button")?.focus(); // What had the focus is gone.
}

/** @param {Component<object>} component */
export default function ({ parentElement, setTriggerValue }) {
  open = ({ parts }) => setTriggerValue("chosen", parts);
  forgetAll = (shops) => {
    recentShops.forget(shops);
    setTriggerValue("forgotten", true); // This tab's own way back to them goes too.
  };
  if (root.parentElement !== parentElement) parentElement.append(root);
  draw();
}
