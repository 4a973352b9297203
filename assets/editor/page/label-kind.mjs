// What kind of thing a label names: chosen with a new label's name, or later in its window.
import { on } from "../model/events.mjs";
import { isPart, parentOf } from "../model/kinds.mjs";
import { choose } from "../model/outbox.mjs";
import { isKept } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";
import { toast } from "./dialogs.mjs";
import { actionButton, create, element, numberField, write } from "./page.mjs";

const control = (name) => element(`label-${name}`);
const option = (value, text) => create("option", { value }, text);
const setRole = (label, role) => choose("set up a label", { what: "role", label, role });

function tick(name, text) {
  const input = create("input", { id: `label-${name}`, type: "checkbox" });
  control(`${name}-holder`).append(create("label", { className: "switch" }, input, text));
}

tick("drawn", "Only drawn, and never searched for");
tick("gaps", "Some time is in no state");
control("epoch-holder").append(numberField("label-epoch", "Epoch"));
control("epoch").placeholder = "none";
control("fields-holder").append(
  create("textarea", { id: "label-fields", rows: 2, placeholder: "side: left, right" }),
);

const fieldsText = (fields) =>
  Object.entries(fields)
    .map(([name, values]) => `${name}: ${values.join(", ")}`)
    .join("\n");

function parsedFields(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  const fields = lines.map((line) => {
    const [name, ...rest] = line.split(":");
    const values = rest
      .join(":")
      .split(",")
      .map((value) => value.trim());
    return [name.trim(), [...new Set(values.filter(Boolean))]];
  });
  return Object.fromEntries(fields.filter(([name]) => name));
}

function showKind() {
  const isState = control("kind").value === "state";
  control("of-states").hidden = !isState;
  control("parent").parentElement.hidden = isState || control("parent").length < 2;
}

export function fillKind() {
  const own = labelOf(state.label);
  const wholes = state.labels.filter(
    ({ id, kind }) => id !== own.id && kind === "interval" && !isPart(id),
  );
  const options = wholes.map(({ id, name }) => option(id, name));
  control("parent").replaceChildren(option("", "nothing"), ...options);
  const states = state.labels.find(({ kind }) => kind === "state") ?? own;
  control("kind").value = own.kind;
  control("parent").value = own.parent ?? "";
  control("drawn").checked = !own.searched;
  control("gaps").checked = states.gaps;
  control("epoch").value = states.epoch ?? "";
  control("fields").value = fieldsText(own.fields);
  write(control("epoch-unit"), state.signal.rate ? "seconds" : "samples");
  showKind();
}

export function saveKind() {
  const [own, kind, text] = [labelOf(state.label), control("kind").value, control("fields").value];
  const epoch = control("epoch").valueAsNumber;
  const role = {
    kind,
    parent: (kind !== "state" && Number(control("parent").value)) || null,
    searched: !control("drawn").checked,
    ...(kind === "state" ? { gaps: control("gaps").checked, epoch: epoch > 0 ? epoch : null } : {}),
  };
  const changed = Object.entries(role).filter(([name, value]) => own[name] !== value);
  if (text !== fieldsText(own.fields)) changed.push(["fields", parsedFields(text)]);
  if (changed.length) setRole(own.id, Object.fromEntries(changed));
}

function addLabel(input) {
  if (!input.value.trim()) return;
  const role = { kind: element("new-label-kind").value };
  choose("add a label", { what: "new label", name: input.value, role });
  input.value = "";
  input.blur(); // so that the next digit is a key, and not part of a name
}

let alone = new Set(); // the labels that were no parts, and had no instance here

/** The server makes a part of a label whose first example lies in another's instance. */
function tellOfParts() {
  for (const { id, name } of state.labels.filter((own) => alone.has(own.id) && isPart(own.id))) {
    if (!state.regions.some((region) => region.label === id)) continue;
    const action = actionButton("Keep it apart", () => setRole(id, { parent: null }));
    const text = `“${name}” is a part of “${labelOf(parentOf(id)).name}”, so each of those gets one.`;
    toast(text, { topic: "part", action });
  }
  const inUse = new Set([...state.saved.regions.values()].filter(isKept).map(({ label }) => label));
  alone = new Set(state.labels.map(({ id }) => id).filter((id) => !isPart(id) && !inUse.has(id)));
}

const input = create("input", { id: "new-label", type: "text", autocomplete: "off" });
input.placeholder = "Add a label, then Enter";
control("adding").append(input);
for (const each of [input, element("new-label-kind")]) {
  each.addEventListener(
    "keydown",
    (event) => event.key === "Enter" && !event.isComposing && addLabel(input),
  );
}
element("new-label-kind").addEventListener("change", () => input.focus());
control("kind").addEventListener("change", showKind);
on("recording", () => alone.clear());
on("loaded", tellOfParts);
