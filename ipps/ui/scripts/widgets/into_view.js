// Scrolls an element to the top of the window, once for each new `token`.

const seen = new Set();

/** @param {Component<{selector: string, token: string}>} component */
export default function ({ data }) {
  if (seen.has(data.token)) return;
  seen.add(data.token);
  // What stands under it must have its height first, or the page cannot scroll that far.
  setTimeout(() => document.querySelector(data.selector)?.scrollIntoView({ block: "start" }), 150);
}
