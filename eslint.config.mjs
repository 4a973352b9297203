import js from "@eslint/js";
import globals from "globals";

// Written before this check, and exempt from it. The list only ever shrinks.
const EXEMPT = [
  "assets/bridge.js",
  "assets/editor/files/download.mjs",
  "assets/editor/files/upload.mjs",
  "assets/editor/main.mjs",
  "assets/editor/media/sound.mjs",
  "assets/editor/model/events.mjs",
  "assets/editor/page/commands.mjs",
  "assets/editor/page/dialogs.mjs",
  "assets/editor/page/keys.mjs",
  "assets/editor/page/page.mjs",
  "assets/editor/page/preferences.mjs",
  "assets/editor/page/roles.mjs",
  "assets/editor/page/status.mjs",
  "assets/editor/pattern/evidence.mjs",
  "assets/editor/pattern/instances.mjs",
  "assets/editor/review/bulk.mjs",
  "assets/editor/review/columns.mjs",
  "assets/editor/review/table.mjs",
  "assets/editor/server/server.mjs",
  "assets/editor/signal/canvas.mjs",
  "assets/editor/signal/envelopes.mjs",
  "assets/editor/signal/lanes.mjs",
  "assets/editor/signal/overview.mjs",
  "assets/editor/signal/ruler.mjs",
  "assets/editor/signal/shaping.mjs",
  "assets/editor/signal/viewport.mjs",
];

export default [
  { ignores: [".venv/", ...EXEMPT] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
];
