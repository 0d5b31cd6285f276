// The heading, the buttons, the scrubber, and the line that says when the player waits.

import { fill, find, make, text } from "./dom.js";
import { EVENTS, KEY_HELP } from "./keys.js";
import { RUN } from "./frame_cache.js";

/** @import {Player} from "./player.js" */
/** @import {ViewState, Track} from "./types.js" */

/** Outlines on a square of 24. @type {Record<string, string>} */
const ICONS = {
  first: "M7 6v12M17 6l-6 6 6 6",
  back: "M15 6l-6 6 6 6",
  next: "M9 6l6 6-6 6",
  last: "M17 6v12M7 6l6 6-6 6",
  play: "M8 5v14l11-7z",
  pause: "M9 5v14M15 5v14",
  into: "M12 3v11M7 9l5 5 5-5M12 20v.1",
  out: "M12 15V4M7 9l5-5 5 5M12 20v.1",
  best: "M3 7l7 7 4-4 7 7M21 12v5h-5",
  aspiration: "M12 4l2.4 5.2 5.6.7-4.2 3.8 1.1 5.6-4.9-2.8-4.9 2.8 1.1-5.6L4 9.9l5.6-.7z",
  uphill: "M3 17l7-7 4 4 7-7M21 12V7h-5",
  download: "M12 4v11M7 10l5 5 5-5M5 20h14",
  present: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
  keys: "M3 6h18v12H3zM7 10v.1M12 10v.1M17 10v.1M8 14h8",
};
const MOST_MARKS = 150;

/** @param {string} name */
const icon = (name) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;

/**
 * `width` is the least size of player at which the label shows beside the icon.
 * @param {string} name @param {string} label @param {string} hint @param {string} width
 */
const button = (name, label, hint, width, attributes = `data-command="${name}"`) =>
  `<button type="button" class="${name}" ${attributes} aria-label="${label}" title="${hint}">${icon(name)}<span class="from-${width}">${label}</span></button>`;

/** @param {keyof typeof EVENTS} name @param {string} label @param {string} hint */
const jump = (name, label, hint) => button(name, label, hint, "medium", `data-command="jump" data-value="${EVENTS[name]}"`);

/** @param {string} command @param {string} label @param {string} hint */
const toggle = (command, label, hint) =>
  `<label class="switch" title="${hint}"><input type="checkbox" role="switch" data-command="${command}">${label}</label>`;

export class Controls {
  /** @param {Player} player @param {boolean} jumps */
  constructor(player, jumps) {
    this.player = player;
    const { details, contents, code = {} } = player.header;
    const { small, tools = [] } = player.look;
    const heading = small ? "h3" : "h1";
    const keys = KEY_HELP.map(([key, what]) => `<dt>${key.replace(/\S+/g, "<kbd>$&</kbd>")}</dt><dd>${what}</dd>`);
    const [where, slow] = [
      `<div data-panel="where"><${heading} class="heading"></${heading}><p class="run"></p></div>`,
      details.includes("slow") ? toggle("slow", "Slow mode", "Take each iteration line by line (S)") : "",
    ];
    this.head = make(`<div class="head">${where}<div class="tools">
      ${details.includes("quiz") ? toggle("predict", "Predict the move", "Hide the verdicts, and pick each move yourself") : ""}
      ${slow}
      ${tools.includes("download") ? button("download", "Download as HTML", "Download this player and run as one HTML file that works offline", "large") : ""}
      ${button("present", "Full screen", "Full screen (F)", "large", "")}
      ${button("keys", "Keys", "Keys (?)", "large", "")}
      </div><dialog class="help" aria-label="Keys"><dl>${keys.join("")}</dl>${contents ? `<p>${text(contents)}</p>` : ""}</dialog></div>`);
    // A small player's page may have a Back and a Next of its own.
    this.transport = make(`<div class="transport" role="group" aria-label="Steering">
      ${button("first", "First", "First iteration (Home)", "large")}${button("back", small ? "Previous" : "Back", "Back (←)", "medium")}
      ${button("next", small ? "Step on" : "Next", "Next (→)", "narrow")}${button("last", "To the end", "Run to the end (End)", "large")}
      ${button("play", "Play", "Play or pause (P)", "large")}
      <select data-command="speed" aria-label="Speed"><option value="4">Slow</option>
        <option value="1.5" selected>Steady</option><option value="0.3">Fast</option></select>
      <div class="scrubber"><input type="range" data-command="scrub" aria-label="Iteration" min="0"><div class="marks" aria-hidden="true"></div></div>
      ${code.inner && !small ? button("into", "Step into", "Into the chosen swap's inner loop (I)", "narrow") : ""}
      ${code.inner && !small ? button("out", "Step out", "Back to the outer loop (O)", "narrow") : ""}
      ${jumps && !small ? jump("best", "New best", "Next new best (B)") + jump("aspiration", "Aspiration", "Next aspiration (A)") + jump("uphill", "Uphill", "Next uphill move (U)") : ""}
      </div>`);
    this.status = make(`<div class="status" hidden><span role="status"></span>
      <progress max="1"></progress><button type="button" data-command="stop">Stop</button></div>`);
    if (small) {
      this.transport.prepend(find(this.head, '[data-panel="where"]'));
    }
    find(this.head, ".present").onclick = () => player.screen.present();
    find(this.head, ".keys").onclick = () => this.help();
  }

