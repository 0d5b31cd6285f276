// A Plotly chart that is updated in place. Streamlit's own is rebuilt, and blinks, at every change.

import { themeStyle, watchTheme } from "../streamlit/page.js";
import { inSight, ownerAt } from "./chart_bars.js";
import { FINDER_HEIGHT, Finder } from "./chart_finder.js";
import { saveImage } from "./image_file.js";

const LEAST_SCALE = 0.72;
const LEAST_DRAG = 8; // pixels, as in Plotly
const EXPLANATION = 170; // pixels under the chart
const DOUBLE_CLICK = 450; // milliseconds
const CORNERS = { width: 24, height: 24, path: "M2 2h8v2H4v6H2zM14 2h8v8h-2V4h-6zM2 14h2v6h6v2H2zM20 14h2v8h-8v-2h6z" };

/** @param {string} path @returns {Promise<Plotted>} */
function loadPlotly(path) {
  return (window.ippsPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: new URL(`../../../${path}`, import.meta.url).href });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject((window.ippsPlotly = null));
    document.head.append(script);
  }));
}

/** A copy with its text `scale` times as large. @param {any} value @param {number} scale @returns {any} */
function scaled(value, scale, key = "") {
  if (Array.isArray(value)) return value[0]?.constructor === Object ? value.map((item) => scaled(item, scale)) : value;
  if (value?.constructor !== Object) return value;
  if (key.endsWith("font") && value.size) return { ...value, size: value.size * scale };
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, scaled(inner, scale, name)]));
}

class Chart {
  /** @type {Figure} */
  figure = { data: [], layout: {} };
  /** @type {Finder | null} */
  finder = null;
  drawn = "";
  touchDrags = false;
  /** @type {number[] | null} The owner of the bar that was clicked last. */
  clicked = null;
  /** @type {(pick: {part: number, time: number | null}) => void} */
  tell = () => {};
  telling = 0;

  /** @param {HTMLElement} frame @param {ChartData} spec */
  constructor(frame, spec) {
    this.frame = frame;
    this.spec = { ...spec, figure: "" };
    const paper = frame.appendChild(Object.assign(document.createElement("div"), { className: "paper" }));
    this.plot = /** @type {HTMLElement & Plotted} */ (paper.appendChild(document.createElement("div")));
    // A swipe scrolls the page, unless the visitor has asked for the zoom or pan tool.
    frame.addEventListener("touchstart", (event) => this.touchDrags || event.stopPropagation(), { capture: true, passive: true });
    frame.addEventListener("click", (event) => {
      const target = /** @type {Element} */ (event.target), tick = /** @type {Plotted | null} */ (target.closest("[class^=y][class$=tick]"));
      const tool = target.closest(".modebar-btn");
      if (tool) this.touchDrags = tool.getAttribute("data-attr") === "dragmode";
      if (tick) this.finder?.toggle(this.finder.rows.byPart ? "parts" : "machines", tick.__data__.x);
    }, true);
    frame.addEventListener("pointerdown", (event) => this.press(event), true);
    const sizes = new ResizeObserver(() => this.draw());
    sizes.observe(frame);
    this.watchers = [sizes, watchTheme(() => this.draw())];
  }

  /**
   * A click picks what lies under it. Plotly's own click reports what it last saw the pointer over,
   * which is nothing, or another bar, if the pointer has moved in the last 50 ms.
   * @param {PointerEvent} down
   */
  press(down) {
    const area = /** @type {Element} */ (down.target), { finder } = this;
    if (!finder || down.button || !area.matches(".nsewdrag")) return;
    const axis = `y${area.getAttribute("data-subplot")?.split("y")[1] ?? ""}`;
    const ranges = [this.plot.layout.xaxis.range, this.plot.layout[axis.replace("y", "yaxis")].range];
    const box = area.getBoundingClientRect(), [left, right] = ranges[0];
    const owner = ownerAt(this.figure.data.filter((trace) => (trace.yaxis ?? "y") === axis), down, box, ranges), [part, machine] = owner;
    const ended = new AbortController(), { signal } = ended;
    addEventListener("pointercancel", () => ended.abort(), { signal });
    addEventListener("pointerup", (up) => {
      ended.abort();
      if (Math.max(Math.abs(up.clientX - down.clientX), Math.abs(up.clientY - down.clientY)) >= LEAST_DRAG) return;
      if (finder.rows.byPart && machine >= 0) this.click(owner, "machines", machine);
      else if (part >= 0) this.click(owner, "parts", part);
      if (part >= 0 && finder.viewState.picked) this.tellSoon({ part, time: left + ((down.clientX - box.left) / box.width) * (right - left) });
    }, { signal, capture: true });
  }

