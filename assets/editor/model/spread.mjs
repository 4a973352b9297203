// The middle and the spread of some values, and which of them stand out.

const FENCE = 3; // interquartile ranges beyond a quartile: Tukey's "far out"

function quantile(sorted, share) {
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

/** `step` is the least by which values can differ, so that one step never makes an outlier. */
export function spreadOf(values, step = 0) {
  const sorted = Float64Array.from(values).sort();
  const [first, median, third] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const reach = FENCE * Math.max(third - first, step);
  const mean = median + sorted.reduce((sum, value) => sum + (value - median), 0) / sorted.length;
  const squares = sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return {
    ...{ least: sorted[0], most: sorted.at(-1), median, mean },
    sd: sorted.length > 1 ? Math.sqrt(squares / (sorted.length - 1)) : null,
    isOutlier: (value) => value < first - reach || value > third + reach,
  };
}
