// The parts of a file's preview: its raw lines, a table, a small plot and remarks.
import { create } from "../page/page.mjs";
import { address, request } from "../server/server.mjs";

/** With no time limit, since a large file takes a while to read. */
export async function ask(path, body, query) {
  return (await request(address(path, query), "json", { method: "POST", body })).body;
}

/** `marks(number)` gives what stands between a line's number and its text. */
export function lineRows(lines, marks = () => []) {
  return lines.map((text, index) => {
    const number = create("span", { className: "line-number" }, String(index + 1));
    const gutter = create("span", { className: "margin" }, number, ...marks(index + 1));
    return create("div", { className: "line" }, gutter, text);
  });
}

export function table(heads, rows, classes = []) {
  const cells = (tag, row) =>
    row.map((content, place) => create(tag, { className: classes[place] ?? "" }, content));
  return create(
    "table",
    {},
    create("thead", {}, create("tr", {}, ...cells("th", heads))),
    create("tbody", {}, ...rows.map((row) => create("tr", {}, ...cells("td", row)))),
  );
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A lane for each channel of `_plot` in workspace/views/previews.py, with `spans` across all. */
export function lanes(plot, spans = []) {
  const frame = { viewBox: `0 -8 ${plot.samples} 116`, preserveAspectRatio: "none" };
  const bands = spans.map(([start, end]) => `M${start},-20H${end}V120H${start}Z`).join("");
  return plot.lanes.map((lane, index) => {
    const points = lane.map(([sample, height]) => `${sample},${100 - height}`).join(" ");
    const parts = [shape("path", { d: bands }), shape("polyline", { points })];
    const name = create("span", { className: "name", title: plot.names[index] }, plot.names[index]);
    const picture = shape("svg", { ...frame, "aria-hidden": true }, ...parts);
    return create("div", { className: "lane" }, name, picture);
  });
}

export const remark = (text, kind, ...actions) =>
  create("p", { className: `remark ${kind}` }, create("span", {}, text), ...actions);

export const remarksOn = ({ problem, warnings }, ...answers) => [
  ...(problem ? [remark(problem, "problem", ...answers)] : []),
  ...warnings.map((text) => remark(text, "doubt")),
];

/** Calls `listener(isOpen)` when the window opens or closes, whoever asked for that. */
export function onToggle(dialog, listener) {
  const observer = new MutationObserver(() => listener(dialog.open));
  observer.observe(dialog, { attributeFilter: ["open"] });
}
