// In a frame on another site the browser drops our cookies, and with them the token that every
// upload must show, unless ipps was started with --embedded. Each uploader says what happens and offers a new tab.

import { UPLOAD_COOKIE, UPLOADER } from "../streamlit/page.js";

let watching = false;

function annotate() {
  for (const uploader of document.querySelectorAll(`${UPLOADER}:not(:has(.frame-notice))`)) {
    const notice = Object.assign(document.createElement("p"), { className: "frame-notice", role: "alert" });
    const link = Object.assign(document.createElement("a"), {
      textContent: "Open ipps in a new tab",
      href: location.href,
      target: "_blank",
      rel: "opener", // The new tab takes its copy of the work from this one.
      onclick: () => (link.href = location.href),
    });
    notice.append(
      "Uploads fail here with error 403: ipps is embedded in another site, so the browser withholds the cookie that protects them. ",
      link,
      " and upload there. Your work comes along. Whoever runs ipps can allow uploads here with “ipps app --embedded”, over https.",
    );
    uploader.append(notice);
  }
}

/** @param {string} cookie One that has just been set. */
export function explainUploads(cookie) {
  const cookiesWork = document.cookie.includes(cookie) || document.cookie.includes(`${UPLOAD_COOKIE}=`);
  if (watching || window.top === window.self || cookiesWork) return;
  watching = true;
  annotate();
  new MutationObserver(annotate).observe(document.body, { childList: true, subtree: true });
}
