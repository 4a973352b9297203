// Going from one stop to the next. In time order, that also reviews the time on the way.
import { firstAfter, openGaps, reviewing, typicalLengths } from "./coverage.mjs";
import { EVEN_ODDS, doubts } from "./doubts.mjs";
import { compare, list, listedInOrder } from "./listing.mjs";
import { commit } from "./outbox.mjs";
import { isAccepted, isKept, isProposed, overlap } from "./regions.mjs";
import { current, select, selected, state } from "./state.mjs";
import { MARGIN, bring, canSee, fits, follow, span, view, zoomToSee } from "./viewport.mjs";

export const isGap = (stop) => stop?.status === "gap";

const shortestEvent = () => Math.min(...typicalLengths().values());

/** Whether an instance would be noticed at this zoom. */
export const isReadable = () => typicalLengths().size > 0 && canSee(shortestEvent());

export const isInTimeOrder = () =>
  state.listing === "instances" && state.order.key === "start" && !state.order.descending;

export function show(region) {
  if (!region) return;
  state.trail = null;
  select(region);
  follow(region);
}

/** Where the way to `stop` began, if all of that is on screen. */
function wayTo(stop) {
  const { trail } = state;
  return trail !== null && view.start <= trail && trail <= stop.start ? trail : stop.start;
}

/** The unseen time that accepting the selected region would also count as reviewed. */
export function unseenOnTheWay() {
  const stop = selected();
  if (!stop || !isKept(stop) || !isInTimeOrder() || !isReadable()) return [];
  const [start, end] = [wayTo(stop), stop.start];
  return openGaps()
    .filter((gap) => start < end && overlap(gap, { start, end }))
    .map((gap) => ({ start: Math.max(gap.start, start), end: Math.min(gap.end, end) }));
}

/** The changes that record what was seen on the way to `stop`, and in it. */
export function passing(stop, decidedId) {
  if (!stop || !isInTimeOrder() || !isReadable()) return [];
  const start = Math.max(wayTo(stop), Math.floor(view.start));
  const end = Math.min(stop.end, Math.ceil(view.end));
  // Without a verdict, only time that was unseen is worth a step in the history.
  const isWorthIt = decidedId || firstAfter(openGaps(), start)?.start < end;
  return start < end && isWorthIt ? reviewing({ start, end }, decidedId) : [];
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

/** Stops at as much of the unseen time from `start` on as one screen holds, up to `limit`. */
function stopAtGap(start, limit) {
  bring(start, Math.min(firstAfter(openGaps(), start).end, start + span()));
  const edge = view.end < state.signal.samples ? view.end - MARGIN * span() : view.end;
  const reach = Math.min(limit, Math.max(start + 1, Math.floor(edge)));
  const end = Math.min(reach, openGaps().findLast((gap) => gap.start < reach).end);
  state.trail = start;
  select({ id: "gap", label: state.label, start, end, status: "gap" });
}

/** Goes to the first of `region` and the unseen time after `position`. False if there is neither. */
function walk(position, region) {
  const gap = firstAfter(openGaps(), position);
  const unseen = gap && Math.max(gap.start, position);
  const isGapFirst = gap && (!region || unseen < region.start);
  if (!isGapFirst && !region) return false;
  zoomToSee(shortestEvent());
  // A gap that shares a screen with the next region needs no stop, unless there is a doubt in it.
  const isPlain = () => {
    const way = { start: unseen, end: region.start };
    return !doubts().some((doubt) => doubt.odds >= EVEN_ODDS && overlap(doubt, way));
  };
  if (isGapFirst && !(region && isReadable() && fits(unseen, region.end) && isPlain())) {
    stopAtGap(unseen, region?.start ?? Infinity);
    return true;
  }
  const starts = [position, isGapFirst ? unseen : region.start];
  const start = starts.find((each) => each <= region.start && fits(each, region.end));
  if (start === undefined) follow(region);
  else bring(start, region.end);
  state.trail = start ?? null;
  select(region);
  return true;
}

/** In a list other than the instances: the neighbour of the selection, going round. */
export function neighbour(direction) {
  const items = listedInOrder();
  const place = items.findIndex((item) => item.id === state.selectedId);
  if (place < 0) return items.at(direction > 0 ? 0 : -1);
  return items.length > 1 ? items.at((place + direction) % items.length) : undefined;
}

/**
 * Goes to the next region that passes `test`, or unseen gap. With `unseen`, what led up to `from`
 * has not been reviewed, and stays on screen.
 */
export function goOn(from, test = isProposed, { unseen = false } = {}) {
  const [next] = onwards(from, test, 1);
  if (!isInTimeOrder()) return next ? show(next) : walk(0);
  const position = from ? (unseen ? wayTo(from) : from.end) : Math.ceil(view.start);
  const isAhead = next && (from ? compare(next, from) > 0 : next.end > view.start);
  if (walk(position, isAhead ? next : undefined) || walk(0, next)) return;
  if (isGap(state.stop)) select(null);
}

export function step(direction) {
  if (state.listing !== "instances") return show(neighbour(direction));
  const from = current() ?? state.lastSelected;
  if (direction < 0 || !isInTimeOrder()) return show(onwards(from, isKept, direction)[0]);
  // Looking around must not cost what can be redone, nor vouch for an event not yet confirmed.
  const counts = !state.steps.redo && state.regions.some(isAccepted);
  if (counts) commit("step through", passing(current()));
  goOn(from, isKept);
}

/** Selects the first unreviewed region in the table's order. */
export const startOver = () => show(state.regions.filter(isProposed).sort(compare)[0]);

/** Lists something else, and goes to the first of it. */
export function review(listing) {
  list(listing);
  if (listing === "instances") select(isKept(current() ?? {}) ? current() : null);
  else show(listedInOrder()[0]);
}
