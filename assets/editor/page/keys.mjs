// The keyboard. The bindings are read from the list that "?" shows, so the two cannot differ.
import { digitOf, namesOf } from "../model/keystrokes.mjs";
import { canRun, run } from "./commands.mjs";
import { relabel, toggleValue } from "../review/review.mjs";

const TYPING = "input:not([type=checkbox], [type=radio]), textarea, .ag-picker-field *, .ag-popup *";

let focusedByMouse = null;

function commandFor(names) {
  const keys = [...document.querySelectorAll("[data-binds]")];
  const bound = names.map((name) => keys.find((kbd) => kbd.textContent === name));
  return bound.find(Boolean)?.dataset.binds;
}

/** Whether the focused control has its own use for the key. */
function isTaken({ target, key, altKey }) {
  if (target.matches(TYPING) || document.querySelector("dialog[open]")) return true;
  if (key.startsWith("Arrow")) {
    const isTabbedTo = target !== focusedByMouse;
    return (
      altKey ||
      (isTabbedTo && target.matches("[type=radio], .ag-cell, .ag-header-cell, select, .splitter"))
    );
  }
  if (target.matches(".ag-cell.typed") && /^(\d|Enter)$/.test(key)) return true;
  const presses = key === "Enter" || key === " ";
  const isControl = target.matches("button, a, summary, input, select, .ag-header-cell");
  return presses && isControl && target !== focusedByMouse;
}

function takeKey(event) {
  if (event.key === "Tab") focusedByMouse = null;
  if (!event.key || isTaken(event)) return;
  const command = commandFor(namesOf(event));
  if (command && canRun(command)) {
    // Keys that follow are for the selected region, not for the cell that was last clicked.
    if (event.target.matches(".ag-cell")) document.getElementById("regions").focus();
    run(command, event);
  } else if (digitOf(event)) {
    const { place, isShifted } = digitOf(event);
    (isShifted ? toggleValue : relabel)(place);
  } else if (!event.target.matches(".ag-cell") || !command) {
    return;
  }
  event.preventDefault();
  event.stopPropagation();
}

document.addEventListener("keydown", takeKey, { capture: true });
document.addEventListener("pointerup", () => (focusedByMouse = document.activeElement));
