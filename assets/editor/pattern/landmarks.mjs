// Where a label's parts typically lie in its instances.
import { isKept, lengthOf, ofLabel } from "../model/regions.mjs";
import { partsOf } from "../model/parts.mjs";
import { state } from "../model/state.mjs";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** For each part that occurs: its `label`, and its `start` and `end` as shares of an instance. */
export function typicalParts(parent) {
  const labels = state.labels.filter((label) => label.parent === parent);
  const placed = (labels.length ? ofLabel(parent, isKept) : []).flatMap((whole) =>
    partsOf(whole)
      .filter(isKept)
      .map((part) => ({ part, shareOf: (edge) => (part[edge] - whole.start) / lengthOf(whole) })),
  );
  return labels
    .flatMap((label) => {
      const own = placed.filter(({ part }) => part.label === label.id);
      const [start, end] = ["start", "end"].map((edge) => median(own.map((p) => p.shareOf(edge))));
      return own.length ? [{ label, start, end }] : [];
    })
    .sort((a, b) => a.start - b.start);
}
