// The time left in a contest. The server decides when it is over; this only counts down.

export class Countdown {
  /** @type {number | null} */
  #end = null;

  /** @param {Element} root holds an element marked `data-seconds` */
  constructor(root) {
    this.root = root;
    setInterval(() => this.draw(), 250);
  }

  /** @param {number | null | undefined} seconds undefined if they have not changed */
  set(seconds) {
    if (seconds !== undefined) this.#end = seconds === null ? null : Date.now() + 1000 * seconds;
    this.draw();
  }

  draw() {
    const left = Math.max(0, Math.ceil(((this.#end ?? 0) - Date.now()) / 1000));
    const text = this.#end === null ? "" : `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    const element = this.root.querySelector("[data-seconds]");
    if (element && element.textContent !== text) element.textContent = text;
  }
}