  /**
   * Where bars are explained, a click on another bar of what is picked keeps it picked.
   * @param {number[]} owner @param {"parts" | "machines"} kind @param {number} place
   */
  click(owner, kind, place) {
    const isAnother = this.spec.tellsPicks && owner !== this.clicked && this.finder?.isAlonePicked(kind, place);
    if (!isAnother) this.finder?.toggle(kind, place);
    this.clicked = owner;
  }

  /** Of the picks that one click makes, the server hears the last. @param {{part: number, time: number | null}} pick */
  tellSoon(pick) {
    clearTimeout(this.telling);
    if (!this.spec.tellsPicks) return;
    this.telling = setTimeout(() => {
      this.tell(pick);
      if (pick.part >= 0) this.telling = setTimeout(() => this.makeRoom(), DOUBLE_CLICK);
    });
  }

  /** Scroll up, as far as the chart's top allows, so that the explanation does not cover it. */
  makeRoom() {
    const { top, bottom } = this.frame.getBoundingClientRect(), lacking = Math.min(top, bottom + EXPLANATION - innerHeight);
    if (lacking <= 0) return;
    this.frame.style.scrollMarginTop = `${top - lacking}px`;
    this.frame.scrollIntoView({ block: "start" });
  }

  picked() {
    const { parts, machines } = this.finder?.viewState.picked ?? {};
    this.tellSoon({ part: parts?.size === 1 && !machines?.size ? [...parts][0] : -1, time: null });
    this.redraw();
  }

  /** @param {ChartData} spec */
  take(spec) {
    this.spec.caption = spec.caption;
    if (spec.figure === this.spec.figure) return;
    const before = this.figure.layout, { layout } = (this.figure = JSON.parse(spec.figure));
    const rows = /** @type {Rows | undefined} */ (layout.meta?.rows);
    this.spec = spec;
    this.drawn = "";
    if (JSON.stringify(rows) !== JSON.stringify(this.finder?.rows)) {
      this.finder?.element.remove();
      this.finder = rows ? new Finder(rows, () => this.picked(), () => this.reveal()) : null;
      if (this.finder && rows?.searchable) this.frame.prepend(this.finder.element);
    } else if (this.finder && `${before.xaxis.range}` !== `${layout.xaxis.range}`) {
      this.finder.viewState.zoom = null;
    }
    this.frame.classList.toggle("rows", Boolean(rows));
    this.frame.style.minHeight = `${(layout.meta?.leastHeight ?? this.height()) + (rows?.searchable ? FINDER_HEIGHT : 0)}px`;
  }

  /** A chart with a `leastHeight` shrinks as far as that, if it then ends within the window. */
  height() {
    const { meta = {}, height } = this.figure.layout, usual = meta.rows?.pageHeight ?? height;
    if (!meta.leastHeight) return usual;
    let top = this.plot.getBoundingClientRect().top;
    for (let parent = this.frame.parentElement; parent; parent = parent.parentElement) top += parent.scrollTop;
    return top > innerHeight ? usual : Math.min(usual, Math.max(meta.leastHeight, Math.floor(innerHeight - top)));
  }

  /** Once for all the changes that come before the next frame. */
  redraw() {
    this.drawn = "";
    requestAnimationFrame(() => this.draw());
  }

  reveal() {
    const name = this.plot.querySelector(".ytick tspan");
    if (name && (name.getBoundingClientRect().bottom > innerHeight || name.getBoundingClientRect().top < FINDER_HEIGHT)) {
      name.scrollIntoView({ block: "center" });
    }
  }

  /** @param {number[] | null} range */
  zoom(range) {
    if (this.finder) this.finder.viewState.zoom = range;
    this.redraw();
  }

