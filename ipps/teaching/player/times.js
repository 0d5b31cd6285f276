// Times as the shop's clock tells them, as in `charts/time_labels.py`. Without a clock they are numbers.

import { figure, ticks } from "./dom.js";

/** @import {Shop} from "./types.js" */

const [MINUTE, HOUR, DAY] = [60, 3600, 86400]; // seconds
const ROUND_STEPS = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];
const YEAR_10000 = 253402300800; // seconds since 1970
const DATE_WIDTH = 5.2; // in em

/** @param {number} seconds since 1970, in a calendar with no summer time */
function dateAndTime(seconds) {
  const [weekday, day, month, , time] = new Date(1000 * Math.round(seconds)).toUTCString().split(/,? /);
  return [`${weekday} ${Number(day)} ${month}`, time.replace(/:00$/, "")];
}

/** @param {Shop["clock"]} clock @param {number} time */
const hasDate = (clock, time) => clock?.start != null && clock.start + time * clock.unit < YEAR_10000;

/** "Mon 3 Mar 08:30". @param {Shop} shop @param {number} time */
export function moment(shop, time) {
  const { clock } = shop;
  return hasDate(clock, time) ? dateAndTime(Number(clock?.start) + time * Number(clock?.unit)).join(" ") : duration(shop, time);
}

/** "1 h 30 min". @param {Shop} shop @param {number} time */
export function duration({ clock }, time) {
  if (!clock) return figure(time);
  if (!time || clock.unit === DAY) return `${figure(time)} ${clock.symbol}`;
  const seconds = Math.round(1000 * time * clock.unit) / 1000;
  const d = seconds < 2 * DAY ? 0 : Math.floor(seconds / DAY);
  const amounts = { d, h: Math.floor((seconds - d * DAY) / HOUR), min: Math.floor((seconds % HOUR) / MINUTE), s: seconds % MINUTE };
  return Object.entries(amounts).flatMap(([symbol, amount]) => (amount ? [`${figure(amount)} ${symbol}`] : [])).join(" ");
}

/**
 * The marks of an axis that is `ems` wide, each with its label. A date stands at midnight.
 * @param {Shop["clock"]} clock @param {number} until @param {number} ems @returns {[number, string][]}
 */
export function axisMarks(clock, until, ems) {
  if (clock?.start == null || !hasDate(clock, until)) {
    const symbol = clock ? ` ${clock.symbol}` : "";
    return ticks(0, until, ems / (2.5 + 0.5 * (figure(until) + symbol).length)).map((time) => [time, figure(time) + symbol]);
  }
  const { start, unit } = clock, rough = (until * unit) / Math.max(1, ems / DATE_WIDTH);
  const step = ROUND_STEPS.find((round) => round >= rough) ?? 7 * DAY * Math.ceil(rough / (7 * DAY));
  const first = Math.ceil(start / Math.min(step, DAY)) * Math.min(step, DAY);
  return Array.from({ length: Math.floor((start + until * unit - first) / step) + 1 }, (_, index) => {
    const seconds = first + index * step;
    return [(seconds - start) / unit, dateAndTime(seconds)[seconds % DAY ? 1 : 0]];
  });
}
