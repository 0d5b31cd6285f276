// The tab's own copy of the work: in memory for a lost connection, in sessionStorage for a reload.

const HEAD = "ipps.head", PART = "ipps.part.";

/** @typedef {{token: string, last: {page: string, query: string}}} Head */

/** @returns {Storage | null} A frame may be denied it. */
function storage() {
  try {
    return sessionStorage;
  } catch {
    return null;
  }
}

/** @returns {Record<string, string>} */
function stored() {
  try {
    // A tab opened from a frame on another site has storage of its own, and asks its opener.
    if (!storage()?.getItem(HEAD) && opener?.ippsCopy) return opener.ippsCopy();
  } catch {
    // The opener is another site's page.
  }
  return { ...storage() };
}

export class Copy {
  constructor() {
    const entries = stored();
    /** @type {Head} */
    this.head = { token: "", last: { page: "", query: "" } };
    /** @type {Map<string, string>} */
    this.parts = new Map();
    /** @type {Set<string>} The parts that a reload would lose. */
    this.unstored = new Set();
    try {
      const { token, last } = JSON.parse(entries[HEAD] ?? "");
      this.head = { token: `${token}`, last: { page: `${last.page}`, query: `${last.query}` } };
    } catch {
      return;
    }
    for (const [key, text] of Object.entries(entries)) {
      if (key.startsWith(PART)) this.parts.set(key.slice(PART.length), text);
    }
  }

  /** As they stand in the storage. */
  entries() {
    const parts = [...this.parts].map(([name, text]) => [PART + name, text]);
    return Object.fromEntries([[HEAD, JSON.stringify(this.head)], ...parts]);
  }

  /** @param {Partial<Head>} changes */
  setHead(changes) {
    Object.assign(this.head, changes);
    this.store(HEAD, JSON.stringify(this.head));
  }

  /** @param {string} name @param {string} text Empty if it is too large to come back. */
  setPart(name, text) {
    this.parts.set(name, text);
    this.unstored.delete(name);
    if (!this.store(PART + name, text) || !text) this.unstored.add(name);
  }

  /** @param {string[]} names */
  keepOnly(names) {
    for (const name of this.parts.keys()) {
      if (names.includes(name)) continue;
      this.parts.delete(name);
      this.unstored.delete(name);
      storage()?.removeItem(PART + name);
    }
  }

  /** Instances that were set aside make room for the current one. @param {string} key @param {string} text */
  store(key, text) {
    const spare = [...this.parts.keys()].filter((name) => name.startsWith("aside")).sort();
    for (;;) {
      try {
        if (storage()?.getItem(key) !== text) storage()?.setItem(key, text);
        return true;
      } catch {
        if (!spare.length) break;
        storage()?.removeItem(PART + spare.pop());
      }
    }
    storage()?.removeItem(key);
    return false;
  }
}
