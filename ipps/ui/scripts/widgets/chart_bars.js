// A chart of bars in rows, cut down to what is in sight: the bars, and the labels that fit them.

const MOST_BARS = 600; // Each is an element of the page. Past this, bars of a colour share one path.
const MOST_BANDS = 200; // of down time, or of a resource's use
const WIDE = 24; // pixels, from which the middle of a bar is too far to stand for it under the pointer
const NEAR = 12; // pixels, within which a click still means a bar or a mark
const DIMMED = 0.16;
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @param {string} label in Plotly's markup @param {string} font */
function textWidth(label, font) {
  ruler.font = font;
  return ruler.measureText(label.replace(/<[^>]*>/g, "").replace(/&[#\w]+;/g, "&")).width;
}

/** The trace with only the points at `places`. @param {Plotted} trace @param {number[]} places @returns {Plotted} */
function only(trace, places) {
  const cut = (/** @type {any} */ value) =>
    Array.isArray(value) ? places.map((place) => value[place]) : value?.constructor === Object ? only(value, places) : value;
  return Object.fromEntries(Object.entries(trace).map(([key, value]) => [key, cut(value)]));
}

/** @param {Picked | null} picked @param {number[]} owner a point's part and machine */
export function standsOut(picked, [part, machine]) {
  return !picked || picked.parts.has(part) || picked.machines.has(machine);
}

/**
 * The part and the machine of the bar or mark nearest to a point of the screen, or -1 for neither.
 * @param {Plotted[]} traces @param {MouseEvent} point @param {DOMRect} box of the plot @param {number[][]} ranges of its axes
 * @returns {number[]}
 */
export function ownerAt(traces, { clientX, clientY }, box, [[left, right], [bottom, top]]) {
  const across = box.width / (right - left), down = box.height / (bottom - top);
  const x = left + (clientX - box.left) / across, y = top + (clientY - box.top) / down;
  let nearest = [-1, -1], least = NEAR;
  for (const trace of traces.filter(({ customdata }) => customdata)) {
    for (const [n, owner] of trace.customdata.entries()) {
      const start = trace.base?.[n] ?? trace.x[n], end = (trace.base?.[n] ?? 0) + trace.x[n];
      const beside = Math.max(0, start - x, x - end), above = Math.max(0, Math.abs(y - trace.y[n]) - (trace.width ?? 0) / 2);
      const distance = Math.hypot(beside * across, above * down);
      if (distance <= least) [nearest, least] = [owner, distance];
    }
  }
  return nearest;
}

/** @param {Plotted} bars @param {number} n @param {number} width */
function outline(bars, n, width) {
  const left = bars.base[n], top = bars.y[n] - width / 2;
  return `M${left},${top}H${left + bars.x[n]}V${top + width}H${left}Z`;
}

/** Bars as one shape for each colour and strength. @param {Plotted} bars @param {Picked | null} picked */
function asShapes(bars, picked) {
  const places = /** @type {number[]} */ ([...bars.x.keys()]);
  const colour = (/** @type {number} */ n) => (Array.isArray(bars.marker.color) ? bars.marker.color[n] : bars.marker.color);
  /** @type {Map<string, Plotted>} */
  const shapes = new Map();
  for (const n of places) {
    const fillcolor = colour(n), opacity = standsOut(picked, bars.customdata[n]) ? 1 : DIMMED;
    const look = { fillcolor, opacity, line: { width: 0 }, layer: "between", xref: "x", yref: bars.yaxis ?? "y" };
    const shape = shapes.get(fillcolor + opacity) ?? { type: "path", path: "", ...look };
    shape.path += outline(bars, n, bars.width);
    shapes.set(fillcolor + opacity, shape);
  }
  const { y, yaxis, hovertext, customdata } = bars, x = places.map((n) => bars.base[n] + bars.x[n] / 2);
  const hover = { type: "scatter", mode: "none", x, y, yaxis, hovertext, customdata, hoverinfo: "text", showlegend: false };
  return { shapes: [...shapes.values()], hover };
}

/** The bands in sight. Many become one shape, and their legend entry stays. @param {Plotted} bands @param {number[]} range @param {Plotted[]} shapes */
function bandsInSight(bands, [from, to], shapes) {
  const seen = /** @type {number[]} */ ([...bands.x.keys()]).filter((n) => bands.base[n] <= to && bands.base[n] + bands.x[n] >= from);
  if (seen.length <= MOST_BANDS) return only(bands, seen.length ? seen : [0]);
  const path = seen.map((n) => outline(bands, n, bands.width[n])).join("");
  shapes.push({ type: "path", path, fillcolor: bands.marker.color, line: { width: 0 }, layer: "below", xref: "x", yref: bands.yaxis ?? "y" });
  return { ...only(bands, [0]), x: [0], hoverinfo: "skip" };
}

/** A range of times as one of dates. @param {{start: number, unit: number}} clock in seconds @param {number[]} range */
const asDates = ({ start, unit }, range) => range.map((time) => new Date(1000 * (start + time * unit)).toISOString().slice(0, -1));

/**
 * The longest label that fits the visible stretch of each bar.
 * @param {Plotted} bars @param {number[]} range @param {number} pixels for a unit of time @param {Plotted} font
 */
function labels(bars, [from, to], pixels, font) {
  /** @type {Plotted} */
  const trace = { type: "scatter", mode: "text", name: "Labels", x: [], y: [], text: [], textfont: font };
  const style = `600 ${font.size}px ${font.family}`;
  for (const [n, [, , lead, ...names]] of bars.customdata.entries()) {
    const left = Math.max(from, bars.base[n]), right = Math.min(to, bars.base[n] + bars.x[n]);
    const room = (right - left) * pixels - 3;
    if (room < font.size / 2) continue;
    const texts = [names.length, 1, 0].map((count) => `<b>${lead}</b> ${names.slice(0, count).join(" · ")}`.trim());
    const text = texts.find((label) => textWidth(label, style) <= room);
    if (!text) continue;
    trace.x.push((left + right) / 2);
    trace.y.push(bars.y[n]);
    trace.text.push(text);
  }
  return { ...trace, yaxis: bars.yaxis, hoverinfo: "skip", showlegend: false };
}

/**
 * @param {Figure} figure as Python made it, with `width` and `height` in its layout
 * @param {ViewState} viewState @param {string} family of the page's font @returns {Figure}
 */
export function inSight(figure, { zoom, firstRow, picked }, family) {
  const layout = structuredClone(figure.layout), rows = /** @type {Rows} */ (layout.meta.rows);
  const range = (layout.xaxis.range = [...(zoom ?? layout.xaxis.range)]), lastRow = firstRow + rows.pageSize;
  const axes = Object.keys(layout).filter((key) => key.startsWith("yaxis")).map((key) => layout[key]);
  const size = axes[0].tickfont.size, names = axes[0].ticktext.slice(firstRow, lastRow);
  for (const axis of [layout.xaxis2, layout.xaxis3].filter(Boolean)) axis.range = axis.type === "date" ? asDates(layout.meta.clock, range) : [...range];
  layout.margin.l = 16 + Math.max(...names.map((/** @type {string} */ name) => textWidth(name, `700 ${size}px ${family}`)));
  const pickedRows = rows.byPart ? picked?.parts : picked?.machines;
  for (const axis of axes) {
    axis.automargin = false; // The margin is known beforehand, and so the width of each bar is.
    axis.range = [lastRow - 0.4, firstRow ? firstRow - 0.6 : axis.range[1]];
    for (const row of pickedRows ?? []) axis.ticktext[row] = `<b>${axis.ticktext[row]}</b>`;
  }
  const pixels = (layout.width - layout.margin.l - layout.margin.r) / (range[1] - range[0]);
  const [bottom, top] = axes[0].domain ?? [0, 1], rowHeight = ((layout.height - 90) * (top - bottom)) / rows.pageSize;
  const font = { family, color: "#141A24", size: Math.round(Math.max(11, Math.min(size, 0.56 * rowHeight))) };

  layout.shapes ??= [];
  const data = figure.data.flatMap((trace) => {
    if (trace.meta === "labels") return [];
    if (trace.meta === "path") return [{ ...trace, opacity: picked ? 0.3 : 1 }];
    if (trace.meta === "bands") return [bandsInSight(trace, range, layout.shapes)];
    if (!trace.customdata) return [trace];
    const seen = /** @type {number[]} */ ([...trace.x.keys()]).filter((n) => {
      const row = Math.max(0, Math.round(trace.y[n])), left = trace.base?.[n] ?? trace.x[n];
      return row >= firstRow && row < lastRow && left <= range[1] && (trace.base?.[n] ?? 0) + trace.x[n] >= range[0];
    });
    const strong = seen.filter((n) => standsOut(picked, trace.customdata[n]));
    const crowded = trace.type === "bar" && seen.length > MOST_BARS;
    const whole = (/** @type {number} */ n) =>
      !crowded || trace.x[n] * pixels >= WIDE || (strong.length <= MOST_BARS && standsOut(picked, trace.customdata[n]));
    const shown = only(trace, seen.filter(whole)), made = [shown];
    shown.marker.opacity = shown.customdata.map((/** @type {number[]} */ owner) => (standsOut(picked, owner) ? 1 : DIMMED));
    if (crowded) {
      const { shapes, hover } = asShapes(only(trace, seen.filter((n) => !whole(n))), picked);
      layout.shapes.push(...shapes);
      if (trace.hoverinfo !== "skip") made.push(hover);
    }
    if (trace.meta === "operations" || trace.meta === "repeated") {
      const line = shown.marker.line;
      line.width = shown.x.map((/** @type {number} */ time, /** @type {number} */ n) => {
        const own = Math.max(line.width[n], 0.6), narrow = time * pixels < 4;
        if (picked && shown.marker.opacity[n] === 1) return narrow ? 1 : Math.max(own, 1.4);
        return narrow ? 0 : Math.min(own, (time * pixels) / 4);
      });
      made.push(labels(only(trace, strong), range, pixels, font));
    }
    return made;
  });
  return { data, layout };
}
