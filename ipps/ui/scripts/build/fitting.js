// Gives the tables the width that they need: first from the side beside them, then the whole page's.

const LEAST_SIDE = 320, GAP = 32; // pixels
const USUAL_SHARE = 0.55, SHARE_WITH_WAYS = 0.4; // A network of ways needs the width more.

/** @param {HTMLElement} root @param {import("./sheet.js").Sheet[]} sheets The operations first. */
export function fit(root, sheets) {
  const body = root.closest(".st-key-build_body");
  if (!(body instanceof HTMLElement) || !sheets.length) return;
  const room = body.clientWidth, besideAtMost = room - LEAST_SIDE - GAP;
  const ways = sheets[0].wayLines.length > 0, share = ways ? SHARE_WITH_WAYS : USUAL_SHARE;
  const measure = () => {
    root.classList.add("measuring");
    const widths = sheets.map(({ table }) => table.offsetWidth + 20); // with room for a scroll bar
    root.classList.remove("measuring");
    return widths;
  };
  root.classList.remove("tight");
  let widths = measure();
  if (Math.max(...widths) > share * room) {
    root.classList.add("tight");
    widths = measure();
  }
  const across = widths[0] > besideAtMost;
  body.toggleAttribute("data-across", across);
  body.toggleAttribute("data-ways", ways);
  body.style.setProperty("--share", `${100 * (across ? USUAL_SHARE : share)}%`);
  body.style.setProperty("--room", `${room}px`);
  body.style.setProperty("--needed", `${Math.min(besideAtMost, Math.max(...widths.slice(Number(across))))}px`);
  body.style.setProperty("--operations", `${sheets[0].element.offsetHeight}px`);
}
