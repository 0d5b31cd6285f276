// Loading what lies outside this folder, such as the player's modules and their styles.

/** @type {Map<string, Promise<unknown>>} */
const sheets = new Map();

/** A folder's address, given the one below the app's own. @param {string} folder */
export const served = (folder) => new URL(`../../../${folder}`, import.meta.url);

/** Each style sheet among `names` is added to the page once. @param {URL} base @param {string[]} names */
export function loadStyles(base, names) {
  const hrefs = names.filter((name) => name.endsWith(".css")).map((name) => new URL(name, base).href);
  for (const href of hrefs.filter((href) => !sheets.has(href))) {
    const loading = new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload, onerror }));
    });
    sheets.set(href, loading);
    loading.catch(() => sheets.delete(href));
  }
  return Promise.all(hrefs.map((href) => sheets.get(href)));
}
