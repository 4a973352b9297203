// The drop-down list that chooses what the table shows.
import { isComparing } from "../model/disagreements.mjs";
import { on, onPause } from "../model/events.mjs";
import { LISTINGS, list, listed } from "../model/queue.mjs";
import { state } from "../model/state.mjs";
import { create, element, write } from "../page/page.mjs";

const chooser = element("listing");

function offer() {
  if (!state.signal) return;
  for (const option of chooser.options) {
    const { title, items } = LISTINGS[option.value];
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
  if (["weak", "excluded"].includes(state.listing) && !listed().length) list("instances");
}

chooser.append(...Object.keys(LISTINGS).map((value) => create("option", { value }, value)));
on("recording", () => (wasComparing = false));
on("regions", followRegions);
on("listing", () => (chooser.value = state.listing));
onPause("regions listing", 100, offer);
