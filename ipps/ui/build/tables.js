// The Build page's tables. Users' text goes in through `value` and `textContent` alone.

const PATIENCE = 10000; // milliseconds to wait for the server

function whenIdle(action) {
  return window.requestIdleCallback?.(action, { timeout: 2000 }) ?? setTimeout(action, 150);
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Elements are reused and never replaced, so that the cursor stays where it is.
function resize(parent, length, make) {
  while (parent.children.length > length) parent.lastChild.remove();
  while (parent.children.length < length) make(parent);
  return [...parent.children];
}

function fill(input, text) {
  const focused = input === document.activeElement;
  if (!(focused && input.value !== input.saved) && input.value !== text) {
    input.value = text;
    if (focused) input.select();
  }
  input.saved = text;
}

// A row is a cell for its one button, and then cells whose hidden text gives them their width.
function cellsOf(row, length, tag) {
  const [tools, ...cells] = resize(row, length + 1, () => {
    const cell = add(row, tag);
    if (row.children.length === 1) return add(cell, "button", { tabIndex: -1, hidden: true });
    add(cell, "span");
    add(cell, "input", { size: 1, dir: "auto", spellcheck: false, autocomplete: "off", saved: "" });
  });
  return { button: tools.firstChild, cells };
}

class Tables {
  constructor(parent) {
    this.root = add(parent, "div", { className: "sheets" });
    this.client = Math.random().toString(36).slice(2);
    this.count = 0;
    this.pending = [];
    this.sent = { number: 0, time: 0 };
    this.wanted = []; // the cell to go to once its page has arrived
    this.root.addEventListener("pointerdown", () => (this.runStart = null));
    this.root.addEventListener("focusin", ({ target }) => target.select?.());
    this.root.addEventListener("focusout", ({ target }) => this.drawing || this.commit(target));
    this.root.addEventListener("keydown", (event) => event.target.place && this.press(event));
    this.root.addEventListener("paste", (event) => event.target.place && this.paste(event));
    document.removeEventListener("click", window.ippsHoldClick, true);
    document.addEventListener("click", (window.ippsHoldClick = (event) => this.hold(event)), true);
  }

  update(data, setStateValue) {
    Object.assign(this, { data, setStateValue });
    this.pending = this.pending.filter((edit) => edit.number > (data.confirmed[this.client] ?? 0));
    this.draw();
    // Streamlit's widgets adopt the answer later than this. Until then they send their old values.
    const turn = (this.settling = whenIdle(() => {
      if (this.settling !== turn) return;
      this.settling = null;
      if (this.pending.length) this.flush();
      else this.release();
    }));
  }

  // A click on a link or a button outside waits for the last edit, which it would overtake.
  hold(event) {
    const control = event.target.closest("a[href], [data-testid='stButton'] button");
    const busy = this.pending.length || this.settling;
    if (!control || !event.isTrusted || !busy || !this.root.isConnected) return;
    event.preventDefault();
    event.stopPropagation();
    this.held = control;
    setTimeout(() => this.release(), PATIENCE);
  }

  release() {
    this.held?.click();
    this.held = null;
  }

  send(edit) {
    this.edited = edit.table ?? "operations";
    this.pending.push({ ...edit, number: ++this.count });
    this.flush();
    this.draw();
  }

  // One request at a time: one that overtook another would carry other widgets' stale values.
  flush() {
    const answered = this.sent.number < this.pending[0]?.number;
    if (this.settling || !this.pending.length) return;
    if (!answered && Date.now() - this.sent.time <= PATIENCE) return;
    this.sent = { number: this.count, time: Date.now() };
    this.setStateValue("edits", { client: this.client, list: [...this.pending] });
  }

  commit(input) {
    if (!input.place || input.value === input.saved) return;
    input.saved = input.value;
    this.send({ action: "type", ...input.place, text: input.value });
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain"), input = event.target;
    if (!/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    input.value = input.saved;
    this.send({ action: "paste", ...input.place, text });
  }

  press(event) {
    const input = event.target, { table, row, column } = input.place;
    const typing = input.value !== input.saved;
    const all = input.selectionStart === 0 && input.selectionEnd === input.value.length;
    const letter = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    const step = {
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowDown: [1, 0],
      ArrowUp: [-1, 0],
      ArrowLeft: (all || input.selectionEnd === 0) && [0, -1],
      ArrowRight: (all || input.selectionStart === input.value.length) && [0, 1],
    }[event.key];
    if (event.isComposing) return;
    if (event.key === "Tab") {
      this.commit(input); // This adds the next blank row before the cursor moves on.
      if (!event.shiftKey) this.runStart ??= column;
      return;
    }
    if (event.key === "Escape" || (letter === "z" && typing)) {
      input.value = input.saved;
    } else if (letter === "delete" && !input.closest("thead")) {
      input.value = input.saved;
      this.send({ action: "delete", table, row });
    } else if (event.key === "F2") {
      input.selectionStart = input.selectionEnd = input.value.length;
    } else if (letter === "z" || letter === "y") {
      this.send({ action: letter === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (step) {
      // As in a spreadsheet, Enter after a run of Tabs returns to where the run began.
      const next = event.key === "Enter" ? (this.runStart ?? column) : column + step[1];
      this.runStart = null;
      this.commit(input);
      if (!input.closest("thead")) this.focus(table, row + step[0], next);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  focus(table, row, column) {
    const { first, page, total } = this.data.tables.find(({ name }) => name === table);
    const body = this.root.querySelector(`.${table} tbody`);
    const input = body.rows[row - first]?.querySelectorAll("input")[column];
    if (input) return input.focus();
    if (row >= 0 && row <= total && (row < first || row >= first + page)) {
      this.wanted = [table, row, column];
      this.send({ action: "show", table, row });
    }
  }

  // The server's rows with the edits that are still on their way.
  rowsOf({ name, rows, columns, first, page }) {
    const shown = rows.map((cells) => [...cells]), blank = () => columns.map(() => "");
    for (const { action, table, row, column, text } of this.pending) {
      const place = row - first;
      if (table !== name || place < 0 || place > shown.length) continue;
      if (action === "type") (shown[place] ??= blank())[column] = text;
      if (action === "delete") shown.splice(place, 1);
    }
    return { rows: shown.length < page ? [...shown, blank()] : shown, filled: shown.length };
  }

  draw() {
    this.drawing = true;
    const sections = resize(this.root, this.data.tables.length, (root) => {
      add(root, "section").innerHTML = `<header><h3></h3><span></span><nav></nav>
        <button class="more">+ Machine</button></header>
        <div class="sheet"><table><thead><tr></tr></thead><tbody></tbody></table></div>
        <ul class="problems" aria-live="polite"></ul><ul class="notes" aria-live="polite"></ul>`;
    });
    this.data.tables.forEach((table, index) => {
      const section = sections[index];
      section.className = table.name;
      section.querySelector("h3").textContent = table.name[0].toUpperCase() + table.name.slice(1);
      section.querySelector("header span").textContent = table.hint;
      section.querySelector(".more").onclick = () => this.send({ action: "add machine" });
      this.drawHead(section.querySelector("thead tr"), table);
      this.drawBody(section.querySelector("tbody"), table);
      this.drawPager(section.querySelector("nav"), table);
      this.drawMessages(section, table);
    });
    this.root.ariaBusy = this.pending.length > 0;
    this.drawing = false;
    if (this.wanted.length && !this.pending.length) this.focus(...this.wanted.splice(0));
  }

  drawHead(head, { columns }) {
    const { cells } = cellsOf(head, columns.length, "th");
    const renames = this.pending.filter((e) => e.action === "type" && e.table === "machines");
    columns.forEach(({ key, label, help = "", machine }, column) => {
      const [text, input] = cells[column].children;
      Object.assign(cells[column], { className: key, title: help });
      text.textContent = label;
      input.hidden = machine === undefined;
      if (input.hidden) return;
      input.place = { table: "machines", row: machine, column: 0 };
      input.ariaLabel = `Name of machine ${machine + 1}`;
      fill(input, renames.findLast((edit) => edit.row === machine && !edit.column)?.text ?? label);
    });
  }

  drawBody(body, table) {
    const { name, columns, first, colours, problems } = table, { rows, filled } = this.rowsOf(table);
    const marks = new Map(problems.flatMap(({ text, cells }) => cells.map((c) => [`${c}`, text])));
    resize(body, rows.length, () => add(body, "tr")).forEach((line, place) => {
      const row = first + place, exists = place < filled, where = `${name} row ${row + 1}`;
      const { button, cells } = cellsOf(line, columns.length, "td");
      line.style.setProperty("--part", colours[place] || "transparent");
      line.className = place && colours[place] !== colours[place - 1] ? "first" : "";
      Object.assign(button, {
        textContent: "×",
        title: "Delete this row (Ctrl+Delete)",
        ariaLabel: `Delete ${where}`,
        hidden: !exists,
        onclick: () => this.send({ action: "delete", table: name, row }),
      });
      columns.forEach(({ key, label, empty = "" }, column) => {
        const [text, input] = cells[column].children, mark = marks.get(`${row},${column}`);
        cells[column].className = key;
        text.textContent = rows[place][column];
        Object.assign(input, {
          place: { table: name, row, column },
          placeholder: exists ? empty : column ? "" : "Add…",
          ariaLabel: `${label}, ${where}`,
          ariaInvalid: Boolean(mark),
          title: mark ?? "",
        });
        fill(input, rows[place][column]);
      });
    });
  }

  drawPager(pager, { name, first, page, total }) {
    pager.hidden = total < page;
    const [start, back, label, forward, end] = resize(pager, 5, () =>
      add(pager, pager.children.length === 2 ? "span" : "button"));
    label.textContent = `${first + 1}–${Math.max(first + 1, Math.min(total, first + page))} of ${total}`;
    for (const [button, textContent, title, row, disabled] of [
      [start, "«", "First", 0, !first],
      [back, "‹", "Earlier", first - page, !first],
      [forward, "›", "Later", first + page, first + page > total],
      [end, "»", "Last", total, first + page > total],
    ]) {
      const onclick = () => this.send({ action: "show", table: name, row });
      Object.assign(button, { textContent, ariaLabel: `${title} ${name}`, disabled, onclick });
    }
  }

  drawMessages(section, { name, problems, more_problems }) {
    const more = more_problems ? [{ text: `… and ${more_problems} more`, cells: [] }] : [];
    const entries = [...problems, ...more], list = section.querySelector(".problems");
    resize(list, entries.length, () => add(add(list, "li"), "button")).forEach((item, index) => {
      const { text, cells } = entries[index];
      item.firstChild.textContent = text[0].toUpperCase() + text.slice(1);
      item.firstChild.onclick = () => cells.length && this.focus(name, ...cells[0]);
    });
    const notes = name === (this.edited ?? "operations") ? this.data.notes : [];
    const box = section.querySelector(".notes");
    resize(box, notes.length, () => add(box, "li")).forEach((item, index) => {
      item.textContent = notes[index];
      item.className = notes[index].startsWith("Warning") ? "warning" : "";
    });
  }
}

export default function ({ data, parentElement, setStateValue }) {
  (parentElement.tables ??= new Tables(parentElement)).update(data, setStateValue);
}
