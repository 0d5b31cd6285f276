// Says so when the server cannot be reached, and what to do about it.

import { closeConnectionDialog, watchConnection } from "../streamlit/page.js";

const PATIENCE = 1500; // milliseconds; most drops are over sooner
const LOST = "The connection to ipps is lost. This tab keeps your work, and carries on by itself when the connection is back.";
const ON_THIS_COMPUTER = "If you have stopped ipps, start it again with “python run.py” or “ipps app”.";
const ELSEWHERE = "Check your network, or ask whoever runs ipps.";

export function explainLostConnection() {
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  const textContent = `${LOST} ${local ? ON_THIS_COMPUTER : ELSEWHERE}`;
  const notice = Object.assign(document.createElement("p"), { className: "frame-notice connection-notice", role: "alert", textContent });
  const dialogs = new MutationObserver(closeConnectionDialog);
  let timer = 0;
  watchConnection((connected) => {
    if (connected) {
      clearTimeout(timer);
      timer = 0;
      dialogs.disconnect();
      notice.remove();
    } else {
      timer ||= setTimeout(() => document.body.append(notice), PATIENCE);
      dialogs.observe(document.body, { childList: true, subtree: true });
    }
  });
}
