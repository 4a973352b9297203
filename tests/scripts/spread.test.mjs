import assert from "node:assert/strict";
import { test } from "node:test";
import { spreadOf } from "../../assets/editor/model/spread.mjs";

test("a far value is an outlier, and one step from equal values is none", () => {
  const values = [10, 10, 10, 10, 11, 10, 10, 30];
  const spread = spreadOf(values, 1);
  assert.deepEqual(values.filter(spread.isOutlier), [30]);
  assert.deepEqual([spread.least, spread.median, spread.mean, spread.most], [10, 10, 12.625, 30]);
});

test("equal values have no spread, and one value has none to tell", () => {
  assert.equal(spreadOf([4.4, 4.4, 4.4]).sd, 0);
  assert.equal(spreadOf([4.4]).sd, null);
});
