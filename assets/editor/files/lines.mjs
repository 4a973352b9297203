// The reading window's raw lines, one of which holds the names and one the first sample.
import { create, element } from "../page/page.mjs";
import { lineRows } from "./preview.mjs";

const MARKS = { names_line: "names", first_line: "first" };
const KEYS = { n: "names_line", f: "first_line" };
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };

const list = element("reading-lines");
let lines = [];
let marked = {};
let active = 0;

export function showLines(shown) {
  const isFirst = !list.children.length;
  lines = shown.lines;
  marked = { names_line: shown.namesLine, first_line: shown.firstLine };
  const mark = (number, [option, text]) => {
    const isSet = marked[option] === number;
    const made = create("span", { className: isSet ? "mark set" : "mark" }, text);
    made.dataset.option = option;
    return made;
  };
  const rows = lineRows(lines, (number) => Object.entries(MARKS).map((own) => mark(number, own)));
  rows.forEach((row, index) => {
    Object.assign(row, { id: `reading-line-${index + 1}`, role: "option" });
    row.classList.toggle("skipped", index + 1 < shown.firstLine && index + 1 !== shown.namesLine);
  });
  list.replaceChildren(...rows);
  list.parentElement.hidden = !rows.length;
  if (isFirst) active = (shown.namesLine || shown.firstLine || 1) - 1;
  activate(active);
  if (isFirst && rows.length) list.scrollTop = rows[active].offsetTop - list.clientHeight / 3;
}

function activate(index) {
  active = Math.max(0, Math.min(index, lines.length - 1));
  [...list.children].forEach((row, place) => (row.ariaSelected = String(place === active)));
  list.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
}

/** A line with more words than numbers is taken for the names. */
function likelyOption(text) {
  const cells = text.split(/[\s,;|]+/).filter(Boolean);
  const numbers = cells.filter((cell) => /^[-+"'(]*\.?\d/.test(cell));
  return 2 * numbers.length >= cells.length ? "first_line" : "names_line";
}

/** `choose(option, line)`. Marking the names again says that the file has none. */
export function onLineChosen(choose) {
  const mark = (option) => {
    const isTakenBack = option === "names_line" && marked[option] === active + 1;
    choose(option ?? likelyOption(lines[active]), isTakenBack ? 0 : active + 1);
  };
  list.addEventListener("click", ({ target }) => {
    const row = target.closest(".line");
    if (!row || !getSelection().isCollapsed) return;
    activate([...list.children].indexOf(row));
    mark(target.dataset.option);
  });
  list.addEventListener("keydown", (event) => {
    const option = KEYS[event.key.toLowerCase()];
    if (event.ctrlKey || event.metaKey || event.altKey || !lines.length) return;
    if (event.key in STEPS) activate(active + STEPS[event.key]);
    else if (option || event.key === "Enter") mark(option);
    else return;
    list.children[active].scrollIntoView({ block: "nearest", inline: "start" });
    event.preventDefault();
  });
}
