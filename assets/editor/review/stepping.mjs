// Going from one stop to the next. In time order, that also reviews the time on the way.
import { firstAfter, openGaps, reviewing, typicalLengths } from "../model/coverage.mjs";
import { EVEN_ODDS, doubts } from "../model/doubts.mjs";
import { emit } from "../model/events.mjs";
import { commit } from "../model/outbox.mjs";
import { awaitsVerdict, partsOf, wholeOf } from "../model/parts.mjs";
import { compare, following, isInTimeOrder, list, queued } from "../model/queue.mjs";
import { isAccepted, isGap, isKept, overlap } from "../model/regions.mjs";
import { current, select, selected, state } from "../model/state.mjs";
import { MARGIN, bring, canSee, fits, follow, span, view, zoomToSee } from "../signal/viewport.mjs";

const shortestEvent = () => Math.min(...typicalLengths().values());

/** Whether an instance would be noticed at this zoom. */
export const isReadable = () => typicalLengths().size > 0 && canSee(shortestEvent());

/** Whether a press can say that nothing is missing in view. A key that is held down cannot. */
export const canVouch = (event) => view.isDrawn && !event?.repeat;

export function show(region) {
  if (!region) return;
  select(region);
  follow(wholeOf(region) ?? region);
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

/** The part of a stretch that is on screen. */
export const inSight = ({ start, end }) => ({
  start: Math.max(start, Math.floor(view.start)),
  end: Math.min(end, Math.ceil(view.end)),
});

/** The changes that record what was seen on the way to `stop`, and in it. */
export function passing(event, stop, decidedId) {
  if (!stop || !canVouch(event) || !isInTimeOrder() || !isReadable()) return [];
  const { start, end } = inSight({ start: wayTo(stop), end: stop.end });
  // Without a verdict, only time that was unseen is worth a step in the history.
  const isWorthIt = decidedId || firstAfter(openGaps(), start)?.start < end;
  return start < end && isWorthIt ? reviewing({ start, end }, decidedId) : [];
}

/** Stops at as much of the unseen time from `start` on as one screen holds, up to `limit`. */
function stopAtGap(start, limit) {
  bring(start, Math.min(firstAfter(openGaps(), start).end, start + span()));
  const edge = view.end < state.signal.samples ? view.end - MARGIN * span() : view.end;
  const reach = Math.min(limit, Math.max(start + 1, Math.floor(edge)));
  const end = Math.min(reach, openGaps().findLast((gap) => gap.start < reach).end);
  select({ id: "gap", kind: "gap", label: state.label, start, end }, start);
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
  select(region, start);
  return true;
}

/** Where time order goes on from: the selection as it is now, or as it was if it is gone. */
function placeInTime() {
  const place = current() ?? (state.selectedId && state.cursor);
  return place && (wholeOf(place) ?? place);
}

/**
 * Goes to the next instance that passes `test`, or unseen gap. With `unseen`, what led up to the
 * present one has not been reviewed, and stays on screen.
 */
export function goOn(wanted = awaitsVerdict, { unseen = false } = {}) {
  const test = (item) => wanted(item) && (state.sampled?.some((own) => overlap(own, item)) ?? true);
  let hasMoved;
  if (isInTimeOrder()) {
    const from = placeInTime();
    const isAhead = (item) =>
      from ? item.id !== from.id && compare(item, from) > 0 : item.end > view.start;
    const next = following(1, (item) => test(item) && isAhead(item), from);
    const position = from ? (unseen ? wayTo(from) : from.end) : Math.ceil(view.start);
    hasMoved = walk(position, next) || walk(0, following(1, test, null));
  } else {
    const next = following(1, test);
    show(next);
    hasMoved = next || walk(0);
  }
  if (hasMoved) return;
  if (isGap(state.stop)) select(null);
  emit("exhausted");
}

export function step(direction, event) {
  if (!isInTimeOrder()) return show(following(direction));
  if (direction < 0) return show(following(direction, isKept, placeInTime()));
  // Looking around must not cost what can be redone, nor vouch for an event not yet confirmed.
  const counts = !state.steps.redo && state.regions.some(isAccepted);
  if (counts) commit("step through", passing(event, current()));
  goOn(isKept);
}

/** Goes round the selected instance and its parts. */
export function stepPart(direction) {
  const whole = wholeOf(selected()) ?? selected();
  const round = [whole, ...partsOf(whole).filter(isKept)];
  select(round.at((round.indexOf(selected()) + direction) % round.length), state.trail);
}

/** Selects the first unreviewed region in the table's order. */
export const startOver = () => show(queued().find(awaitsVerdict));

/** Lists something else, and goes to the first of it. */
export function review(listing) {
  list(listing);
  if (listing === "instances") select(isKept(current() ?? {}) ? current() : null);
  else show(queued()[0]);
}
