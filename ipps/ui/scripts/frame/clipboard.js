// Copy buttons need `navigator.clipboard`, which plain http lacks and a frame may be denied.

/** The old way, which works anywhere during a click. @param {string} text */
function copyBySelection(text) {
  const holder = Object.assign(document.createElement("span"), { textContent: "." });
  holder.style.cssText = "position: fixed; opacity: 0; -webkit-user-select: text; user-select: text";
  // Safari copies only if something is selected, and outside an open dialog nothing can be.
  (document.activeElement?.closest('[role="dialog"]') ?? document.body).append(holder);
  getSelection()?.selectAllChildren(holder);
  /** @param {ClipboardEvent} event */
  const fill = (event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill, true);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill, true);
  holder.remove();
  if (!copied) throw new Error("The browser refused to copy.");
}

export function mendClipboard() {
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: {} });
  const write = navigator.clipboard.writeText?.bind(navigator.clipboard);
  navigator.clipboard.writeText = async (text) => {
    if (write) await write(text).catch(() => copyBySelection(text));
    else copyBySelection(text);
  };
}
