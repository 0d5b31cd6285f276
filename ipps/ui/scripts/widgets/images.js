// Buttons that save each of a page's charts as an image.

const LOOK = "padding: .2rem .7rem; border: 1px solid #8791a066; border-radius: .5rem; background: none; color: inherit; font-size: .875rem";

/** @param {Component<{charts: {title: string, filename: string, figure: Figure}[], width: number}>} component */
export default function ({ data, parentElement }) {
  parentElement.querySelector(":scope > .images")?.remove();
  const root = parentElement.appendChild(document.createElement("div"));
  root.className = "images";
  root.style.cssText = "display: grid; grid-template: auto / 1fr auto auto; gap: .4rem";
  for (const { title, filename, figure } of data.charts) {
    root.append(Object.assign(document.createElement("span"), { textContent: title }));
    for (const format of ["png", "svg"]) {
      const button = root.appendChild(document.createElement("button"));
      button.style.cssText = LOOK;
      button.textContent = format.toUpperCase();
      button.ariaLabel = `${title} as ${format.toUpperCase()}`;
      button.onclick = async () => {
        const href = await window.Plotly.toImage(figure, { format, width: data.width, height: figure.layout.height, scale: 2 });
        Object.assign(document.createElement("a"), { href, download: `${filename}.${format}` }).click();
      };
    }
  }
}
