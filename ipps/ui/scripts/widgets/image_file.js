// Saves a chart as a PNG or SVG file of a given size, with a caption under it.

const SVG = "http://www.w3.org/2000/svg";
const FONT = "12px Arial, Helvetica, sans-serif", LINE = 15, INSET = 8;
const MOST_PIXELS = 16e6, LONGEST_SIDE = 16e3; // of a canvas in Safari

/** @param {Blob} blob @param {string} download */
export function saveFile(blob, download) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} text @param {number} width */
function wrapped(text, width) {
  const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  ruler.font = FONT;
  /** @type {string[]} */
  const lines = [];
  for (const word of text.match(/\S{1,40}/gu) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** @param {Element} svg @param {string} tag @param {Record<string, string | number>} attributes */
function add(svg, tag, attributes, textContent = "") {
  const element = svg.appendChild(Object.assign(document.createElementNS(SVG, tag), { textContent }));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

/** @param {Figure | HTMLElement} figure @param {string} format @param {ImageSpec} spec */
export async function saveImage(figure, format, { filename, width, height, millimetres, scale, caption, printed }) {
  const source = await window.Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
  const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  const lines = printed ? wrapped(caption, width - 2 * INSET) : [];
  const total = height + (lines.length && LINE * lines.length + INSET);
  add(svg, "desc", {}, caption);
  add(svg, "rect", { y: height, width, height: total - height, fill: "white" });
  lines.forEach((line, n) => add(svg, "text", { x: INSET, y: height + LINE * (n + 1), fill: "#141A24", style: `font: ${FONT}` }, line));

  const zoom = Math.min(scale, Math.sqrt(MOST_PIXELS / (width * total)), LONGEST_SIDE / total);
  const canvas = Object.assign(document.createElement("canvas"), { width: Math.round(width * zoom), height: Math.round(total * zoom) });
  const inPrint = format === "svg" && millimetres;
  svg.setAttribute("viewBox", `0 0 ${width} ${total}`);
  svg.setAttribute("width", inPrint ? `${millimetres}mm` : `${canvas.width}`);
  svg.setAttribute("height", inPrint ? `${((millimetres * total) / width).toFixed(1)}mm` : `${canvas.height}`);
  const text = new XMLSerializer().serializeToString(svg);
  if (format === "svg") return saveFile(new Blob([text], { type: "image/svg+xml" }), `${filename}.svg`);

  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: `data:image/svg+xml,${encodeURIComponent(text)}` }));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => blob && saveFile(blob, `${filename}.png`));
}
