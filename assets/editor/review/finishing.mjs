// The end of a review: a last search for doubts, and what is worth doing next.
import { unseenGaps } from "../model/coverage.mjs";
import { doubts } from "../model/doubts.mjs";
import { on, onPause } from "../model/events.mjs";
import { actionButton, counted, element } from "../page/page.mjs";
import { isProposed } from "../model/regions.mjs";
import { ignoreServerError, post } from "../server/server.mjs";
import { route, state, update } from "../model/state.mjs";
import { hasOthers } from "../study/next.mjs";
import { review } from "./stepping.mjs";
import { sync } from "../server/sync.mjs";

const offers = element("offers");
let wasFinished = true;

export const isFinished = () =>
  Boolean(state.signal) && !state.regions.some(isProposed) && !unseenGaps().length;

/** Accepting starts no search, so until now the engine has not heard all of the verdicts. */
async function searchOnceFinished() {
  if (state.waiting.length || !state.signal) return;
  const isNews = isFinished() && !wasFinished;
  wasFinished = isFinished();
  if (!isNews || state.steps.redo) return;
  update({ progress: 0 });
  await post(route("finish"), {}, { window: state.window });
  await sync();
}

function offer() {
  if (!isFinished() || state.listing !== "instances" || state.sampled) return offers.replaceChildren();
  const { length } = doubts();
  const checking = actionButton(`Check ${counted(length, "doubt")}`, () => review("doubts"));
  const next = actionButton("Next recording", null);
  next.dataset.command = "next-recording";
  offers.replaceChildren(...(length ? [checking] : []), ...(hasOthers() ? [next] : []));
}

on("recording", () => (wasFinished = true));
on("loaded", () => (wasFinished &&= isFinished()));
on("saving", () => searchOnceFinished().catch(ignoreServerError));
onPause("recording regions listing study", 150, offer);
