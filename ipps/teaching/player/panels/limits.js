// The pieces that show a shop's limits: when machines are down, and how much of a resource is in use.

import { moment } from "../times.js";

/** @import {Shop, Span} from "../types.js" */
/** @import {Piece} from "./pieces.js" */

const MOST_WINDOWS = 150; // in one row; more would be a blur

/** Null where there are too many. @param {Shop["machines"][number]} machine @param {number} until @returns {Span[] | null} */
function windows({ down = [], cycle }, until) {
  const found = down.filter(([start]) => start < until);
  if (found.length + (cycle ? (cycle.down.length * until) / cycle.length : 0) > MOST_WINDOWS) return null;
  for (let turn = 0; cycle?.down.length && turn < until; turn += cycle.length) {
    for (const [start, end] of cycle.down) if (turn + start < until) found.push([turn + start, turn + end]);
  }
  return found;
}

/** @param {Shop} shop @param {number} until @returns {Piece[]} */
export function downTime(shop, until) {
  return shop.machines.flatMap((machine, row) => {
    const shaded = windows(machine, until)?.map(([start, end]) => {
      const title = `${machine.name} is down from ${moment(shop, start)} to ${moment(shop, end)}`;
      return { key: `down ${row} ${start} ${end}`, look: "down", row, start, end: Math.min(end, until), title };
    });
    return shaded ?? [{ key: `down ${row}`, look: "down blurred", row, start: 0, end: until, title: `${machine.name} is down too often to draw` }];
  });
}

/** @param {Shop} shop */
export const resourceRows = ({ resources = [] }) => resources.map(({ name, capacity }) => `${name} (${capacity})`);

/**
 * A single unit shows who holds it. Several show how many are held, in a frame as high as all.
 * @param {Shop} shop @param {(Piece & {operation: number})[]} bars @param {number} firstRow @param {number} until @returns {Piece[]}
 */
export function resourceUse(shop, bars, firstRow, until) {
  return (shop.resources ?? []).flatMap(({ name, capacity }, index) => {
    const row = firstRow + index, amount = (/** @type {number} */ operation) => shop.operations[operation - 1].uses?.[index] ?? 0;
    const holders = bars.filter((bar) => bar.end > bar.start && amount(bar.operation));
    /** @type {Piece[]} */
    const pieces = [{ key: `capacity ${index}`, look: "capacity", row, start: 0, end: until }];
    if (capacity === 1) return pieces.concat(holders.map((bar) => ({ ...bar, key: `${bar.key} holds ${index}`, look: "bar held", row, gaps: undefined })));
    const changes = holders.flatMap(({ operation, start, end }) => [[start, amount(operation)], [end, -amount(operation)]]).sort((a, b) => a[0] - b[0]);
    let used = 0;
    for (const [place, [start, change]] of changes.entries()) {
      const end = changes[place + 1]?.[0];
      if (!(used += change) || !(end > start)) continue;
      const title = `${name}: ${used} of ${capacity} in use from ${moment(shop, start)} to ${moment(shop, end)}`;
      pieces.push({ key: `use ${index} ${start}`, look: used < capacity ? "use" : "use all", row, start, end, level: used / capacity, title });
    }
    return pieces;
  });
}
