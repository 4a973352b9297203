import js from "@eslint/js";
import globals from "globals";

// Written before this check, and exempt from it. The list only ever shrinks.
const EXEMPT = [
  "assets/bridge.js",
  "assets/editor/bulk.mjs",
  "assets/editor/canvas.mjs",
  "assets/editor/columns.mjs",
  "assets/editor/commands.mjs",
  "assets/editor/dialogs.mjs",
  "assets/editor/download.mjs",
  "assets/editor/envelopes.mjs",
  "assets/editor/events.mjs",
  "assets/editor/evidence.mjs",
  "assets/editor/gestures.mjs",
  "assets/editor/instances.mjs",
  "assets/editor/keys.mjs",
  "assets/editor/lanes.mjs",
  "assets/editor/main.mjs",
  "assets/editor/outbox.mjs",
  "assets/editor/overlay.mjs",
  "assets/editor/overview.mjs",
  "assets/editor/page.mjs",
  "assets/editor/preferences.mjs",
  "assets/editor/regions.mjs",
  "assets/editor/review.mjs",
  "assets/editor/roles.mjs",
  "assets/editor/ruler.mjs",
  "assets/editor/server.mjs",
  "assets/editor/shaping.mjs",
  "assets/editor/sound.mjs",
  "assets/editor/state.mjs",
  "assets/editor/status.mjs",
  "assets/editor/sync.mjs",
  "assets/editor/table.mjs",
  "assets/editor/upload.mjs",
  "assets/editor/viewport.mjs",
];

export default [
  { ignores: [".venv/", ...EXEMPT] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
];
