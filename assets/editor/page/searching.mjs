// The Proposals and Labels panels' controls. Each choice is an edit, so it waits if it must.
import { on } from "../model/events.mjs";
import { choose } from "../model/outbox.mjs";
import { labelOf, state } from "../model/state.mjs";
import { offerUndo } from "../server/saving.mjs";
import { closeDialogs } from "./dialogs.mjs";
import { create, element } from "./page.mjs";

const METHODS = { auto: "Automatic", paper: "As published" };
const LEARNING = "Examples here teach the study’s other recordings, and theirs teach this one";

const switchTo = (name, choice) => choose(name, { what: "switches", ...choice });

function control(holder, properties, text, onchange) {
  const input = create("input", { ...properties, onchange });
  element(holder).append(create("label", { className: "switch" }, input, text));
  return input;
}

const updating = control("auto-update", { type: "checkbox" }, "Update after corrections", () =>
  switchTo("switch the updates", { auto_update: updating.checked }),
);
const learning = control("learning", { type: "checkbox" }, "Learn with the study", () =>
  switchTo("switch learning", { learning: learning.checked ? "study" : "apart" }),
);
const methods = Object.entries(METHODS).map(([method, text]) =>
  control("method", { type: "radio", name: "method", value: method }, text, () =>
    switchTo("choose a method", { method }),
  ),
);
element("learning").title = LEARNING;

function showSwitches() {
  if (!state.settings) return;
  const { auto_update: updates, method, learning: how, labels } = state.settings;
  const borrows = Object.values(labels).some((own) => own.lenders?.length);
  updating.checked = updates;
  learning.checked = how === "study" || borrows;
  for (const input of methods) input.checked = input.value === method;
  element("learning").hidden = !(state.study?.recordings > 1) && !borrows;
}

const typed = (id) => element(id).value;

export function propose() {
  const unit = element("length-unit").querySelector(":checked")?.value;
  const form = { shortest: typed("shortest"), longest: typed("longest"), count: typed("count") };
  choose("set the search", { what: "search", label: state.label, unit, ...form });
}

/** One number is a typical length, and two are the shortest and the longest. */
export const takeLength = (...samples) =>
  choose("set the event length", { what: "length", label: state.label, samples });

export function deleteLabel() {
  const { id, name } = labelOf(state.label);
  closeDialogs();
  const edit = choose("delete a label", { what: "delete label", label: id });
  offerUndo(edit, `“${name}” and its regions are deleted.`);
}

function addLabel(input) {
  if (!input.value.trim()) return;
  choose("add a label", { what: "new label", name: input.value });
  input.value = "";
  input.blur(); // so that the next digit is a key, and not part of a name
}

const adding = { id: "new-label", type: "text", placeholder: "Add a label, then Enter" };
element("label-adding").append(create("input", { ...adding, autocomplete: "off" }));
document.addEventListener("keydown", ({ key, target, isComposing }) => {
  if (key !== "Enter" || isComposing) return;
  if (target.id === "new-label") addLabel(target);
  if (["shortest", "longest", "count"].includes(target.id)) propose();
});
document.addEventListener("click", ({ target }) => {
  const length = target.closest("[data-length]")?.dataset.length;
  if (length) takeLength(...JSON.parse(length));
});
on("settings status", showSwitches);
