// On a shared server, the name that goes with this browser's decisions. It is asked for once.
import { on } from "../model/events.mjs";
import { state, update } from "../model/state.mjs";
import { closeDialogs, openDialog } from "../page/dialogs.mjs";
import { create, element, write } from "../page/page.mjs";

const KEY = "author-1"; // the number is the version of what is stored
const field = create("input", { id: "name", type: "text", ariaLabel: "Your name", maxLength: 60 });
let hasAsked = false;

function ask() {
  field.value = state.author;
  openDialog("name-dialog");
}

function take(author) {
  update({ author });
  write(element("author"), author || "Your name");
}

function save() {
  // A comma parts the names when recordings are split.
  const author = field.value.replace(/[\s,]+/g, " ").trim();
  if (!author) return field.focus();
  localStorage.setItem(KEY, author);
  take(author);
  closeDialogs();
}

element("name-field").append(field);
field.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  save();
});
element("save-name").addEventListener("click", save);
element("author").addEventListener("click", ask);
on("status", () => {
  element("author").hidden = !state.isShared;
  if (!state.isShared || hasAsked) return;
  hasAsked = true;
  take(localStorage.getItem(KEY) ?? "");
  if (!state.author) ask();
});
