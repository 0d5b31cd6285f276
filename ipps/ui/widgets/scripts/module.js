// Hands over to a module that the server serves. A component's own script cannot import its neighbours.

/** @param {Component<{module: string}>} component */
export default async function (component) {
  /** @type {HTMLScriptElement | null} */
  const main = document.querySelector('script[src*="static/js/"]');
  const base = main ? new URL("../../", main.src) : document.baseURI;
  (await import(new URL(component.data.module, base).href)).default(component);
}
