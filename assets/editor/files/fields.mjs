// The reading window's fields, for the options that are not a column's role.
import { create, element } from "../page/page.mjs";

const form = element("reading-form");
const FIELDS = JSON.parse(form.dataset.fields); // `_field` in layouts/reading.py
const controls = new Map();

export const COLUMN_OPTIONS = JSON.parse(form.dataset.columnOptions);

export const choiceTitle = (option, choice) =>
  FIELDS.find(({ name }) => name === option)?.choices?.[choice] ?? String(choice);

/** Such as "split column: sensor; rate: 50". */
export const inWords = (options) =>
  Object.entries(options)
    .map(([option, value]) => `${option.replace("_", " ")}: ${choiceTitle(option, value)}`)
    .join("; ");

/** `choose(option, value)` gets null for a field that is left to the reader. */
export function buildFields(choose) {
  for (const { name, title, hint, choices, isNumber } of FIELDS) {
    const typed = { type: isNumber ? "number" : "search", autocomplete: "off" };
    const control = choices ? create("select", {}) : create("input", typed);
    if (name === "rate") control.step = "any";
    control.addEventListener("input", () => {
      const value = isNumber ? Number(control.value) : control.value;
      choose(name, control.value === "" ? null : value);
    });
    controls.set(name, control);
    const caption = create("span", { className: "field-title" }, title);
    form.append(create("label", { className: "field", title: hint }, caption, control));
  }
}

export function showFields({ options, report, question, lines, namesLine, firstLine }) {
  const found = { ...report?.options, names_line: namesLine, first_line: firstLine };
  const format = report?.format ?? (lines.length ? "text" : "");
  const tables = report?.tables ?? (question?.[0] === "table" ? question[1] : []);
  const inFile = { table: tables, annotator: report?.annotators ?? [] };
  for (const { name, choices, formats } of FIELDS) {
    const control = controls.get(name);
    const given = options[name] ?? null;
    const auto = given === null && found[name] ? `auto: ${found[name]}` : "auto";
    const listed = inFile[name] ?? Object.keys(choices ?? {});
    const applies = name in inFile ? listed.length > 1 : (formats?.includes(format) ?? true);
    control.parentElement.hidden = !applies && given === null;
    if (choices) {
      const values = [...new Set([...listed, ...(given === null ? [] : [given])])];
      const others = values.map((value) => new Option(choiceTitle(name, value), value));
      control.replaceChildren(new Option(auto, ""), ...others);
    } else {
      control.placeholder = auto;
    }
    if (choices || control !== document.activeElement) control.value = given ?? "";
  }
}
