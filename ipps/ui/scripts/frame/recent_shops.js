// The shops that this browser has worked on, kept in localStorage so that they outlast their tab.
// Each has an entry of its own, so that two tabs never overwrite each other's.

/**
 * @typedef {{key: string, lineage: string, name: string, facts: string, edited: boolean, unfinished?: boolean}} Label
 *   `key` changes with every edit, and `lineage` only when another shop is opened.
 * @typedef {{workspace: string, draft: string}} Parts As in the tab's own copy.
 * @typedef {{version: number, key: string, name: string, facts: string, edited: boolean, saved: number, parts: Parts}} Shop
 */

const VERSION = 1, MOST = 12;
const SHOP = "ipps.shop.", OFF = "ipps.shops-off", FORGOTTEN = "ipps.forgotten";

/** A frame may be denied storage. @template T @param {() => T} use @param {T} otherwise */
function stored(use, otherwise) {
  try {
    return use();
  } catch {
    return otherwise;
  }
}

/** @param {string} name @returns {Shop[]} */
function read(name) {
  const shop = stored(() => JSON.parse(localStorage[name]), null);
  return shop?.version <= VERSION && name === SHOP + shop.key && typeof shop.saved === "number" ? [shop] : [];
}

class RecentShops extends EventTarget {
  /** @type {Label | null} */
  current = null;
  written = "";

  /** The latest first. */
  get all() {
    const names = stored(() => Object.keys(localStorage), []).filter((name) => name.startsWith(SHOP));
    return names.flatMap(read).sort((a, b) => b.saved - a.saved);
  }

  get on() {
    return stored(() => !localStorage.getItem(OFF), false);
  }

  set on(wanted) {
    stored(() => (wanted ? localStorage.removeItem(OFF) : localStorage.setItem(OFF, "1")), undefined);
    if (!wanted) this.forget(this.all);
  }

  /** An edited shop takes the place of what it was. @param {Label} label @param {Parts} parts */
  remember(label, parts) {
    const { key, name, facts } = label, before = this.current, content = key + parts.workspace + parts.draft;
    this.current = label;
    if (content === this.written || !this.on || stored(() => sessionStorage.getItem(FORGOTTEN), "") === key) return;
    this.written = content;
    const earlier = before?.lineage === label.lineage ? before.key : key;
    const edited = label.edited || [key, earlier].some((each) => read(SHOP + each)[0]?.edited);
    const text = JSON.stringify({ version: VERSION, key, name, facts, edited, saved: Date.now(), parts });
    // Where there is no room, shops that were only opened go before those that were typed or edited.
    const others = this.all.filter((shop) => shop.key !== key && shop.key !== earlier).sort((a, b) => Number(b.edited) - Number(a.edited));
    const write = () => stored(() => (localStorage.setItem(SHOP + key, text), true), false);
    let kept = write();
    while (!kept && others.at(-1)?.edited === false) {
      localStorage.removeItem(SHOP + others.pop()?.key);
      kept = write();
    }
    if (kept && earlier !== key) localStorage.removeItem(SHOP + earlier);
    for (const shop of others.slice(MOST - 1)) localStorage.removeItem(SHOP + shop.key);
    this.dispatchEvent(new Event("change"));
  }

  /** The shop on show stays forgotten until it is edited. @param {Shop[]} shops */
  forget(shops) {
    for (const { key } of shops) {
      localStorage.removeItem(SHOP + key);
      if (key === this.current?.key) stored(() => sessionStorage.setItem(FORGOTTEN, key), undefined);
    }
    this.dispatchEvent(new Event("change"));
  }
}

export const recentShops = new RecentShops();
addEventListener("storage", () => recentShops.dispatchEvent(new Event("change"))); // from another tab
