// Time that does not count: the switch for drawing it, and the offer of stretches that look bad.
import { outside } from "../model/coverage.mjs";
import { on } from "../model/events.mjs";
import { NO_LABEL } from "../model/kinds.mjs";
import { commit } from "../model/outbox.mjs";
import { isExcluded, newRegion } from "../model/regions.mjs";
import { route, state, update } from "../model/state.mjs";
import { counted, element, write } from "../page/page.mjs";
import { offerUndo } from "../server/saving.mjs";
import { getJson, ignoreServerError } from "../server/server.mjs";

const offer = element("do-exclude-dropouts");
let dropouts = []; // { start, end, kind }

export const setExcluding = (isExcluding) => update({ isExcluding }, "selection");

export function openDropouts() {
  const excluded = state.regions.filter(isExcluded);
  return dropouts.filter((dropout) => outside(excluded, dropout).length);
}

export function excludeDropouts() {
  const changes = openDropouts().map(({ start, end, kind }) => [
    null,
    { ...newRegion(start, end, "excluded", NO_LABEL), note: kind },
  ]);
  const edit = commit("exclude time", changes);
  offerUndo(edit, `Excluded ${described(changes.map(([, { note }]) => note))}.`);
}

function described(reasons) {
  const kinds = [...new Set(reasons)].join(" or ");
  return counted(reasons.length, `${kinds} stretch`).replace(/stretchs$/, "stretches");
}

function showOffer() {
  const open = state.signal ? openDropouts() : [];
  offer.hidden = !open.length;
  write(offer.lastChild, `Exclude ${described(open.map(({ kind }) => kind))}`);
  offer.ariaLabel = offer.lastChild.textContent;
}

async function loadDropouts() {
  const { signal } = state;
  dropouts = [];
  showOffer();
  const reply = signal && (await getJson(route("dropouts")));
  if (!signal || signal !== state.signal) return;
  dropouts = reply.dropouts;
  showOffer();
}

on("recording", () => loadDropouts().catch(ignoreServerError));
on("regions", showOffer);
