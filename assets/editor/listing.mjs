// What the table lists, and so what review steps through.
import { disagreements, isComparing } from "./comparison.mjs";
import { doubts } from "./doubts.mjs";
import { emit, on, onPause } from "./events.mjs";
import { create, element, write } from "./page.mjs";
import { SORT_VALUES, isKept, isSecond, isWeak } from "./regions.mjs";
import { state } from "./state.mjs";

const chooser = element("listing");
const where = (test) => () => state.regions.filter((region) => test(region) && !isSecond(region));

const LISTINGS = {
  instances: ["Instances", where(isKept)],
  doubts: ["Doubts", doubts],
  disagreements: ["Disagreements", () => disagreements().sort((a, b) => a.start - b.start)],
  unsure: ["Unsure", where((region) => region.unsure)],
  noted: ["With a note", where((region) => region.note)],
  weak: ["Weak labels", where(isWeak)],
};

/** The order of the table. Ties are in time order. */
export function compare(a, b) {
  const { key, descending } = state.order;
  const [first, second] = [a, b].map(SORT_VALUES[key]);
  const order = first < second ? -1 : Number(first > second);
  return (descending ? -order : order) || a.start - b.start || a.end - b.end || a.label - b.label;
}

/** In their own order, which a click on a column's header overrides. */
export const listed = () => (state.signal ? LISTINGS[state.listing][1]() : []);

export const listedInOrder = () => (state.order.chosen ? listed().toSorted(compare) : listed());

export const listedCurrent = () => listed().find((item) => item.id === state.selectedId);

export function list(name) {
  if (name === state.listing) return;
  state.listing = name;
  emit("listing");
}

function offer() {
  if (!state.signal) return;
  for (const option of chooser.options) {
    const [title, items] = LISTINGS[option.value];
    const count = items().length;
    const isOffered = option.value === "disagreements" ? isComparing() : count > 0;
    option.hidden = !isOffered && !["instances", "doubts", state.listing].includes(option.value);
    write(option, `${title} (${count.toLocaleString("en")})`);
  }
  chooser.value = state.listing;
}

let wasComparing = false;

function followRegions() {
  if (wasComparing !== isComparing()) list(isComparing() ? "disagreements" : "instances");
  wasComparing = isComparing();
  if (state.listing === "weak" && !state.regions.some(isWeak)) list("instances");
}

chooser.append(...Object.keys(LISTINGS).map((value) => create("option", { value }, value)));
on("recording", () => (wasComparing = false));
on("regions", followRegions);
on("listing", () => (chooser.value = state.listing));
onPause("regions listing", 100, offer);
