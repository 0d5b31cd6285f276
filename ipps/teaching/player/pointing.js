// The mouse and the finger: buttons, previews of candidates, and marking an operation everywhere.

/** @import {Player} from "./player.js" */

/** @param {Event} event @param {string} selector @returns {HTMLElement | null} */
const under = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/** @param {Player} player @param {AbortSignal} signal */
export function listenForPointing(player, signal) {
  const { root, modes } = player;
  let touched = false;
  /** @template {keyof HTMLElementEventMap} K @param {K} type @param {(event: HTMLElementEventMap[K]) => void} listener */
  const on = (type, listener) => root.addEventListener(type, listener, { signal });

  /** @param {Event} event */
  function point(event) {
    const row = under(event, "tr[data-pick]");
    const candidate = row ? Number(row.dataset.pick) : null;
    if (candidate !== modes.preview) {
      modes.preview = candidate;
      player.update();
    }
    player.screen.mark(under(event, "[data-op]")?.dataset.op);
  }

  // Not `pointerover`, which also fires when a step moves things under a resting pointer.
  on("pointermove", (event) => event.pointerType !== "touch" && point(event));
  on("pointerleave", (event) => event.pointerType !== "touch" && point(event));
  on("pointerdown", (event) => (touched = event.pointerType === "touch"));
  on("focusin", (event) => under(event, ":focus-visible") && point(event));

  on("click", (event) => {
    const button = under(event, "button[data-command], input[type=checkbox][data-command]");
    const row = under(event, "tr[data-pick]");
    const pickable = under(event, "[data-part], [data-machine]");
    if (touched && !button) point(event);
    if (button) {
      if (button.ariaDisabled !== "true") player.command(button.dataset.command ?? "", button.dataset.value);
    } else if (row) {
      // A finger cannot hover, so its tap previews, and the row's own button opens.
      if (!touched || player.viewState?.asking) player.command("pick", row.dataset.pick);
    } else if (pickable || under(event, ".lanes")) {
      const kind = pickable?.dataset.part === undefined ? "machine" : "part";
      const index = Number(pickable?.dataset[kind]);
      const again = modes.picked?.kind === kind && modes.picked.index === index;
      modes.picked = pickable && !again ? { kind, index } : null;
      player.update();
    }
  });

  on("keydown", (event) => {
    const row = under(event, "tr[data-pick]");
    if (row !== event.target || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    player.command("pick", row?.dataset.pick);
  });

  on("input", ({ target }) => {
    const valued = target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type === "range");
    if (valued) player.command(target.dataset.command ?? "", target.value);
  });
}
