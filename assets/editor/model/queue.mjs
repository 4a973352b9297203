// The one queue behind every way of reviewing. It holds no list: its items are worked out from the
// regions as they are now, and the cursor marks a place in their order, not an item that must stay.
import { collection } from "./collection.mjs";
import { disagreements } from "./disagreements.mjs";
import { doubts } from "./doubts.mjs";
import { on } from "./events.mjs";
import { hasWantedValues } from "./filters.mjs";
import { wholeOf } from "./parts.mjs";
import { SORT_VALUES, isExcluded, isKept, isSecond, isWeak } from "./regions.mjs";
import { select, state, update } from "./state.mjs";

const where = (test) => () => state.regions.filter((region) => test(region) && !isSecond(region));

/** `rank` gives a listing's own order, which a click on a column's header overrides. */
export const LISTINGS = {
  instances: { title: "Instances", items: where((own) => isKept(own) && !wholeOf(own)) },
  doubts: { title: "Doubts", items: doubts, rank: (item) => -(item.odds ?? 1) },
  disagreements: { title: "Disagreements", items: disagreements },
  unsure: { title: "Unsure", items: where((region) => region.unsure) },
  noted: { title: "With a note", items: where((region) => region.note) },
  filtered: { title: "Filtered", items: where((own) => isKept(own) && hasWantedValues(own)) },
  weak: { title: "Weak labels", items: where(isWeak) },
  excluded: { title: "Excluded time", items: where(isExcluded) },
};

/** What the table shows. */
export const listed = () => (state.signal ? LISTINGS[state.listing].items() : []);

export const listedCurrent = () => listed().find((item) => item.id === state.selectedId);

export const isInTimeOrder = () =>
  state.listing === "instances" && state.order.key === "start" && !state.order.descending;

/** The order of review. Ties are in time order. */
export function compare(a, b) {
  if (a.region) return a.rank - b.rank; // the gallery's
  const { key, descending, chosen } = state.order;
  const rank = chosen ? state.order.rank : LISTINGS[state.listing].rank;
  const [first, second] = [a, b].map(rank ?? SORT_VALUES[key]);
  const order = first < second ? -1 : Number(first > second);
  return (descending ? -order : order) || a.start - b.start || a.end - b.end || a.label - b.label;
}

/** What review steps through: the gallery's tiles while it is open, and else the table's rows. */
export const queued = () => (state.gallery ? collection() : listed().toSorted(compare));

/** The next item that passes `test`, forwards (1) or backwards (-1), going round at the end. */
export function following(direction, test = () => true, from = state.cursor) {
  const items = queued().filter(test);
  if (direction < 0) items.reverse();
  const isAhead = (item) => !from || (item.id !== from.id && direction * compare(item, from) > 0);
  return items.find(isAhead) ?? items[0];
}

export function list(listing) {
  if (listing !== state.listing) update({ listing }, "listing");
}

let wasListed = null; // the id of the selected doubt or disagreement

/** What an update takes off the list is no longer framed, so that no key meant for it lands on it. */
function letGo() {
  const hasReasons = ["doubts", "disagreements"].includes(state.listing);
  const id = hasReasons ? listedCurrent()?.id : null;
  const isMine = () =>
    state.waiting.some((edit) => edit.changes.some(([before]) => before?.id === wasListed));
  const isGone = hasReasons && wasListed && wasListed === state.selectedId && !id && !isMine();
  wasListed = id;
  if (isGone) select(null);
}

on("regions listing selection", letGo);
