// The address bar and the history. Streamlit's own query parameters would add an entry at every step.

import { tellHost } from "../streamlit/page.js";

// Safari allows 100 changes in 30 s, so after a burst they are spaced out.
const BURST = 35, SPACING = 500;
const push = history.pushState.bind(history);

/** @param {{pathname: string, search: string}} address */
function plain({ pathname, search }) {
  return `${pathname.replace(/\/$/, "")}?${[...new URLSearchParams(search)].sort()}`;
}

export class Address {
  constructor() {
    /** @type {string | null} */
    this.waiting = null;
    this.allowance = BURST;
    this.refilled = Date.now();
    this.timer = 0;
    // Before it leaves a page, Streamlit adds an entry for that page with no query. Back would stop there.
    // And when Back is pressed twice, it adds entries for the late answer to the first press.
    history.pushState = (state, unused, url) => {
      if (this.travelling || new URL(url ?? "", location.href).pathname === location.pathname) return;
      this.flush();
      push(state, unused, url);
    };
    addEventListener("popstate", () => Object.assign(this, { waiting: null, travelling: true }));
    document.addEventListener("click", () => (this.travelling = false), true);
  }

  /** Back or Forward was pressed, and its page has yet to come. The player looks for this too. */
  get travelling() {
    return document.documentElement.hasAttribute("data-travelling");
  }

  set travelling(on) {
    document.documentElement.toggleAttribute("data-travelling", on);
  }

  get query() {
    return this.waiting ?? location.search.slice(1);
  }

  /** Whether the answer to a request with this address is for the current entry. @param {string} asked */
  awaits(asked) {
    if (this.travelling && plain(new URL(asked, location.href)) !== plain(location)) return false;
    this.travelling = false;
    return true;
  }

  /** @param {string} query @param {boolean} turn Whether Back is to return to the address before. */
  show(query, turn) {
    if (query === this.query && history.state?.ipps) return;
    tellHost(query);
    // An entry that Streamlit has just made for a new page is the turn already.
    if (turn && history.state?.ipps) {
      this.flush();
      if (this.spend()) return push({ ipps: true }, "", `${location.pathname}?${query}`);
    }
    this.waiting = query;
    if (this.spend()) this.flush();
    else this.timer ||= setTimeout(() => {
      this.spend();
      this.flush();
    }, SPACING);
  }

  spend() {
    const now = Date.now();
    this.allowance = Math.min(BURST, this.allowance + (now - this.refilled) / SPACING);
    this.refilled = now;
    if (this.allowance < 1) return false;
    this.allowance -= 1;
    return true;
  }

  flush() {
    clearTimeout(this.timer);
    this.timer = 0;
    if (this.waiting === null) return;
    history.replaceState({ ipps: true }, "", `${location.pathname}?${this.waiting}`);
    this.waiting = null;
  }
}
