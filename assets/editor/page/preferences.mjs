// Choices that belong to this browser and not to the workspace.
import { emit } from "../model/events.mjs";
import { element } from "./page.mjs";

const system = matchMedia("(prefers-color-scheme: dark)");
const tall = matchMedia("(min-height: 900px)"); // or else the lanes need the table's room
const editor = document.querySelector(".editor");

function apply() {
  const folded = localStorage.getItem("features") !== "shown";
  const isTabled = (localStorage.getItem("table") ?? (tall.matches ? "shown" : "")) === "shown";
  const theme = localStorage.getItem("theme") ?? (system.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  element("stage").classList.toggle("folded", folded);
  element("do-features").setAttribute("aria-expanded", !folded);
  editor.classList.toggle("tabled", isTabled);
  element("do-table").ariaPressed = isTabled;
  emit("look");
}

function choose(name, value) {
  localStorage.setItem(name, value);
  apply();
}

export const toggleTheme = () =>
  choose("theme", document.documentElement.dataset.theme === "dark" ? "light" : "dark");

export const toggleFeatures = () =>
  choose("features", element("stage").classList.contains("folded") ? "shown" : "folded");

export const toggleTable = () => choose("table", editor.matches(".tabled") ? "folded" : "shown");

// A note is typed in the table, and the Tab key leads into it.
editor.querySelector(".table").addEventListener("focusin", () => {
  if (!editor.matches(".tabled")) toggleTable();
});
tall.addEventListener("change", apply);
system.addEventListener("change", apply);
apply();
