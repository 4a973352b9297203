// This window's name to the server, which keeps an undo history for each. A window that closes
// leaves its name for the next, so the history outlasts a reload and a restart of the browser.
import { newId } from "../model/regions.mjs";
import { state, update } from "../model/state.mjs";
import { publish } from "../page/page.mjs";

const [FREE, OWN] = ["free-windows-1", "window-1"]; // the number is the version of what is stored
const MOST_KEPT = 20;

const free = () => JSON.parse(localStorage.getItem(FREE)) ?? [];

/** A duplicated tab remembers a name that is still in use, and must not take it. */
function claim() {
  const wanted = sessionStorage.getItem(OWN) ?? free().at(-1);
  const name = free().includes(wanted) ? wanted : newId();
  update({ window: name });
  publish("window", name);
  store(free().filter((other) => other !== name));
}

function store(names) {
  try {
    sessionStorage.setItem(OWN, state.window);
    localStorage.setItem(FREE, JSON.stringify(names.slice(-MOST_KEPT)));
  } catch {
    // Unsaved edits have filled the storage, and they matter more.
  }
}

claim();
addEventListener("pageshow", ({ persisted }) => persisted && claim());
addEventListener("pagehide", () => store([...free(), state.window]));
