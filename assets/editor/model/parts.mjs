// Which instance a part belongs to: the one that holds its middle, as in edits/overlaps.py.
import { isPart, parentOf } from "./kinds.mjs";
import { decided, firstWhere, isKept, isProposed, isRejected, perRegions } from "./regions.mjs";
import { state } from "./state.mjs";

/** Of `wholes`, which are in time order, the one that holds the part. */
export function holderOf(part, wholes = []) {
  const middle = Math.floor((part.start + part.end) / 2);
  const whole = wholes[firstWhere(wholes, (each) => each.start > middle) - 1];
  return whole && middle <= whole.end ? whole : undefined;
}

const index = perRegions(() => {
  const hasParts = state.labels.some(({ id }) => isPart(id));
  const regions = hasParts ? state.regions.filter((own) => isKept(own) || isRejected(own)) : [];
  const wholes = Map.groupBy(regions.filter(isKept), (region) => region.label);
  const parts = Map.groupBy(
    regions.filter((region) => isPart(region.label)),
    (part) => holderOf(part, wholes.get(parentOf(part.label)))?.id,
  );
  return { wholes, parts };
});

export const wholeOf = (part) => holderOf(part, index().wholes.get(parentOf(part.label)));

/** In time order, and with those that were rejected. */
export const partsOf = (region) => index().parts.get(region.id) ?? [];

/** Whether the instance, or a part of it, has no verdict yet. */
export const awaitsVerdict = (region) => isProposed(region) || partsOf(region).some(isProposed);

/** The changes that accept an instance's proposed parts. */
export const acceptingParts = (parts) =>
  parts.filter(isProposed).map((part) => [part, decided(part)]);
