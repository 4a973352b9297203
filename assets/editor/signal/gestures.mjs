// The mouse on the signal, the weak labels' strip and the ruler. One gesture makes one edit.
import { drawingBand, isOnSpectrogram } from "../media/band.mjs";
import { draggable } from "./canvas.mjs";
import { typicalLengths } from "../model/coverage.mjs";
import { toast } from "../page/dialogs.mjs";
import { CAP } from "./envelopes.mjs";
import { commit } from "../model/outbox.mjs";
import { element } from "../page/page.mjs";
import { seekSample, showEdge } from "../media/playhead.mjs";
import {
  clamp,
  decided,
  isAccepted,
  isKept,
  isMark,
  isProposed,
  isRejected,
  isWeak,
  lengthOf,
  limitEdge,
  limitMove,
  newRegion,
  ofLabel,
  overlap,
  roomFor,
  touching,
} from "../model/regions.mjs";
import { offerAnotherLook } from "../review/review.mjs";
import { select, selected, state, update } from "../model/state.mjs";
import { inView, pan, pixelOf, pixelsOf, pointerPixel, sampleAt, zoomTo } from "./viewport.mjs";

const GRIP = 5; // pixels on each side of an edge
const CURSORS = { start: "ew-resize", end: "ew-resize", body: "grab", tiny: "pointer" };

const ONLY_SPANS =
  "Now only spans are searched for this label. Draw more, or undo to search everywhere.";

const isOnlySpan = (region) =>
  ofLabel(region.label, (other) => isWeak(other) && !isMark(other)).length === 1;
const sampleOf = (event) => sampleAt(pointerPixel(event));
const drawsOnTop = (event) => event.ctrlKey || event.metaKey;
const nearestSample = (event) => clamp(Math.round(sampleOf(event)), 0, state.signal.samples);

