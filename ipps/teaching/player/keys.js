// The keyboard. Keys work wherever the focus is, unless it is in something that uses them itself.

/** @import {Player} from "./player.js" */

export const EVENTS = { best: 1, aspiration: 2, uphill: 4 }; // the bits of `Event` in records.py

/** @type {Record<string, [command: string, value?: string]>} */
const COMMANDS = {
  ArrowRight: ["next"],
  PageDown: ["next"], // which is what a presenter's clicker sends
  ArrowLeft: ["back"],
  PageUp: ["back"],
  Home: ["first"],
  End: ["last"],
  p: ["play"],
  s: ["slow"],
  i: ["into"],
  o: ["out"],
  b: ["jump", String(EVENTS.best)],
  a: ["jump", String(EVENTS.aspiration)],
  u: ["jump", String(EVENTS.uphill)],
};

export const KEY_HELP = [
  ["← →", "back, next"],
  ["Home End", "first, run to the end"],
  ["P", "play or pause"],
  ["S", "slow mode: line by line"],
  ["B A U", "next new best, aspiration, uphill move"],
  ["I O", "into the chosen inner loop, out again"],
  ["↓ ↑", "preview the candidates; Enter opens or picks one"],
  ["Shift+← Shift+→", "step the decoder"],
  ["F", "full screen"],
  ["Esc", "stop computing, or clear what is picked out"],
];

const TYPING = 'textarea, [contenteditable="true"], input:not([type="range"], [type="checkbox"], [type="radio"])';
const CLOSED_MENU = '[role="combobox"]:not([aria-expanded="true"])';
const ELSEWHERE = '[role="dialog"], [role="menu"], [role="listbox"], dialog:not(.help)';
const OWN_ARROWS = '[role="slider"], [role="radiogroup"], [role="tablist"], input[type="range"]';

// A control that was clicked keeps the focus, but should not keep the keys. This outlasts a player,
// since such a click may be what replaces it.
let byPointer = true;

/** @param {Player} player @param {AbortSignal} signal */
export function listenForKeys(player, signal) {
  addEventListener("pointerdown", () => (byPointer = true), { signal, capture: true });
  addEventListener(
    "keydown",
    (event) => {
      const { target, key } = event;
      byPointer &&= key !== "Tab";
      if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
      if ([...document.querySelectorAll(ELSEWHERE)].some((open) => open.getClientRects().length > 0)) return;
      if (target.closest(TYPING) && !(byPointer && target.matches(CLOSED_MENU))) return;
      const inside = player.root.contains(target);
      if (!inside && !byPointer && target.closest(OWN_ARROWS) && key.length > 1) return;
      if (player.look.keys === "focus" && isForPage(player, event, inside)) return;
      if (press(player, event, target)) {
        event.preventDefault();
        event.stopPropagation();
      }
    },
    { signal, capture: true },
  );
}

/**
 * On a page that has keys of its own, a clicker steps the player to its end and then turns the page.
 * @param {Player} player @param {KeyboardEvent} event @param {boolean} inside
 */
function isForPage({ viewState, atEnd }, { key, shiftKey }, inside) {
  const decoder = viewState?.decoder;
  if (key === "PageDown") return decoder ? decoder.placed === decoder.total : atEnd;
  if (key === "PageUp") return decoder ? decoder.placed === 1 : !viewState?.index;
  return !inside && !shiftKey && key.length > 1;
}

/** Says whether the key was the player's. @param {Player} player @param {KeyboardEvent} event @param {Element} target */
function press(player, { key, shiftKey }, target) {
  const { screen, modes } = player;
  const sideways = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[key];
  const upright = { ArrowDown: 1, ArrowUp: -1 }[key];
  const decoding = target.matches('[data-command="place"]') || player.look.view === "decoder";
  if (sideways && (shiftKey || decoding) && screen.views.includes("decoder")) {
    player.command("decode", String(sideways));
  } else if (upright) {
    return !target.matches("select, input, .lanes-window") && screen.focusCandidate(upright);
  } else if (key === "Escape") {
    Object.assign(modes, { preview: null, picked: null });
    screen.present(false);
    if (player.cache.status.busy) player.command("stop");
    else player.update();
    return false;
  } else if (key.toLowerCase() === "f") {
    screen.present();
  } else if (key === "?") {
    screen.controls.help();
  } else {
    const command = COMMANDS[key.length === 1 ? key.toLowerCase() : key];
    if (command) player.command(...command);
    return Boolean(command);
  }
  return true;
}
