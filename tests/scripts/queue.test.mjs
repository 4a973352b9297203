import assert from "node:assert/strict";
import { test } from "node:test";
import { collect, noteVerdicts } from "../../assets/editor/model/collection.mjs";
import { keepingMine, takingTheirs } from "../../assets/editor/model/disagreements.mjs";
import { commit } from "../../assets/editor/model/outbox.mjs";
import { following, list, queued } from "../../assets/editor/model/queue.mjs";
import { decided, dismissed, isProposed, isRejected } from "../../assets/editor/model/regions.mjs";
import { select, state, update } from "../../assets/editor/model/state.mjs";
import { bounds, ids, open, proposal, region, serve } from "./support.mjs";

const [A, B, C] = [
  proposal("a", 0, 100, 0.9),
  proposal("b", 200, 300, 0.4),
  proposal("c", 400, 500, 0.7),
];
const second = (id, start, end) => region(id, start, end, { source: "second" });

test("least confident first goes on from where it was, whatever the verdict did", async () => {
  await open([A, B, C]);
  update({ order: { key: "confidence", chosen: true } });
  const visited = [];
  for (let next = following(1, isProposed); next; next = following(1, isProposed)) {
    select(next);
    commit("accept", [[next, decided(next)]]);
    visited.push(next);
  }
  assert.equal(ids(visited), "b c a");
});

test("the cursor keeps its place when an update removes its item and adds others", async () => {
  await open([A, B, C]);
  select(B);
  select(null);
  serve(A, proposal("new", 310, 390), C);
  assert.deepEqual([following(1).id, following(-1).id], ["new", "a"]);
});

test("a doubt that an update withdraws is no longer framed", async () => {
  const [odd, spare] = [region("odd", 0, 100), region("s", 600, 700, { verdict: "spare" })];
  await open([odd, spare]);
  const disputing = (disputed) => ({ labels: { 1: { disputed } } });
  update({ saved: { ...state.saved, settings: disputing([[0, 100, 0]]) } });
  serve(odd, spare);
  list("doubts");
  select(queued().find(({ id }) => id === "odd"));
  update({ saved: { ...state.saved, settings: disputing([]) } });
  serve(odd, spare);
  assert.deepEqual([state.selectedId, following(1).id], [null, "s"]);
});

test("the gallery drops what an update removes, and keeps its order and verdicts", async () => {
  await open([A, B, C]);
  const elsewhere = { id: "run", regions: [proposal("d", 0, 9, 0.5)], likeness: [0] };
  const here = { id: "walk", regions: [], likeness: [] };
  collect({ label: 1, filter: "all", order: "confidence" }, [here, elsewhere]);
  assert.equal(ids(queued()), "walk/b run/d walk/c walk/a");
  noteVerdicts(queued().flatMap((item, place) => (place < 2 ? [[item, dismissed(item.region)]] : [])));
  serve({ ...A, confidence: 0.1 }, dismissed(B), proposal("e", 800, 900, 0.2));
  assert.equal(ids(queued()), "walk/b run/d walk/a walk/e");
  assert.equal(queued().filter((item) => isRejected(item.region)).length, 2);
});

test("keeping mine stores a rejection, and a later proposal there is a disagreement", async () => {
  const theirs = second("t", 100, 200);
  await open([theirs]);
  update({ pairs: [[null, "t"]] });
  list("disagreements");
  commit("keep mine", keepingMine(queued()[0]));
  assert.deepEqual([bounds(state.regions.filter(isRejected)), queued()], [[[100, 200]], []]);
  update({ pairs: [["later", "t"]] });
  serve(theirs, proposal("later", 160, 260));
  assert.equal(ids(queued()), "later");
});

test("taking theirs keeps the note and flag of a neighbour that it replaces", async () => {
  const [mine, theirs] = [region("m", 0, 100, { note: "first" }), second("t", 0, 190)];
  await open([mine, region("n", 100, 200, { note: "limps", unsure: true }), theirs]);
  const { changes, replaced } = takingTheirs({ mine, theirs });
  const { note, unsure, end } = changes[0][1];
  assert.deepEqual([note, unsure, end, ids(replaced)], ["first; limps", true, 190, "n"]);
});