/** The region under the pointer, and which part of it: an edge, its body, or "tiny". */
function hitTest(event, test) {
  const x = pointerPixel(event);
  const hits = [];
  for (const region of state.regions.filter((each) => inView(each) && test(each))) {
    const [left, right] = [pixelOf(region.start), pixelOf(region.end)];
    const outside = Math.max(left - x, x - right, 0);
    if (outside > GRIP) continue;
    const distance = Math.min(Math.abs(x - left), Math.abs(x - right));
    let part = x - left < right - x ? "start" : "end";
    if (isMark(region) || (!outside && distance > Math.min(GRIP, (right - left) / 4)))
      part = "body";
    if (!isMark(region) && pixelsOf(region) < GRIP) part = "tiny";
    const favoured = part !== "tiny" && region.id === state.selectedId;
    const isGrip = part !== "body" || isMark(region);
    const rank = [!isGrip, !favoured, outside, region.label !== state.label, lengthOf(region)];
    hits.push({ region, part, rank });
  }
  const compare = (a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0;
  return hits.sort(compare)[0];
}

function acknowledge(before, after) {
  if (!isWeak(after)) select(state.byId.get(after.id));
  else if (!before && isOnlySpan(after)) toast(ONLY_SPANS);
  if (!before && !isWeak(after)) offerAnotherLook(after);
}

/** Shows `changesAt(event)` while dragging, and commits the last of them. */
function editing(name, changesAt) {
  let changes = [];
  const show = (next) => {
    changes = next;
    update({ draft: new Map(changes.map(([, after]) => [after.id, after])) }, "draft");
  };
  const isReal = ([before, after]) => before?.start !== after.start || before.end !== after.end;
  return {
    move: (event) => show(changesAt(event)),
    cancel: () => show([]),
    finish() {
      const made = changes.filter(isReal);
      show([]);
      commit(name, made);
      if (made.length) acknowledge(...made[0]);
    },
  };
}

function panning(press) {
  const held = sampleOf(press);
  return { move: (event) => pan(held - sampleOf(event)) };
}

function drawing(press, kind) {
  const pressed = nearestSample(press);
  const region = newRegion(pressed, pressed, kind);
  const [host] = isWeak(region)
    ? []
    : ofLabel(region.label, (r) => isAccepted(r) && overlap(r, region));
  // A drag that leaves an accepted region draws from that region's edge.
  const anchors = host ? [host.start, host.end] : [pressed, pressed];
  const rooms = anchors.map((at) => roomFor({ ...region, start: at, end: at }));
  return editing(isWeak(region) ? "draw a span" : "draw a region", (event) => {
    const side = Number(nearestSample(event) > pressed);
    const [anchor, room] = [anchors[side], rooms[side]];
    const sample = clamp(nearestSample(event), room.start, room.end);
    const bounds = { start: Math.min(anchor, sample), end: Math.max(anchor, sample) };
    showEdge(bounds, side ? "end" : "start");
    return sample === anchor ? [] : [[null, { ...region, ...bounds }]];
  });
}

function moving(press, region) {
  const [held, room] = [sampleOf(press), roomFor(region)];
  return editing("move a region", (event) => {
    const bounds = limitMove(region, Math.round(sampleOf(event) - held), room);
    showEdge(bounds, "start");
    return [[region, decided(region, bounds)]];
  });
}

/** A neighbour that shares the edge follows it, and keeps its status. */
function resizing(press, region, edge) {
  const neighbour = press.altKey ? undefined : touching(region, edge);
  const facing = edge === "start" ? "end" : "start";
  const [held, room] = [sampleOf(press), roomFor(region, neighbour)];
  return editing("move an edge", (event) => {
    let sample = limitEdge(region, edge, region[edge] + Math.round(sampleOf(event) - held), room);
    if (neighbour) sample = limitEdge(neighbour, facing, sample, room);
    const own = [region, decided(region, { [edge]: sample })];
    showEdge(own[1], edge);
    return neighbour ? [own, [neighbour, { ...neighbour, [facing]: sample }]] : [own];
  });
}

function addMark(event) {
  const sample = Math.min(nearestSample(event), state.signal.samples - 1);
  commit("add a mark", [[null, newRegion(sample, sample, "weak")]]);
}

/** Another label's proposal is drawn over, and so is all of it while this label awaits an example. */
const isDrawnOver = (region) =>
  isKept(region) &&
  region.label !== state.label &&
  (isProposed(region) || !typicalLengths().has(state.label));

/** Whatever else a click does, it moves the playhead. */
const seeking = (gesture) => ({
  ...gesture,
  click(event) {
    gesture.click?.(event);
    seekSample(nearestSample(event));
  },
});

function attach(canvas, test, drawnKind, clickOnNothing) {
  const hitAt = (event) => (drawsOnTop(event) ? undefined : hitTest(event, test));
  const gestureOf = (press) => {
    if (press.shiftKey || press.button === 1) return panning(press);
    const hit = hitAt(press);
    const isEdge = hit?.part === "start" || hit?.part === "end";
    if (press.altKey && !isEdge && isOnSpectrogram(press)) return drawingBand(press);
    if (!hit) return { ...drawing(press, drawnKind), click: clickOnNothing };
    const { region, part } = hit;
    if (isDrawnOver(region)) return { ...drawing(press, drawnKind), click: () => select(region) };
    if (part === "tiny") return { ...panning(press), click: () => select(region) };
    select(region);
    return part === "body" ? moving(press, region) : resizing(press, region, part);
  };
  draggable(canvas, (press) => seeking(gestureOf(press)));
  canvas.addEventListener("pointermove", (event) => {
    if (!state.signal || event.buttons) return;
    const hit = hitAt(event);
    const cursor = hit && !isDrawnOver(hit.region) ? CURSORS[hit.part] : "crosshair";
    canvas.style.cursor = event.shiftKey ? "move" : cursor;
  });
}

function trackPointer(event) {
  const { top, height } = element("lanes").getBoundingClientRect();
  const isOver = event.type === "pointermove" && event.target.matches("canvas:not(#overview)");
  const place = {
    pixel: pointerPixel(event),
    height: (event.clientY - top - CAP) / (height - CAP),
  };
  update({ pointer: isOver ? place : null }, "pointer");
}

const selectRejected = (event) => select(hitTest(event, isRejected)?.region);

attach(element("regions"), isKept, "instance", selectRejected);
attach(element("weak"), isWeak, "weak", addMark);
draggable(element("ruler"), (press) => seeking(panning(press)));
element("regions").addEventListener("dblclick", () => selected() && zoomTo(selected()));
element("stage").addEventListener("pointermove", trackPointer);
element("stage").addEventListener("pointerleave", trackPointer);
