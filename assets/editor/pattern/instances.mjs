// The instances that the pattern panel overlays: which is selected, and on which channel.
import { onFrame, onPause } from "../model/events.mjs";
import { element, publish } from "../page/page.mjs";
import { isKept } from "../model/regions.mjs";
import { selected, state } from "../model/state.mjs";

const ASK_AFTER_MILLISECONDS = 500;
const panel = element("explanation");

// Plotly names a trace's group after its uid, which is the region's id.
const selectedLine = () => panel.getElementsByClassName(`trace${state.selectedId}`)[0];

/** A class costs nothing, where drawing the figure again would hold up the next key. */
function mark() {
  const line = selectedLine();
  panel.querySelector(".selected")?.classList.remove("selected");
  line?.classList.add("selected");
  if (line?.nextSibling) line.parentNode.append(line);
}

onFrame("selection", mark);
new MutationObserver(mark).observe(panel, { childList: true, subtree: true });

panel.addEventListener("click", ({ target }) => {
  const share = target.closest(".share");
  if (share) publish("overlay-channel", { [state.recording]: Number(share.dataset.channel) });
});

// In a small window it opens below the fold.
const folding = panel.querySelector("details.overlay");
folding.addEventListener("toggle", () => folding.scrollIntoView({ block: "nearest" }));

// Of many instances, only some are drawn.
onPause("selection", ASK_AFTER_MILLISECONDS, () => {
  if (folding.open && selected() && isKept(selected()) && !selectedLine())
    publish("overlay-extra", state.selectedId);
});
