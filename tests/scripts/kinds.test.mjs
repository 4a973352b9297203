import assert from "node:assert/strict";
import { test } from "node:test";
import { unseenGaps } from "../../assets/editor/model/coverage.mjs";
import { digitOf } from "../../assets/editor/model/keystrokes.mjs";
import { commit } from "../../assets/editor/model/outbox.mjs";
import { listed } from "../../assets/editor/model/queue.mjs";
import { decided, dismissed } from "../../assets/editor/model/regions.mjs";
import { update } from "../../assets/editor/model/state.mjs";
import { bounds, ids, open, region, serve } from "./support.mjs";

const STATES = [1, 2].map((id) => ({ id, kind: "state", gaps: true }));
const BEATS = [
  { id: 1, kind: "interval" },
  { id: 2, kind: "point", parent: 1 },
];
const PROPOSED = { verdict: "proposed" };

async function openWith(labels, ...regions) {
  const state = await open([]);
  update({ labels });
  serve(...regions);
  return state;
}

test("a bout takes its time from the others, and splits one that it lies in", async () => {
  const state = await openWith(STATES, region("a", 0, 500), region("b", 500, 900, PROPOSED));
  commit("draw", [[null, region("c", 100, 200, { label: 2 })]]);
  commit("draw", [[null, region("d", 450, 600, { label: 2 })]]);
  assert.deepEqual(bounds(state.regions), [
    [0, 100],
    [100, 200],
    [200, 450],
    [450, 600],
    [600, 900],
  ]);
});

test("a neighbour follows a boundary both ways, unless it is moved alone", async () => {
  const state = await openWith(STATES, region("a", 0, 500), region("b", 500, 900, { label: 2 }));
  const moveTo = (end, more) =>
    commit("move", [[state.byId.get("a"), { ...state.byId.get("a"), end }]], more);
  moveTo(400);
  assert.deepEqual(bounds(state.regions), [
    [0, 400],
    [400, 900],
  ]);
  moveTo(300, { alone: true });
  assert.deepEqual(bounds(state.regions), [
    [0, 300],
    [400, 900],
  ]);
});

test("only a proposal that is relabelled joins its proposed neighbours", async () => {
  const bouts = [region("a", 0, 300, PROPOSED), region("b", 300, 400, { ...PROPOSED, label: 2 })];
  const state = await openWith(STATES, ...bouts, region("c", 400, 900, { ...PROPOSED, label: 2 }));
  commit("accept", [[bouts[1], decided(bouts[1])]]);
  assert.equal(ids(state.regions), "a b c");
  commit("relabel", [[state.byId.get("b"), decided(bouts[1], { label: 1 })]]);
  assert.equal(ids(state.regions), "a b c");
  commit("relabel", [[state.byId.get("c"), decided(state.byId.get("c"), { label: 1 })]]);
  assert.deepEqual(bounds(state.regions), [
    [0, 300],
    [300, 900],
  ]);
  await openWith(STATES, ...bouts);
  commit("relabel", [[bouts[1], decided(bouts[1], { label: 1 })]]);
  assert.deepEqual(bounds(state.regions), [[0, 400]]);
});

test("a boundary that was accepted off the epochs stays", async () => {
  const labels = STATES.map((label) => ({ ...label, epoch: 100 }));
  const state = await openWith(labels, region("a", 169, 670));
  commit("move", [[state.regions[0], { ...state.regions[0], end: 520 }]]);
  assert.deepEqual(bounds(state.regions), [[169, 500]]);
});

test("the last epoch may be cut short by the end of the recording", async () => {
  const state = await openWith(STATES.map((label) => ({ ...label, epoch: 300 })));
  commit("draw", [[null, region("a", 10, 20)]]);
  commit("draw", [[null, region("b", 950, 1000, { label: 2 })]]);
  assert.deepEqual(bounds(state.regions), [
    [0, 300],
    [900, 1000],
  ]);
});

test("parts are not listed, and go with their instance", async () => {
  const parts = [region("p", 50, 50, { label: 2 }), region("q", 150, 150, { label: 2 })];
  const state = await openWith(BEATS, region("a", 0, 100), region("b", 100, 200), ...parts);
  assert.equal(ids(listed()), "a b");
  commit("reject", [[state.byId.get("a"), dismissed(state.byId.get("a"))]]);
  assert.equal(ids(state.regions), "a b q");
});

test("merged instances keep their parts", async () => {
  const [a, b] = [region("a", 0, 100), region("b", 100, 200)];
  const state = await openWith(BEATS, a, b, region("q", 150, 150, { label: 2 }));
  commit("merge", [
    [a, { ...a, end: 200 }],
    [b, null],
  ]);
  assert.equal(ids(state.regions), "a q");
});

test("placing a part accepts its instance, in place of the proposed one", async () => {
  const proposed = [region("a", 0, 100, PROPOSED), region("p", 50, 50, { ...PROPOSED, label: 2 })];
  const state = await openWith(BEATS, ...proposed);
  commit("place", [[null, region("q", 60, 60, { label: 2 })]]);
  assert.deepEqual(
    state.regions.map(({ id, verdict }) => `${id} ${verdict}`),
    ["a accepted", "q accepted"],
  );
});

test("an event may hide on a state, but not in excluded time", async () => {
  const regions = [
    region("a", 0, 500),
    region("b", 500, 1000, { label: 2 }),
    region("c", 100, 200, { label: 3 }),
  ];
  const excluded = region("x", 600, 1000, { label: 0, kind: "excluded" });
  await openWith([...STATES, { id: 3, kind: "interval" }], ...regions, excluded);
  assert.deepEqual(bounds(unseenGaps()), [
    [0, 100],
    [200, 600],
  ]);
});

test("a digit's key sets an attribute when it gives its other sign", () => {
  assert.deepEqual(digitOf({ key: "2", code: "Digit2" }), { place: 1, isShifted: false });
  assert.deepEqual(digitOf({ key: "@", code: "Digit2" }), { place: 1, isShifted: true });
  assert.equal(digitOf({ key: "2", code: "Digit2", ctrlKey: true }), null);
});
