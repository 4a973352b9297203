import assert from "node:assert/strict";
import { test } from "node:test";
import { namesOf } from "../../assets/editor/model/keystrokes.mjs";

const CASES = [
  ["Cyrillic", { key: "ф", code: "KeyA" }, ["A"]],
  ["Cyrillic, with Ctrl", { key: "я", code: "KeyZ", ctrlKey: true }, ["Ctrl+Z"]],
  ["Cyrillic, on a sign's key", { key: "Б", code: "Comma", shiftKey: true }, ["Shift+<", "<"]],
  ["Greek", { key: "Ω", code: "KeyV", shiftKey: true }, ["Shift+V", "V"]],
  ["Greek, where Q is", { key: ";", code: "KeyQ" }, ["Q"]],
  ["French", { key: "a", code: "KeyQ" }, ["A"]],
  ["German", { key: "ü", code: "BracketLeft" }, ["Ü"]],
  ["AltGr", { key: "[", code: "Digit8", altKey: true, ctrlKey: true }, ["["]],
  ["Alt", { key: "v", code: "KeyV", altKey: true }, []],
  ["Option", { key: "√", code: "KeyV", altKey: true }, []],
  ["Ctrl and Shift", { key: "E", code: "KeyE", ctrlKey: true, shiftKey: true }, ["Ctrl+Shift+E"]],
];

for (const [layout, event, names] of CASES) {
  test(`the name of a key: ${layout}`, () =>
    assert.deepEqual(namesOf({ shiftKey: false, ...event }), names));
}
