// The values of attributes that the table keeps to.
import { labelOf } from "./state.mjs";

/** By field. An empty value stands for the instances that have none yet. */
export const wantedValues = new Map();

export const hasWantedValues = (region) =>
  wantedValues.size > 0 &&
  [...wantedValues].every(
    ([name, value]) =>
      Object.hasOwn(labelOf(region.label)?.fields ?? {}, name) &&
      (region.attributes[name] ?? "") === value,
  );
