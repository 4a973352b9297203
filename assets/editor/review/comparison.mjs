// A second opinion's figures and disagreements, as the server works them out.
import { isComparing } from "../model/disagreements.mjs";
import { on, onPause, oneAtATime } from "../model/events.mjs";
import { commit } from "../model/outbox.mjs";
import { isSecond } from "../model/regions.mjs";
import { route, state, update } from "../model/state.mjs";
import { element, write } from "../page/page.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";

export function closeComparison() {
  const changes = state.regions.filter(isSecond).map((region) => [region, null]);
  commit("close the second opinion", changes, { each: true });
}

const load = oneAtATime(async () => {
  const { regions } = state;
  if (!state.signal || !isComparing() || state.waiting.length) return;
  const reply = await getJson(route("comparison"));
  if (regions !== state.regions) return;
  write(element("agreement"), reply.figures);
  update({ pairs: reply.disagreements }, "listing");
});

on("recording regions", () => element("page").toggleAttribute("data-comparing", isComparing()));
onPause("regions saving", 100, () => load().catch(ignoreServerError));
