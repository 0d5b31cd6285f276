// Buttons that save each of a page's charts as an image, or its data as CSV.

import { saveFile, saveImage } from "./image_file.js";

const LOOK = "padding: .2rem .55rem; border: 1px solid #8791a066; border-radius: .5rem; background: none; color: inherit; font-size: .875rem";

/** @param {Component<{charts: {title: string, figure: Figure, image: ImageSpec, csv: string}[]}>} component */
export default function ({ data, parentElement }) {
  parentElement.querySelector(":scope > .images")?.remove();
  const root = parentElement.appendChild(document.createElement("div"));
  root.className = "images";
  root.style.cssText = "display: grid; grid-template: auto / 1fr auto auto auto; align-items: center; gap: .4rem";
  for (const { title, figure, image, csv } of data.charts) {
    root.append(Object.assign(document.createElement("span"), { textContent: title }));
    for (const format of ["png", "svg", "csv"]) {
      const button = root.appendChild(document.createElement("button"));
      button.style.cssText = LOOK;
      button.textContent = format.toUpperCase();
      button.setAttribute("aria-label", `${title} as ${format.toUpperCase()}`);
      button.onclick = () => (format === "csv" ? saveFile(new Blob([csv], { type: "text/csv" }), `${image.filename}.csv`) : saveImage(figure, format, image));
    }
  }
}
