// A second opinion's figures and disagreements, as the server works them out.
import { isComparing } from "../model/disagreements.mjs";
import { on, onPause, oneAtATime } from "../model/events.mjs";
import { commit } from "../model/outbox.mjs";
import { listedCurrent, queued } from "../model/queue.mjs";
import { isSecond } from "../model/regions.mjs";
import { route, select, state, update } from "../model/state.mjs";
import { element, write } from "../page/page.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";
import { show } from "./stepping.mjs";

export function closeComparison() {
  const changes = state.regions.filter(isSecond).map((region) => [region, null]);
  commit("close the second opinion", changes, { each: true });
}

let isNew = true;

const load = oneAtATime(async () => {
  const { regions } = state;
  if (!state.signal || !isComparing() || state.waiting.length) return;
  const reply = await getJson(route("comparison"));
  if (regions !== state.regions) return;
  write(element("agreement"), reply.figures);
  update({ pairs: reply.disagreements }, "listing");
  // Or the keys would still be for the region or the gap at which stepping had stopped.
  if (isNew && state.listing === "disagreements" && !state.gallery && !listedCurrent()) {
    select(null);
    show(queued()[0]);
  }
  isNew = false;
});

on("recording regions", () => {
  isNew ||= !isComparing();
  element("page").toggleAttribute("data-comparing", isComparing());
});
onPause("regions saving", 100, () => load().catch(ignoreServerError));
