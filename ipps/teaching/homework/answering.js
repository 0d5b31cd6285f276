// A student's file: keeps the answers through a reload, and saves them to hand in. It knows no answer.

const form = /** @type {HTMLFormElement} */ (document.querySelector("form"));
const progress = /** @type {HTMLElement} */ (document.getElementById("progress"));
const blank = JSON.parse(form.dataset.blank ?? "");
const storageKey = `ipps-homework-${blank.sheet}`;
const groups = [...form.querySelectorAll(".options")].map((group) => [...group.querySelectorAll("input")]);

function answers() {
  return groups.map((boxes) => boxes.findIndex((box) => box.checked)).map((index) => (index < 0 ? null : index));
}

/** @param {string} [more] */
function report(more = "") {
  const done = answers().filter((index) => index !== null).length;
  progress.textContent = `${done} of ${groups.length} answered. ${more}`;
}

/** A browser may refuse storage, for one in a learning platform's preview. @param {() => void} use */
function withStorage(use) {
  try {
    use();
    report();
  } catch {
    report("This browser does not keep your work, so save before you close the page.");
  }
}

withStorage(() => {
  const kept = JSON.parse(localStorage.getItem(storageKey) ?? "[]");
  groups.forEach((boxes, question) => boxes.forEach((box, index) => (box.checked = kept[question] === index)));
});

form.onchange = () => withStorage(() => localStorage.setItem(storageKey, JSON.stringify(answers())));

form.onsubmit = (event) => {
  event.preventDefault();
  const text = JSON.stringify({ ...blank, answers: answers(), saved: new Date().toISOString() });
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: form.dataset.file }).click();
  report(`Hand in ${form.dataset.file} from your downloads.`);
};
