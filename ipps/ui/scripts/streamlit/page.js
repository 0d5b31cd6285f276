// All that our scripts take from Streamlit's private parts, but for the address in loader.js.
// Its test says which one has changed.

export const BUTTON = '[data-testid="stButton"] button';
export const UPLOADER = '[data-testid="stFileUploader"]';
export const UPLOAD_COOKIE = "_streamlit_xsrf";

const app = () => document.querySelector('[data-testid="stApp"]') ?? document.body;

/** The element that holds a page's content. */
export const mainBlock = () => document.querySelector('[data-testid="stMainBlockContainer"]');

/** The colours and the font of the theme in force. */
export const themeStyle = () => getComputedStyle(app());

/** @param {() => void} changed */
export function watchTheme(changed) {
  const watcher = new MutationObserver(changed);
  watcher.observe(app(), { attributeFilter: ["class"] });
  return watcher;
}

/** @param {(connected: boolean) => void} changed */
export function watchConnection(changed) {
  const state = "data-test-connection-state";
  new MutationObserver(() => changed(app().getAttribute(state) === "CONNECTED")).observe(app(), { attributeFilter: [state] });
}

/** Streamlit's own dialog would cover the page, and tell students to run `streamlit run yourscript.py`. */
export function closeConnectionDialog() {
  for (const dialog of document.querySelectorAll('[role="dialog"]')) {
    const close = dialog.querySelector('button[aria-label="Close"]');
    if (close instanceof HTMLElement && dialog.textContent?.startsWith("Connection error")) close.click();
  }
}

/** Tell a host that wraps the app in a frame what its address bar should hold. @param {string} query */
export function tellHost(query) {
  if (parent !== window) parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: `?${query}` }, "*");
}
