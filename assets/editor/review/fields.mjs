// The drop-down lists that set attributes: of the selected instance, and of many at once.
import { onFrame } from "../model/events.mjs";
import { valuesOf } from "../model/kinds.mjs";
import { commit } from "../model/outbox.mjs";
import { isKept, ofLabel } from "../model/regions.mjs";
import { labelOf, selected, state } from "../model/state.mjs";
import { closeDialogs, toast } from "../page/dialogs.mjs";
import { counted, create, element } from "../page/page.mjs";
import { inView } from "../signal/viewport.mjs";
import { setValue, withValue } from "./review.mjs";

const KEYS = 9;
const option = (value, text) => create("option", { value }, text);
const fieldsOf = (label) => Object.entries(labelOf(label)?.fields ?? {});

/** Each option's value is a [field, value] as JSON. An empty value clears the field. */
export const valueOptions = (label) =>
  fieldsOf(label).flatMap(([name, values]) =>
    [...values, ""].map((own) => option(JSON.stringify([name, own]), `${name}: ${own || "none"}`)),
  );

function chooserOf(name, values, region) {
  const now = region?.attributes[name] ?? "";
  const keyed = valuesOf(state.label).slice(0, KEYS);
  const keys = keyed.flatMap(([own, value], place) =>
    own === name ? `Shift+${place + 1} ${value}` : [],
  );
  const options = [...new Set(["", ...values, now])].map((own) => option(own, own || `${name}…`));
  const title = [name, ...keys].join("\n");
  const chooser = create("select", { title, ariaLabel: name, disabled: !region }, ...options);
  chooser.value = now;
  chooser.onchange = () => setValue(selected(), name, chooser.value);
  return chooser;
}

let shown = "";

function showFields() {
  const region = selected()?.label === state.label && isKept(selected()) ? selected() : null;
  const fields = fieldsOf(state.label);
  const content = JSON.stringify([fields, region?.attributes]);
  if (content === shown) return;
  shown = content;
  element("fields").replaceChildren(...fields.map((field) => chooserOf(...field, region)));
  element("bulk-value").replaceChildren(...valueOptions(state.label));
  element("fields").hidden = element("bulk-fields").hidden = !fields.length;
}

function setAll(test) {
  const [name, value] = JSON.parse(element("bulk-value").value);
  const regions = ofLabel(state.label, (region) => isKept(region) && test(region));
  const changes = regions.map((region) => [region, withValue(region, name, value)]);
  commit(`set ${counted(changes.length, "attribute")}`, changes, { each: true });
  closeDialogs();
  toast(`Set “${name}” of ${counted(changes.length, "instance")}.`);
}

element("set-all").addEventListener("click", () => setAll(() => true));
element("set-in-view").addEventListener("click", () => setAll(inView));
onFrame("recording regions selection settings", showFields);
