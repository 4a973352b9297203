import assert from "node:assert/strict";
import { test } from "node:test";
import { reviewing, unseenGaps } from "../../assets/editor/model/coverage.mjs";
import { commit } from "../../assets/editor/model/outbox.mjs";
import { bounds, open, proposal, region } from "./support.mjs";

const seen = (id, start, end) => region(id, start, end, { kind: "reviewed" });

test("marking time only adds stretches, and leaves out proposals", async () => {
  await open([seen("s", 0, 100), proposal("a", 200, 300)]);
  const changes = reviewing({ start: 50, end: 400 });
  assert.ok(changes.every(([before]) => before === null));
  assert.deepEqual(bounds(changes.map(([, after]) => after)).flat(), [50, 200, 300, 400]);
  assert.deepEqual(reviewing({ start: 10, end: 90 }), []);
});

test("marks and clearings leave the same time unseen as a flag for each sample does", async () => {
  let seed = 1;
  const random = (count) => (seed = (seed * 48271) % 2147483647) % count;
  await open([]);
  const isSeen = Array(1000).fill(false);
  for (let turn = 0; turn < 200; turn++) {
    const start = random(999);
    const [end, marks] = [Math.min(1000, start + 1 + random(200)), random(3) > 0];
    if (marks) commit("mark as reviewed", reviewing({ start, end }));
    else commit("mark as unseen", [], { unseen: [start, end] });
    isSeen.fill(marks, start, end);
    const shown = Array(1000).fill(true);
    for (const gap of unseenGaps()) shown.fill(false, gap.start, gap.end);
    assert.deepEqual(shown, isSeen);
  }
});

test("a gap that cannot hold an instance is not unseen", async () => {
  await open([region("a", 0, 100), region("b", 140, 240), seen("s", 300, 900)]);
  assert.deepEqual(bounds(unseenGaps()).flat(), [240, 300, 900, 1000]);
});
