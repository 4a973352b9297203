// The Proposals and Labels panels' controls. Each choice is an edit, so it waits if it must.
import { on } from "../model/events.mjs";
import { isPointLabel } from "../model/kinds.mjs";
import { choose } from "../model/outbox.mjs";
import { isMark, isWeak, ofLabel } from "../model/regions.mjs";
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

let wasTold = false;

/** A length or a count that the search keeps to is not left out of sight. */
function unfoldOptions() {
  const { length, count } = state.settings?.labels[state.label] ?? {};
  const isTold = Boolean(length ?? count);
  if (isTold && !wasTold) element("search-options").open = true;
  wasTold = isTold;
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

const MARK_PLACES = { start: 0, middle: 0.5, end: 1, peak: "peak" };

element("marks-at").addEventListener("change", ({ target }) => {
  const place = MARK_PLACES[target.value] ?? null;
  choose("say where the marks lie", { what: "marks at", label: state.label, place });
});

function showMarks() {
  if (!state.settings) return;
  const place = state.settings.labels[state.label]?.marks_at;
  const hasMarks = ofLabel(state.label, (region) => isWeak(region) && isMark(region)).length > 0;
  element("marks-at").value =
    Object.keys(MARK_PLACES).find((key) => MARK_PLACES[key] === place) ?? "";
  element("marks-at").parentElement.hidden = !hasMarks || isPointLabel(state.label);
}

document.addEventListener("keydown", ({ key, target, isComposing }) => {
  if (key !== "Enter" || isComposing) return;
  if (["shortest", "longest", "count"].includes(target.id)) propose();
});
document.addEventListener("click", ({ target }) => {
  const length = target.closest("[data-length]")?.dataset.length;
  if (length) takeLength(...JSON.parse(length));
});
on("settings status", showSwitches);
on("settings regions", showMarks);
on("settings", unfoldOptions);
