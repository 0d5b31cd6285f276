// Every component's own script. Streamlit sends that as one text, which cannot import its
// neighbours, so this only hands over to a module that the server serves.

/** @typedef {(component: Component<any>) => unknown} Run */

/** @type {Map<string, Promise<Run>>} */
const loaded = new Map();

/** @param {string[]} files A module, and its style sheet if it has one. @returns {Promise<Run>} */
async function load(files) {
  const main = document.querySelector('script[src*="static/js/"]');
  const base = main instanceof HTMLScriptElement ? new URL("../../", main.src) : document.baseURI;
  const [script, href] = files.map((file) => new URL(file, base).href);
  const styled = href && new Promise((onload) => {
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload, onerror: onload }));
  });
  return (await Promise.all([import(script), styled]))[0].default;
}

/** @param {Component<{files: string[]}>} component */
export default async function (component) {
  const { data: { files }, parentElement } = component, loading = loaded.get(files[0]) ?? load(files);
  loaded.set(files[0], loading);
  parentElement.toggleAttribute("data-module-loading", true);
  try {
    return (await loading)(component);
  } finally {
    parentElement.removeAttribute("data-module-loading");
  }
}
