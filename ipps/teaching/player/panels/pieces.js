// What each view lays into the lanes. An operation's piece has the same key in all, so it glides.

import { figure, partOf } from "../dom.js";
import { duration, moment } from "../times.js";
import { downTime, resourceRows, resourceUse } from "./limits.js";

/** @import {Shop, Span, ViewState} from "../types.js" */
/**
 * @typedef {{key: string, look: string, row: number, start: number, end: number,
 *   operation?: number, machine?: number, label?: string, short?: string, title?: string,
 *   gaps?: Span[], level?: number}} Piece
 * @typedef {{rows: string[], rowKind: "part" | "machine", pieces: Piece[], until: number,
 *   line?: {at: number, label: string}, drops?: boolean, resources?: string[], amounts?: boolean}} Plan
 */

/** The bars on show, each with its look. @param {Shop} shop @param {ViewState} viewState */
function barsOf(shop, { frame, solution, preview, decoder }) {
  const { bars, critical, end, paused, setups, journeys } = preview?.picture ?? solution.picture;
  let moved = solution === frame && !frame.ahead ? frame.moved : [];
  if (preview) moved = frame.candidates.rows[preview.candidate][0].filter((piece) => typeof piece === "number");
  if (decoder) moved = decoder.step.ready.slice(0, 1);
  const onPath = new Set(decoder ? [] : critical);
  const shown = bars.slice(0, decoder?.placed).map(([operation, machine, start, end, setup]) => {
    const look = `bar${moved.includes(operation) ? " moved" : ""}${onPath.has(operation) ? " critical" : ""}`;
    const { name, family } = shop.operations[operation - 1];
    const label = family ? `${name} (${family})` : name;
    const { time = end - start, gaps } = paused?.[operation] ?? {};
    const when = `from ${moment(shop, start)} to ${moment(shop, end)}${gaps ? `, paused for ${duration(shop, end - start - time)}` : ""}`;
    const title = `${operation} ${partOf(shop, operation).name} · ${label}, on ${shop.machines[machine].name} ${when}`;
    const bar = { key: `${operation}`, look, row: machine, start, end, operation, machine, label, short: family, title, gaps };
    return { bar, time, setup, setupSpans: setups?.[operation], journey: journeys?.[operation] };
  });
  const line = frame.clock && !preview ? { at: frame.clock.time, label: `clock ${moment(shop, frame.clock.time)}` } : { at: end, label: moment(shop, end) };
  return { shown, until: Math.max(solution.until, end), line: decoder ? undefined : line };
}

/** A piece without a label that belongs to a bar. @param {Piece} bar @param {Partial<Piece>} own @returns {Piece} */
const beside = (bar, own) => ({ ...bar, label: undefined, gaps: undefined, ...own });

/** @param {Shop} shop @param {Piece} bar @param {number} setup @param {Span[]} spans @returns {Piece[]} */
function setupOf(shop, bar, setup, spans = [[bar.start - setup, bar.start]]) {
  const title = `Set-up of ${duration(shop, setup)}`;
  return setup ? spans.map(([start, end], index) => beside(bar, { key: `set-up ${index} ${bar.key}`, look: "hatch", start, end, title })) : [];
}

/** In the `row` given, or else in that of the machine left. @param {Shop} shop @param {Piece} bar @param {number[]} [journey] @param {number} [row] @returns {Piece[]} */
function journeyTo(shop, bar, journey, row) {
  if (!journey) return [];
  const [start, end, from] = journey, machines = [from, bar.machine ?? 0].map((machine) => shop.machines[machine].name);
  const title = `Travel of ${duration(shop, end - start)} from ${machines.join(" to ")}`;
  return [beside(bar, { key: `journey ${bar.key}`, look: row === undefined ? "journey above" : "journey", row: row ?? from, start, end, title })];
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function machines(shop, viewState) {
  const { shown, until, line } = barsOf(shop, viewState);
  const pieces = [
    ...downTime(shop, until),
    ...shown.flatMap(({ bar, setup, setupSpans, journey }) => [...setupOf(shop, bar, setup, setupSpans), bar, ...journeyTo(shop, bar, journey)]),
    ...resourceUse(shop, shown.map(({ bar }) => bar), shop.machines.length, until),
  ];
  const drops = Boolean(viewState.decoder || viewState.frame.clock);
  return { rows: shop.machines.map(({ name }) => name), rowKind: "machine", pieces, until, line, drops, resources: resourceRows(shop) };
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function parts(shop, viewState) {
  const { shown, until, line } = barsOf(shop, viewState);
  /** @type {Piece[]} */
  const pieces = shown.flatMap(({ bar, journey }) => {
    const { name, transport } = shop.machines[bar.machine];
    const moved = { ...bar, row: shop.operations[bar.operation - 1].part, label: name, short: undefined };
    const trip = { look: "transport-leg", start: bar.start - transport, end: bar.end + transport, title: `Transport of ${duration(shop, transport)} each way` };
    return [...(transport ? [beside(moved, { ...trip, key: `transport ${bar.key}` })] : []), moved, ...journeyTo(shop, bar, journey, moved.row)];
  });
  shop.parts.forEach(({ release, due }, row) => {
    if (release) pieces.push({ key: `release ${row}`, look: "unreleased", row, start: 0, end: Math.min(release, until), title: `Released at ${moment(shop, release)}` });
    if (due !== null && due <= until) pieces.push({ key: `due ${row}`, look: "due", row, start: due, end: due, title: `Due at ${moment(shop, due)}` });
  });
  pieces.push(...resourceUse(shop, shown.map(({ bar }) => bar), shop.parts.length, until));
  return { rows: shop.parts.map(({ name }) => name), rowKind: "part", pieces, until, line, resources: resourceRows(shop) };
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function loads(shop, viewState) {
  const [filled, work] = [shop.machines.map(() => 0), shop.machines.map(() => 0)];
  const inOrder = barsOf(shop, viewState).shown.sort((a, b) => a.bar.operation - b.bar.operation);
  /** @type {Piece[]} */
  const pieces = inOrder.map(({ bar, time }) => {
    const start = work[bar.row];
    filled[bar.row] = work[bar.row] += time;
    return { ...bar, look: bar.look.replace(" critical", ""), start, end: work[bar.row], gaps: undefined };
  });
  for (const { bar, setup } of inOrder) {
    pieces.push(...setupOf(shop, { ...bar, start: (filled[bar.row] += setup) }, setup));
  }
  filled.forEach((end, row) => pieces.push({ key: `load ${row}`, look: "total", row, start: end, end, label: figure(work[row]) }));
  const mean = work.reduce((sum, load) => sum + load) / work.length;
  const unit = 10 ** Math.floor(Math.log10(Math.max(...filled) || 1)) / 2;
  const until = unit * Math.ceil((1.1 * Math.max(...filled)) / unit || 1);
  const line = { at: mean, label: `Mean load ${figure(Math.round(100 * mean) / 100)}` };
  return { rows: shop.machines.map(({ name }) => name), rowKind: "machine", pieces, until, line, amounts: true };
}

/** @type {Record<string, (shop: Shop, viewState: ViewState) => Plan>} */
export const PLANS = { machines, parts, loads };
