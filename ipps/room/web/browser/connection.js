// A WebSocket that comes back by itself, after a sleep, a lost network or a restart of the server.

/** @import {Parts} from "./types.js" */

const [HEARTBEAT, PATIENCE] = [15_000, 8000]; // milliseconds
const RETRIES = [300, 1000, 2000, 3000];

/** The folder /room, wherever a proxy has put it. */
export const ROOM = new URL(import.meta.url.slice(0, import.meta.url.lastIndexOf("/files/") + 1));

export const newSecret = () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** @template {Parts} T */
export class Connection {
  /** Whether the server has answered on the socket in use. */
  live = false;
  /** The number of the last message. */
  sent = 0;
  /** @type {WebSocket | undefined} */
  #socket;
  #failures = 0;
  #stopped = true;
  #timer = 0;
  #awaited = false;

  /**
   * @param {string} role @param {() => object} greeting the first message on each socket
   * @param {(parts: T, first: boolean) => void} received @param {() => void} lost
   * @param {() => object} state what every message says
   */
  constructor(role, greeting, received, lost, state = () => ({})) {
    this.url = new URL(`socket/${role}`, ROOM).href.replace(/^http/, "ws");
    this.handlers = { greeting, received, lost, state };
    // A phone that wakes may hold a socket that is dead without knowing it.
    const check = () => document.hidden || this.#stopped || (this.live ? this.send({}) : this.start());
    document.addEventListener("visibilitychange", check);
    addEventListener("online", check);
  }

  start() {
    this.stop();
    this.#stopped = false;
    const socket = (this.#socket = new WebSocket(this.url));
    socket.onopen = () => socket.send(JSON.stringify(this.handlers.greeting()));
    socket.onclose = () => this.#lose();
    socket.onmessage = ({ data }) => {
      /** @type {T} */
      const parts = JSON.parse(data);
      const first = !this.live;
      this.live = !parts.refused;
      if (this.live && !parts.ended) this.#failures = 0;
      this.#awaited = false;
      this.#after(HEARTBEAT, () => this.send({}));
      this.handlers.received(parts, first);
    };
    this.#after(Math.min(1 + this.#failures, 4) * PATIENCE, () => this.#lose());
  }

  stop() {
    clearTimeout(this.#timer);
    if (this.#socket) Object.assign(this.#socket, { onopen: null, onclose: null, onmessage: null }).close();
    [this.#socket, this.live, this.#stopped, this.#awaited] = [undefined, false, true, false];
  }

  /** Says whether there was a connection to send it on. @param {object} message */
  send(message) {
    if (!this.live || this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify({ ...this.handlers.state(), ...message, number: ++this.sent }));
    if (!this.#awaited) this.#after(PATIENCE, () => this.#lose());
    return (this.#awaited = true);
  }

  #lose() {
    this.stop();
    this.#stopped = false;
    // By chance, so that a whole hall does not come back in the same instant.
    const wait = RETRIES[Math.min(this.#failures++, RETRIES.length - 1)] * (0.5 + Math.random());
    this.#after(wait, () => this.start());
    this.handlers.lost();
  }

  /** @param {number} milliseconds @param {() => void} act */
  #after(milliseconds, act) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(act, milliseconds);
  }
}
