// What each view lays into the lanes. An operation's piece has the same key in all, so it glides.

import { figure, partOf } from "../dom.js";

/** @import {Shop, ViewState} from "../types.js" */
/**
 * @typedef {{key: string, look: string, row: number, start: number, end: number,
 *   operation?: number, machine?: number, label?: string, short?: string, title?: string}} Piece
 * @typedef {{rows: string[], rowKind: "part" | "machine", pieces: Piece[], until: number,
 *   line?: {at: number, label: string}, drops?: boolean}} Plan
 */

/** The bars on show, each with its look. @param {Shop} shop @param {ViewState} viewState */
function barsOf(shop, { frame, solution, preview, decoder }) {
  const { bars, critical, end } = preview?.picture ?? solution.picture;
  let moved = solution === frame && !frame.ahead ? frame.moved : [];
  if (preview) moved = frame.candidates.rows[preview.candidate][0].filter((piece) => typeof piece === "number");
  if (decoder) moved = decoder.step.ready.slice(0, 1);
  const onPath = new Set(decoder ? [] : critical);
  const shown = bars.slice(0, decoder?.placed).map(([operation, machine, start, end, setup]) => {
    const look = `bar${moved.includes(operation) ? " moved" : ""}${onPath.has(operation) ? " critical" : ""}`;
    const { name, family } = shop.operations[operation - 1];
    const label = family ? `${name} (${family})` : name;
    const title = `${operation} ${partOf(shop, operation).name} · ${label}, on ${shop.machines[machine].name} from ${start} to ${end}`;
    return { setup, bar: { key: `${operation}`, look, row: machine, start, end, operation, machine, label, short: family, title } };
  });
  const line = frame.clock && !preview ? { at: frame.clock.time, label: `clock ${frame.clock.time}` } : { at: end, label: `${end}` };
  return { shown, until: Math.max(solution.until, end), line: decoder ? undefined : line };
}

/** @param {Piece} bar @param {number} setup @returns {Piece[]} */
function withSetup(bar, setup) {
  const before = { key: `set-up ${bar.key}`, look: "hatch", start: bar.start - setup, end: bar.start, title: `Set-up of ${setup}` };
  return setup ? [{ ...bar, ...before, label: undefined }, bar] : [bar];
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function machines(shop, viewState) {
  const { shown, until, line } = barsOf(shop, viewState);
  const pieces = shown.flatMap(({ bar, setup }) => withSetup(bar, setup));
  const drops = Boolean(viewState.decoder || viewState.frame.clock);
  return { rows: shop.machines.map(({ name }) => name), rowKind: "machine", pieces, until, line, drops };
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function parts(shop, viewState) {
  const { shown, until, line } = barsOf(shop, viewState);
  /** @type {Piece[]} */
  const pieces = shown.flatMap(({ bar }) => {
    const { name, transport } = shop.machines[bar.machine];
    const moved = { ...bar, row: shop.operations[bar.operation - 1].part, label: name, short: undefined };
    const trip = { look: "travel", start: bar.start - transport, end: bar.end + transport, title: `Transport of ${transport} each way` };
    return transport ? [{ ...moved, ...trip, key: `travel ${bar.key}`, label: undefined }, moved] : [moved];
  });
  shop.parts.forEach(({ release, due }, row) => {
    if (release) pieces.push({ key: `release ${row}`, look: "unreleased", row, start: 0, end: Math.min(release, until), title: `Released at ${release}` });
    if (due !== null && due <= until) pieces.push({ key: `due ${row}`, look: "due", row, start: due, end: due, title: `Due at ${due}` });
  });
  return { rows: shop.parts.map(({ name }) => name), rowKind: "part", pieces, until, line };
}

/** @param {Shop} shop @param {ViewState} viewState @returns {Plan} */
function loads(shop, viewState) {
  const [filled, work] = [shop.machines.map(() => 0), shop.machines.map(() => 0)];
  const inOrder = barsOf(shop, viewState).shown.sort((a, b) => a.bar.operation - b.bar.operation);
  /** @type {Piece[]} */
  const pieces = inOrder.map(({ bar }) => {
    const start = work[bar.row];
    filled[bar.row] = work[bar.row] += bar.end - bar.start;
    return { ...bar, look: bar.look.replace(" critical", ""), start, end: work[bar.row] };
  });
  for (const { bar, setup } of inOrder) {
    if (setup) pieces.push(withSetup({ ...bar, start: (filled[bar.row] += setup) }, setup)[0]);
  }
  filled.forEach((end, row) => pieces.push({ key: `load ${row}`, look: "total", row, start: end, end, label: figure(work[row]) }));
  const mean = work.reduce((sum, load) => sum + load) / work.length;
  const unit = 10 ** Math.floor(Math.log10(Math.max(...filled) || 1)) / 2;
  const until = unit * Math.ceil((1.1 * Math.max(...filled)) / unit || 1);
  const line = { at: mean, label: `Mean load ${figure(Math.round(100 * mean) / 100)}` };
  return { rows: shop.machines.map(({ name }) => name), rowKind: "machine", pieces, until, line };
}

/** @type {Record<string, (shop: Shop, viewState: ViewState) => Plan>} */
export const PLANS = { machines, parts, loads };
