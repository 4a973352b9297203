// The choices about a label file's further columns, and about MNE's bad time.
import { counted, create } from "../page/page.mjs";

const USES = { attribute: "Attribute", part: "Part", ignore: "Leave out" };

export const usualExtras = () => ({ columns: {}, exclude_bad: true });

function columnChoice({ name, use, canBePart }, choose) {
  const uses = Object.entries(USES).filter(([value]) => canBePart || value !== "part");
  const options = uses.map(([value, text]) => new Option(text, value, false, value === use));
  const select = create("select", { name, ariaLabel: `Take the column ${name} as` }, ...options);
  select.onchange = () => choose(select.value);
  const title = create("span", { className: "field-title name", title: name }, `Column “${name}”`);
  return create("label", { className: "field" }, title, select);
}

function badChoice(rows, checked, choose) {
  const box = create("input", { type: "checkbox", name: "BAD_", checked });
  box.onchange = () => choose(box.checked);
  const text = `Take ${counted(rows, "BAD_ annotation")} as excluded time`;
  return create("label", { className: "switch" }, box, text);
}

/** Fills `holder` from `describe_extras` in label_import.py. A choice goes into `chosen`. */
export function showExtras(holder, { columns = [], bad = 0 }, chosen, refresh) {
  const focused = holder.contains(document.activeElement) && document.activeElement.name;
  const change = (values, key) => (value) => {
    values[key] = value;
    refresh();
  };
  holder.replaceChildren(
    ...columns.map((column) => columnChoice(column, change(chosen.columns, column.name))),
    ...(bad ? [badChoice(bad, chosen.exclude_bad, change(chosen, "exclude_bad"))] : []),
  );
  [...holder.querySelectorAll("[name]")].find((control) => control.name === focused)?.focus();
}
