import assert from "node:assert/strict";
import { test } from "node:test";
import { on } from "../../assets/editor/model/events.mjs";
import { choose, commit, flush, retrace } from "../../assets/editor/model/outbox.mjs";
import { decided, isAccepted, isStretch } from "../../assets/editor/model/regions.mjs";
import { select, state, update } from "../../assets/editor/model/state.mjs";
import { DOWN, bounds, newStorage, open, proposal, region, serve } from "./support.mjs";

const accept = (own) => commit("accept", [[own, decided(own)]]);
const told = [];
on("refusing", (text) => told.push(text));

test("the state changes only through update, and only where it has a field", async () => {
  await open([]);
  assert.throws(() => (state.label = 2), TypeError);
  assert.throws(() => update({ lable: 2 }), /lable/);
});

test("edits show at once, outlast the page, and are sent in their order", async () => {
  const [storage, sent, regions] = [newStorage(), [], [proposal("a", 0, 90), proposal("b", 90, 99)]];
  await open(regions, { storage });
  regions.forEach(accept);
  choose("set the band", { what: "band", label: 1, band: [2, 9] });
  const deliver = async (edit) => sent.push(edit) && { refusals: [] };
  await open(regions, { storage, deliver });
  assert.equal(state.regions.filter(isAccepted).length, 2);
  assert.deepEqual(state.settings.labels[1].band, [2, 9]);
  await flush();
  assert.deepEqual(
    sent.map(({ changes, choice }) => changes[0]?.[1] ?? choice.what),
    [{ id: "a", label: 1, start: 0, end: 90 }, { id: "b", label: 1, start: 90, end: 99 }, "band"],
  );
  assert.equal(storage.length, 0);
});

test("a refusal costs that edit alone, and names it", async () => {
  const [regions, sent] = [["a", "b", "c"].map((id, n) => proposal(id, 10 * n, 10 * n + 9)), []];
  const deliver = async ({ changes: [[{ id }]] }) =>
    sent.push(id) && { refusals: id === "b" ? ["It was changed."] : [] };
  await open(regions, { deliver });
  regions.forEach(accept);
  await flush();
  assert.deepEqual(sent, ["a", "b", "c"]);
  assert.deepEqual(state.refusals, ["Not saved: “accept”. It was changed."]);
});

test("a choice that is refused after waiting leaves the screen, and stays told", async () => {
  let answer = DOWN;
  await open([], { deliver: () => answer() });
  choose("switch the updates", { what: "switches", auto_update: false });
  await flush();
  assert.equal(state.settings.auto_update, false);
  answer = async () => ({ refusals: ["No."] });
  await flush();
  assert.deepEqual([state.settings.auto_update, state.refusals.length], [true, 1]);
});

test("an overlap, and an undo while the server is down, are refused at once", async () => {
  await open([region("a", 0, 100)]);
  commit("draw a region", [[null, region("b", 50, 150)]]);
  assert.match(told.at(-1), /in the way/);
  commit("draw a region", [[null, region("b", 100, 150)]]);
  await flush();
  retrace("undo");
  assert.match(told.at(-1), /no undo/);
  assert.equal(state.waiting.length, 1);
});

test("the selected proposal holds still under an update until it is left", async () => {
  await open([proposal("a", 0, 100)]);
  select(state.regions[0]);
  serve(proposal("a", 20, 120));
  assert.deepEqual(bounds(state.regions), [[0, 100]]);
  select(null);
  assert.deepEqual(bounds(state.regions), [[20, 120]]);
});

test("the selected proposal goes with its label", async () => {
  await open([proposal("a", 0, 100)]);
  select(state.regions[0]);
  update({ labels: [{ id: 2 }] });
  serve();
  assert.equal(state.byId.size, 0);
});

test("an edit that release 2 left waiting is taken over", async () => {
  const old = (id, start, end, status) => ({ id, label: 1, start, end, status, drawn: false });
  const changes = [
    [old("a", 100, 200, "proposed"), old("a", 100, 200, "accepted")],
    [old("seen", 0, 50, "reviewed"), old("seen", 0, 300, "reviewed")],
    [old("more", 250, 300, "reviewed"), null],
  ];
  const edit = { id: "e", key: "outbox-1:5-e", recording: "walk", action: "change", changes };
  const storage = newStorage({ [edit.key]: JSON.stringify(edit) });
  await open([proposal("a", 100, 200), region("seen", 0, 50, { kind: "reviewed" })], { storage });
  assert.deepEqual(bounds(state.regions.filter(isAccepted)), [[100, 200]]);
  assert.deepEqual(bounds(state.regions.filter(isStretch)), [
    [0, 50],
    [0, 300],
  ]);
});
