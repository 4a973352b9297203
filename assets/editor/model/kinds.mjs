// What kind of thing a label names: Role in storage/roles.py.
import { labelOf, state } from "./state.mjs";

export const NO_LABEL = 0; // of excluded time
const STATES = -1;

export const isPointLabel = (label) => labelOf(label)?.kind === "point";
export const isState = (label) => labelOf(label)?.kind === "state";
export const isSearched = (label) => labelOf(label)?.searched ?? true;
export const parentOf = (label) => labelOf(label)?.parent ?? null;
export const isPart = (label) => parentOf(label) !== null;

/** Instances with the same room may not overlap: those of one label, and those of all states. */
export const roomOf = (label) => (isState(label) ? STATES : label);

/** Whether an instance of one label may be given the other. A part's label says which part it is. */
export const areAlike = (a, b) => labelOf(a)?.kind === labelOf(b)?.kind && !isPart(a) && !isPart(b);

/** The samples between the places that a label's boundaries may have. It need not be whole. */
export function epochOf(label) {
  const epoch = isState(label) && labelOf(label).epoch;
  return epoch ? Math.max(1, epoch * (state.signal.rate ?? 1)) : 1;
}

/** Every [field, value] of a label, in the order of the keys that set them. */
export const valuesOf = (label) =>
  Object.entries(labelOf(label)?.fields ?? {}).flatMap(([name, values]) =>
    values.map((value) => [name, value]),
  );