  draw() {
    const { frame, plot, finder } = this, { Plotly } = window;
    if (!frame.isConnected) {
      this.watchers.forEach((watcher) => watcher.disconnect());
      return Plotly?.purge(plot);
    }
    const full = document.fullscreenElement === frame;
    const { color, backgroundColor, fontFamily } = themeStyle();
    const rowsHigh = this.height();
    const state = [frame.clientWidth, full ? frame.clientHeight : rowsHigh, color].join();
    if (!Plotly || !frame.clientWidth || this.drawn === state) return;
    this.drawn = state;
    frame.style.setProperty("--paper", backgroundColor);

    // Text grows with the screen, for the back of the room.
    const usual = full ? 1.6 : frame.clientWidth > 1400 ? 1.15 : frame.clientWidth < 400 ? 0.85 : 1;
    // A network that nearly fits shrinks its text rather than scroll.
    const fitting = frame.clientWidth / (this.figure.layout.meta?.minWidth ?? 1);
    const scale = fitting >= LEAST_SCALE ? Math.min(usual, fitting) : usual;
    let figure = /** @type {Figure} */ (scaled(this.figure, scale));
    const { meta = {} } = figure.layout;
    const screenHigh = frame.clientHeight - (meta.rows?.searchable ? FINDER_HEIGHT : 0);
    figure.layout.width = Math.max(frame.clientWidth, Math.floor((meta.minWidth ?? 0) * scale));
    figure.layout.height = full ? Math.max(screenHigh, rowsHigh * (meta.rows || meta.minWidth ? 1.3 : 0)) : rowsHigh;
    finder?.describe(figure);
    figure = finder ? inSight(figure, finder.viewState, fontFamily) : structuredClone(figure);

    const axis = { automargin: true, zeroline: false, gridcolor: "rgba(135, 145, 160, 0.22)" };
    const theme = {
      font: { color, family: fontFamily },
      paper_bgcolor: backgroundColor,
      plot_bgcolor: backgroundColor,
      legend: { bgcolor: "rgba(0, 0, 0, 0)" },
      xaxis: { ...axis, showgrid: false },
      yaxis: axis,
    };
    const reset = finder ? { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.zoom(null) } : "resetScale2d";
    const fill = { name: "Full screen", icon: CORNERS, click: () => (document.fullscreenElement ? document.exitFullscreen() : frame.requestFullscreen()) };
    const image = { filename: this.spec.filename, width: figure.layout.width, height: figure.layout.height, scale: 2, printed: true };
    const save = { name: "Download as PNG", icon: Plotly.Icons.camera, click: () => saveImage(plot, "png", { ...image, caption: this.spec.caption }) };
    const config = {
      displaylogo: false,
      doubleClick: finder ? false : "reset+autosize",
      modeBarButtons: [[save, "zoom2d", "pan2d", reset, ...(document.fullscreenEnabled ? [fill] : [])]],
    };
    const kept = finder ? { dragmode: plot.layout?.dragmode, legend: { ...figure.layout.legend, uirevision: 1 } } : { uirevision: 1 };
    const listening = Boolean(plot.on);
    Plotly.react(plot, figure.data, { ...figure.layout, ...kept, template: { layout: theme } }, config).then(() => frame.classList.add("drawn"));
    if (!listening) this.listen();
  }

  listen() {
    const { plot } = this;
    plot.on("plotly_relayout", (/** @type {Plotted} */ change) => {
      if (this.finder && Object.keys(change).some((key) => key.startsWith("xaxis"))) this.zoom([...plot.layout.xaxis.range]);
    });
    plot.on("plotly_doubleclick", () => this.finder && this.zoom(null));
    plot.on("plotly_legendclick", (/** @type {Plotted} */ { data, curveNumber }) => {
      const part = data[curveNumber].meta?.part;
      if (part !== undefined) this.finder?.toggle("parts", part);
      return part === undefined;
    });
  }
}

/** @param {Component<ChartData>} component */
export default function ({ data, parentElement, setTriggerValue }) {
  /** @type {HTMLElement & { chart?: Chart }} */
  const frame = parentElement.querySelector(":scope > .chart") ?? parentElement.appendChild(document.createElement("div"));
  frame.classList.add("chart");
  const chart = (frame.chart ??= new Chart(frame, data));
  chart.tell = (pick) => setTriggerValue("picked", pick);
  chart.take(data);
  loadPlotly(data.library).then(() => chart.draw());
}
