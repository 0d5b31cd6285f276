// The student's page. It shows what the server sends, and sends back taps.

import { fill, find } from "../../../teaching/player/dom.js";
import { Connection, newSecret } from "./connection.js";
import { Countdown } from "./countdown.js";
import { Step } from "./step.js";

/** @import {PhoneParts} from "./types.js" */

const part = (/** @type {string} */ id) => find(document.body, `#${id}`);
const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (part(id));
const code = decodeURIComponent(location.pathname.split("/").pop() ?? "");
const countdown = new Countdown(document.body);
const device = remembered("ipps.device") ?? remember("ipps.device", newSecret());
/** @type {PhoneParts} */
const state = {};
/** A vote that the server has not confirmed yet. @type {{ballot: string, option: number, number: number} | undefined} */
let pending;
/** @type {Step | undefined} */
let step;
let trouble = code ? "Joining the room…" : "";
let refused = false;
let editsName = false;

/** @param {string} key */
function remembered(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return document.cookie.match(`(?:^|; )${key}=(\\w+)`)?.[1] ?? null;
  }
}

/** @param {string} key @param {string} value */
function remember(key, value) {
  try {
    localStorage.setItem(key, value);
  } catch {
    document.cookie = `${key}=${value}; max-age=86400; samesite=strict`;
  }
  return value;
}

/** @type {Connection<PhoneParts>} */
const connection = new Connection("student", () => ({ code, device }), receive, () => {
  if (!refused && !state.ended) trouble = "No connection. Trying again…";
  refused = false;
  draw();
});

/** @param {PhoneParts} parts @param {boolean} first */
function receive(parts, first) {
  refused = Boolean(parts.refused);
  if (parts.refused) return refuse(parts.refused, Boolean(parts.retry));
  const isNewQuestion = Boolean(parts.ballot) && parts.ballot !== state.ballot;
  Object.assign(state, parts);
  trouble = "";
  if (parts.code) remember("ipps.joined", parts.code);
  if (parts.shop) part("step").replaceChildren((step = new Step(parts.shop, (tap) => connection.send({ tap }) || draw())).element);
  if (pending && (pending.ballot !== state.ballot || (!first && (state.heard ?? 0) >= pending.number))) pending = undefined;
  if (pending && first) vote(pending.option);
  draw();
  countdown.set(parts.seconds);
  if (isNewQuestion || parts.ballot === null) scrollTo(0, 0);
}

/** A room that this device was in may reopen, so it is worth waiting for. @param {string} why @param {boolean} retry */
function refuse(why, retry) {
  const wasHere = remembered("ipps.joined") === code.toUpperCase();
  trouble = why;
  if (wasHere && !retry) trouble = state.ended ? "" : "The room is closed just now. If it reopens, you will be back in.";
  if (!wasHere && !retry) connection.stop();
  part("code").hidden = retry || Boolean(state.code);
  draw();
}

/** @param {number} option */
function vote(option) {
  if (!state.ballot) return;
  pending = { ballot: state.ballot, option, number: connection.sent + 1 };
  connection.send({ vote: [state.ballot, option] });
  draw();
}

function draw() {
  const focused = document.activeElement?.getAttribute("data-pick");
  for (const name of /** @type {const} */ (["who", "above", "below"])) fill(part(name), state[name] ?? "");
  if (focused) find(part("below"), `[data-pick="${focused}"]`)?.focus({ preventScroll: true });
  if (connection.live) part("code").hidden = true;
  part("name").hidden = typeof state.name !== "string" || (Boolean(state.name) && !editsName);
  part("step").hidden = !state.frame;
  if (state.frame) step?.draw(state.frame);
  const chosen = pending?.option ?? state.vote;
  for (const option of document.querySelectorAll("[data-option]")) {
    option.setAttribute("aria-pressed", String(option.getAttribute("data-option") === String(chosen)));
  }
  const counted = state.ballot && typeof state.vote === "number" ? "✓ Your vote is counted. You can still change it." : "";
  const waits = trouble ? `${trouble} Your vote will be sent then.` : "Sending your vote…";
  part("status").textContent = pending ? waits : trouble || state.notice || counted;
  part("status").className = trouble || state.notice ? "trouble" : "";
}

/** @param {Event} event */
function tap({ target }) {
  if (!(target instanceof Element)) return;
  const option = target.closest("[data-option]")?.getAttribute("data-option");
  const pick = target.closest("#below [data-pick]")?.getAttribute("data-pick");
  if (option) vote(Number(option));
  if (pick) connection.send({ tap: pick });
  if (target.closest("#who") && state.name) {
    [editsName, input("typed-name").value] = [true, state.name];
    draw();
  }
}

addEventListener("click", tap);
addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key) || !(event.target instanceof Element) || !event.target.matches(".chip")) return;
  event.preventDefault();
  tap(event);
});
addEventListener("resize", draw);
part("code").onsubmit = (event) => {
  event.preventDefault();
  location.assign(`./${input("typed-code").value.replace(/[^a-z0-9]/gi, "").toUpperCase()}`);
};
part("name").onsubmit = (event) => {
  event.preventDefault();
  editsName = !connection.send({ name: input("typed-name").value });
};

const darkness = matchMedia("(prefers-color-scheme: dark)");
darkness.onchange = () => (document.documentElement.dataset.theme = darkness.matches ? "dark" : "light");
darkness.dispatchEvent(new Event("change"));
part("code").hidden = Boolean(code);
if (code) connection.start();
draw();
