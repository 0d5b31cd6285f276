// A Plotly chart that is updated in place. Streamlit's own is rebuilt, and blinks, at every change.

const FULL_SCREEN = {
  name: "Full screen",
  icon: { width: 24, height: 24, path: "M2 2h8v2H4v6H2zM14 2h8v8h-2V4h-6zM2 14h2v6h6v2H2zM20 14h2v8h-8v-2h6z" },
  click: (plot) => (document.fullscreenElement ? document.exitFullscreen() : plot.parentElement.requestFullscreen()),
};

function loadPlotly(path) {
  const main = document.querySelector('script[src*="static/js/"]');
  const base = main ? new URL("../../", main.src) : document.baseURI;
  return (window.ippsPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: new URL(path, base) });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject((window.ippsPlotly = null));
    document.head.append(script);
  }));
}

function draw(Plotly, frame) {
  const { clientWidth: width, clientHeight: height, spec } = frame;
  if (!width) return;
  const { color, backgroundColor, fontFamily } = getComputedStyle(frame.closest(".stApp") ?? frame);
  const state = [spec.figure, width, height, color].join();
  if (frame.state === state) return;
  frame.state = state;

  // Text grows with the screen, for the back of the room.
  const scale = document.fullscreenElement === frame ? 1.6 : width > 1400 ? 1.15 : width < 400 ? 0.85 : 1;
  const scaled = (key, value) => (key.endsWith("font") && value?.size ? { ...value, size: value.size * scale } : value);
  const { data, layout } = JSON.parse(spec.figure, scaled);
  const axis = { automargin: true, zeroline: false, gridcolor: "rgba(135, 145, 160, 0.22)" };
  const theme = {
    font: { color, family: fontFamily },
    paper_bgcolor: backgroundColor,
    plot_bgcolor: backgroundColor,
    legend: { bgcolor: "rgba(0, 0, 0, 0)" },
    xaxis: { ...axis, showgrid: false },
    yaxis: axis,
  };
  const config = {
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d", FULL_SCREEN]],
    toImageButtonOptions: { filename: spec.filename, scale: 2 },
  };
  const look = { width, height, template: { layout: theme }, uirevision: spec.filename };
  Plotly.react(frame.firstChild, data, { ...layout, ...look }, config).then(() => frame.classList.add("drawn"));
}

export default function ({ data, parentElement }) {
  let frame = parentElement.querySelector(":scope > .chart");
  if (!frame) {
    frame = parentElement.appendChild(document.createElement("div"));
    frame.className = "chart";
    frame.append(document.createElement("div"));
  }
  frame.style.height = `${data.height}px`;
  frame.spec = data;
  loadPlotly(data.library).then((Plotly) => {
    if (!frame.isConnected) return;
    draw(Plotly, frame);
    if (frame.watched) return;
    frame.watched = true;
    const redraw = () => {
      if (frame.isConnected) return draw(Plotly, frame);
      size.disconnect();
      theme.disconnect();
      Plotly.purge(frame.firstChild);
    };
    const size = new ResizeObserver(redraw), theme = new MutationObserver(redraw);
    size.observe(frame);
    theme.observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });
  });
}
