// A row's menu. It is a dialog, so that the table's scrolling never cuts it off.

import { add, closeOnOutsideClick } from "../elements.js";

/** @import {Action, Edit} from "./types" */

/** @param {HTMLElement} anchor @param {Action[]} actions @param {(edit: Edit) => void} send */
export function openMenu(anchor, actions, send) {
  const menu = add(anchor.closest(".sheets") ?? document.body, "dialog", { className: "menu", ariaLabel: anchor.ariaLabel });
  const list = add(menu, "div", { role: "menu" });
  const items = actions.map(({ label, edit }) => {
    const onclick = () => {
      menu.close();
      send(edit);
    };
    return add(list, "button", { textContent: label, role: "menuitem", onclick });
  });
  menu.onclose = () => menu.remove();
  closeOnOutsideClick(menu);
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    items.at((items.findIndex((item) => item === event.target) + step) % items.length)?.focus();
  };
  menu.showModal();
  const { left, top, bottom } = anchor.getBoundingClientRect();
  menu.style.left = `${Math.max(0, Math.min(left, innerWidth - menu.offsetWidth))}px`;
  menu.style.top = `${bottom + menu.offsetHeight > innerHeight ? Math.max(0, top - menu.offsetHeight) : bottom}px`;
  items[0].focus();
}
