// Choices that belong to this browser and not to the workspace.
import { emit } from "./events.mjs";
import { element } from "./page.mjs";

const system = matchMedia("(prefers-color-scheme: dark)");

function apply() {
  const folded = localStorage.getItem("features") === "folded";
  const theme = localStorage.getItem("theme") ?? (system.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  element("stage").classList.toggle("folded", folded);
  element("do-features").setAttribute("aria-expanded", !folded);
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

system.addEventListener("change", apply);
apply();
