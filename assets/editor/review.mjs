// Stepping through the regions, and the verdicts on them.
import { toast } from "./dialogs.mjs";
import { commit } from "./outbox.mjs";
import { SORT_VALUES, decided, isKept, isProposed, isWeak } from "./regions.mjs";
import { chooseLabel, select, selected, state } from "./state.mjs";
import { follow, view } from "./viewport.mjs";

export function show(region) {
  if (!region) return;
  select(region);
  follow(region);
}

/** The order of the table. Ties are in time order. */
function compare(a, b) {
  const { key, descending } = state.order;
  const [first, second] = [a, b].map(SORT_VALUES[key]);
  const order = first < second ? -1 : Number(first > second);
  return (descending ? -order : order) || a.start - b.start || a.end - b.end || a.label - b.label;
}

/** The regions that pass `test`, beginning after `from` and wrapping round. */
function onwards(from, test, direction) {
  const ahead = (region) => {
    if (from) return direction * compare(region, from) > 0;
    return state.order.key !== "start" || direction < 0 || region.end > view.start;
  };
  const regions = state.regions.filter((region) => test(region) && region.id !== from?.id);
  regions.sort((a, b) => direction * compare(a, b));
  return [...regions.filter(ahead), ...regions.filter((region) => !ahead(region))];
}

export function step(direction) {
  const from = selected() ?? state.lastSelected;
  show(onwards(from, from && isWeak(from) ? isWeak : isKept, direction)[0]);
}

/** Selects the first unreviewed region in the table's order. */
export const startOver = () => show(state.regions.filter(isProposed).sort(compare)[0]);

function goOn(from) {
  const [next] = onwards(from, isProposed, 1);
  if (next) show(next);
  else toast("Every region is reviewed. Export is at the top right.", { topic: "review" });
}

/** With nothing selected it only goes on: no region is accepted unseen. */
export function accept() {
  const region = selected();
  if (region && (isProposed(region) || region.status === "rejected")) {
    commit("accept", [[region, decided(region)]]);
  }
  goOn(region ?? state.lastSelected);
}

/** What the engine proposed is remembered as rejected. Anything else is simply removed. */
export const isRejectable = (region) => isKept(region) && !region.drawn;

export function reject(region) {
  const remembered = isRejectable(region);
  const after = remembered ? { ...region, status: "rejected", pinned: false, held: false } : null;
  commit(remembered ? "reject" : "delete", [[region, after]]);
  if (isProposed(region)) goOn(region);
  else select(null);
}

export function pin(region) {
  const pinned = !region.pinned;
  commit(pinned ? "pin" : "unpin", [[region, decided(region, { pinned })]]);
}

/** Chooses the label at `place` in the list, and gives it to the selected region. */
export function relabel(place, region = selected()) {
  const label = state.labels[place];
  if (!label) return;
  if (region && region.label !== label.id) {
    commit("change a label", [[region, decided(region, { label: label.id })]]);
  }
  chooseLabel(selected()?.label ?? label.id);
}
