// Choices that belong to this browser and not to the workspace.
import { emit, on } from "../model/events.mjs";
import { element } from "./page.mjs";
import { state } from "../model/state.mjs";

const system = matchMedia("(prefers-color-scheme: dark)");

function apply() {
  const usual = state.signal?.audio ? "folded" : "shown"; // a sound's spectrogram needs the room
  const folded = (localStorage.getItem("features") ?? usual) === "folded";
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

on("recording", apply);
system.addEventListener("change", apply);
apply();
