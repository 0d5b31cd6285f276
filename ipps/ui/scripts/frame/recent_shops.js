// The shops that this browser has worked on, kept in localStorage so that they outlast their tab.
// Each has an entry of its own, so that two tabs never overwrite each other's.

/**
 * @typedef {{key: string, lineage: string, name: string, facts: string, edited: boolean, unfinished?: boolean}} Label
 *   `key` changes with every edit, and `lineage` only when another shop is opened.
 * @typedef {{workspace: string, draft: string}} Parts As in the tab's own copy.
 * @typedef {{version: number, key: string, name: string, facts: string, edited: boolean, lineage: string, saved: number, parts: Parts}} Shop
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
  return shop?.version <= VERSION && name === SHOP + shop.key && typeof shop.saved === "number" && shop.parts ? [shop] : [];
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

  /** An edited shop takes the place of what it was. @param {Label} label @param {Parts} parts @param {boolean} onBuild */
  remember(label, parts, onBuild) {
    const { key, name, facts, lineage } = label, content = key + lineage + parts.workspace + parts.draft;
    const first = !this.current;
    this.current = label;
    if (first) this.dispatchEvent(new Event("change"));
    if (content === this.written || !this.on || stored(() => sessionStorage.getItem(FORGOTTEN), "") === key) return;
    const all = this.all;
    // Only Build knows of a draft, so elsewhere an unfinished entry is the fuller one.
    const holdsIt = (/** @type {Shop} */ shop) => shop.parts.draft && (shop.lineage === lineage || shop.parts.workspace === parts.workspace);
    if (!onBuild && !label.unfinished && all.some(holdsIt)) return;
    this.written = content;
    // A file that is read again, perhaps with a correction, replaces its earlier reading.
    const isEarlier = (/** @type {Shop} */ shop) => shop.key === key || shop.lineage === lineage || (shop.name === name && !shop.edited && !label.edited);
    const earlier = all.filter(isEarlier), edited = label.edited || earlier.some((shop) => shop.edited);
    const text = JSON.stringify({ version: VERSION, key, name, facts, edited, lineage, saved: Date.now(), parts });
    // Where there is no room, shops that were only opened go before those that were typed or edited.
    const others = all.filter((shop) => !isEarlier(shop)).sort((a, b) => Number(b.edited) - Number(a.edited));
    const write = () => stored(() => (localStorage.setItem(SHOP + key, text), true), false);
    let kept = write();
    while (!kept && others.at(-1)?.edited === false) {
      localStorage.removeItem(SHOP + others.pop()?.key);
      kept = write();
    }
    for (const shop of [...earlier.filter((each) => kept && each.key !== key), ...others.slice(MOST - 1)]) localStorage.removeItem(SHOP + shop.key);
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