  help() {
    const dialog = /** @type {HTMLDialogElement} */ (find(this.head, ".help"));
    dialog.onclick = () => getSelection()?.type === "Range" || dialog.close();
    if (dialog.open) dialog.close();
    else if (dialog.isConnected) dialog.showModal();
  }

  /** @param {ViewState} viewState */
  draw(viewState) {
    const { root, navigation, modes, atEnd } = this.player;
    const { frame, track, index, asking } = viewState;
    const stage = track.stages.findLastIndex(({ first }) => first <= index);
    const after = track.stages[stage + 1]?.first ?? (track.ended && !track.cut ? track.known : null);
    const total = after === null ? "" : ` of ${after - 1 - track.stages[stage].first}`;
    fill(find(root, ".heading"), `${frame.where}, iteration ${frame.iteration}${total}`);
    fill(find(root, ".run"), this.#caption(viewState));

    const inside = Boolean(frame.trail);
    const off = { first: !index, back: !index && viewState.phase <= 1, next: atEnd, last: atEnd, play: atEnd, into: !frame.into || asking };
    for (const [name, disabled] of Object.entries(off)) this.transport.querySelector(`.${name}`)?.setAttribute("aria-disabled", String(disabled));
    this.#swap(inside ? ".out" : ".into", inside ? ".into" : ".out");
    const [play, label] = [find(this.transport, ".play"), modes.playing ? "Pause" : "Play"];
    if (fill(play, `${icon(label.toLowerCase())}<span class="from-large">${label}</span>`)) play.ariaLabel = label;
    for (const [name, checked] of Object.entries({ predict: modes.predict, slow: navigation.slow })) {
      Object.assign(this.head.querySelector(`[data-command="${name}"]`) ?? {}, { checked });
    }
    const last = Math.max(track.sure, index);
    const scrubber = Object.assign(find(this.transport, "input"), { max: last, value: index });
    scrubber.ariaValueText = `iteration ${frame.iteration}`;
    scrubber.style.setProperty("--at", String(index / (last || 1)));
    fill(find(this.transport, ".marks"), modes.predict ? "" : marks(track, last));
  }

  /** @param {boolean} waiting */
  drawStatus(waiting) {
    const { cache, navigation, viewState, note, look } = this.player;
    const atStart = navigation.track === RUN && !navigation.index;
    const { busy, warning } = cache.status;
    const atFrontier = navigation.track === RUN && navigation.index === (viewState?.track.known ?? 0) - 1;
    const words = busy?.text ?? (waiting ? "Waiting for the server…" : navigation.notice || (atFrontier && warning) || (atStart && !look.small && note) || "");
    this.status.hidden = !words;
    fill(find(this.status, "span"), text(words));
    const meter = find(this.status, "progress");
    meter.hidden = find(this.status, "button").hidden = !(busy || waiting);
    if (busy?.share) meter.setAttribute("value", String(busy.share));
    else meter.removeAttribute("value");
  }

  /** @param {ViewState} viewState */
  #caption({ frame }) {
    const { header, modes, look } = this.player;
    if (look.small) return "";
    const answers = Object.values(modes.answers);
    const score = `<span class="tag blue">Score: ${answers.filter(([, right]) => right).length} of ${answers.length}</span>`;
    const changed = header.changed.map((setting) => `<span class="tag amber">${text(setting)}</span>`);
    const reset = look.tools?.includes("defaults") ? '<button type="button" class="link" data-command="defaults">Use the defaults</button>' : "";
    return [
      modes.predict ? score : "",
      modes.predict && answers.length ? '<button type="button" class="link" data-command="restart">Start again</button>' : "",
      frame.trail ? `<span class="tag amber">${text(frame.trail)}</span>` : "",
      `<span>${text(header.caption)}</span>`,
      changed.length ? `<span>Not the defaults:</span> ${changed.join(" ")} ${reset}` : "",
      header.contents ? '<button type="button" class="link" data-command="help">What this file holds</button>' : "",
    ].join(" ");
  }

  /** Show one button in the place of another, with the focus if that had it. @param {string} shown @param {string} gone */
  #swap(shown, gone) {
    const [one, other] = [find(this.transport, shown), find(this.transport, gone)];
    if (!one) return;
    const focused = other === document.activeElement;
    [one.hidden, other.hidden] = [false, true];
    if (focused) one.focus();
  }
}

/** New bests and aspirations, under the scrubber. @param {Track} track @param {number} last */
function marks({ events }, last) {
  const found = events.flatMap((bits, index) => {
    const kind = bits & EVENTS.aspiration ? "aspiration" : bits & EVENTS.best ? "best" : "";
    return kind ? [`<i class="${kind}" style="left:${((100 * index) / (last || 1)).toFixed(2)}%"></i>`] : [];
  });
  return found.slice(-MOST_MARKS).join("");
}
