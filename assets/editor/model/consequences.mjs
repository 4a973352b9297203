// What else an edit changes, so that every way of making it has the same effect.
import { isBout, piecesBeside, withBouts } from "./bouts.mjs";
import { partsOf, wholeOf } from "./parts.mjs";
import { decided, isAccepted, isExcluded, isKept, isProposed, stopOf } from "./regions.mjs";
import { state } from "./state.mjs";

/** An instance's parts go when it is rejected, deleted or given another label. */
function partsLeftBehind([before, after], heirs) {
  const stays = !before || (after && isKept(after) && after.label === before.label);
  const isHeld = (part) =>
    heirs.some(
      (own) => own.label === before.label && own.start <= part.start && part.end <= own.end,
    );
  return stays ? [] : partsOf(before).flatMap((part) => (isHeld(part) ? [] : [[part, null]]));
}

/** To place a part is to stand by its instance, and to overrule what was thought of it there. */
function aroundPart([before, after]) {
  const isPlaced = after && (before?.start !== after.start || before.end !== after.end);
  const whole = isPlaced && isAccepted(after) && wholeOf(after);
  if (!whole) return [];
  const rivals = partsOf(whole).filter((part) => part.label === after.label);
  const isOverruled = !before && rivals.length === 1 && !isAccepted(rivals[0]);
  return [
    ...(isProposed(whole) ? [[whole, decided(whole)]] : []),
    ...(isOverruled ? [[rivals[0], null]] : []),
  ];
}

function excludedProposals([, after]) {
  if (!after || !isExcluded(after)) return [];
  const meets = (region) => region.start < after.end && after.start < stopOf(region);
  return state.regions
    .filter((region) => isProposed(region) && meets(region))
    .flatMap((region) => {
      const [first = null, second] = isBout(region) ? piecesBeside(region, after) : [];
      return [[region, first], ...(second ? [[null, second]] : [])];
    });
}

export function withConsequences(changes, { alone = false } = {}) {
  const all = new Map(withBouts(changes, alone).map((own) => [(own[1] ?? own[0]).id, own]));
  const isGrown = ([before, after]) => after && isKept(after) && before?.end !== after.end;
  const heirs = changes.filter(isGrown).map(([, after]) => after); // such as a merged instance
  for (const change of changes) {
    const more = [
      ...partsLeftBehind(change, heirs),
      ...aroundPart(change),
      ...excludedProposals(change),
    ];
    for (const [before, after] of more) {
      const { id } = after ?? before;
      if (!all.has(id)) all.set(id, [before, after]);
    }
  }
  return [...all.values()];
}
