// The mouse on the signal, the weak labels' strip and the ruler. One gesture makes one edit.
import { drawingBand, isOnSpectrogram } from "../media/band.mjs";
import { draggable } from "./canvas.mjs";
import { onEpochs } from "../model/bouts.mjs";
import { hasOwnRow, rowTop } from "./captions.mjs";
import { setExcluding } from "./excluding.mjs";
import { hitTest, rowAt } from "./hits.mjs";
import { NO_LABEL, isPart, isPointLabel, isState } from "../model/kinds.mjs";
import { partsOf, wholeOf } from "../model/parts.mjs";
import { movePoint, placePoint } from "./points.mjs";
import { toast } from "../page/dialogs.mjs";
import { topMargin } from "./margin.mjs";
import { commit } from "../model/outbox.mjs";
import { element } from "../page/page.mjs";
import { seekSample, showEdge } from "../media/playhead.mjs";
import {
  clamp,
  decided,
  isAccepted,
  isExcluded,
  isKept,
  isMark,
  isRejected,
  isWeak,
  limitEdge,
  limitMove,
  newRegion,
  ofLabel,
  overlap,
  roomFor,
  touching,
} from "../model/regions.mjs";
import { offerAnotherLook } from "../review/review.mjs";
import { chooseLabel, select, selected, state, update } from "../model/state.mjs";
import { pan, pointerPixel, sampleAt, zoomTo } from "./viewport.mjs";

const CURSORS = { start: "ew-resize", end: "ew-resize", body: "grab", tiny: "pointer" };

const ONLY_SPANS =
  "Now only spans are searched for this label. Draw more, or undo to search everywhere.";

const DRAWING = { instance: "draw a region", weak: "draw a span", excluded: "exclude time" };

const isOnlySpan = (region) =>
  ofLabel(region.label, (other) => isWeak(other) && !isMark(other)).length === 1;
const sampleOf = (event) => sampleAt(pointerPixel(event));
const drawsOnTop = (event) => event.ctrlKey || event.metaKey;
const nearestSample = (event) => clamp(Math.round(sampleOf(event)), 0, state.signal.samples);

function acknowledge(before, after) {
  if (!isWeak(after)) select(state.byId.get(after.id));
  else if (!before && isOnlySpan(after)) toast(ONLY_SPANS);
  if (!before && isKept(after)) offerAnotherLook(after);
}

/** Shows `changesAt(event)` while dragging, and commits the last of them. */
function editing(name, changesAt, more = {}) {
  let changes = [];
  const show = (next) => {
    changes = next;
    update({ draft: new Map(changes.map(([, after]) => [after.id, onEpochs(after)])) }, "draft");
  };
  const isReal = ([before, after]) => before?.start !== after.start || before.end !== after.end;
  return {
    move: (event) => show(changesAt(event)),
    cancel: () => show([]),
    finish() {
      const made = changes.filter(isReal);
      show([]);
      if (made.length && isKept(made[0][1]) && isMark(made[0][1])) {
        return movePoint(made[0][0], made[0][1].start);
      }
      commit(name, made, more);
      if (made.length) acknowledge(...made[0]);
    },
  };
}

function panning(press) {
  const held = sampleOf(press);
  return { move: (event) => pan(held - sampleOf(event)) };
}

function drawing(press, kind, label = state.label) {
  const pressed = nearestSample(press);
  const region = newRegion(pressed, pressed, kind, label);
  const [host] =
    isState(label) || kind !== "instance"
      ? []
      : ofLabel(label, (r) => isAccepted(r) && overlap(r, region));
  // A drag that leaves an accepted region draws from that region's edge.
  const anchors = host ? [host.start, host.end] : [pressed, pressed];
  const rooms = anchors.map((at) => roomFor({ ...region, start: at, end: at }));
  return editing(DRAWING[kind], (event) => {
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
  const changesAt = (event) => {
    let sample = limitEdge(region, edge, region[edge] + Math.round(sampleOf(event) - held), room);
    if (neighbour) sample = limitEdge(neighbour, facing, sample, room);
    const own = [region, decided(region, { [edge]: sample })];
    showEdge(own[1], edge);
    return neighbour ? [own, [neighbour, { ...neighbour, [facing]: sample }]] : [own];
  };
  return editing("move an edge", changesAt, { alone: press.altKey });
}

function addMark(event) {
  const sample = Math.min(nearestSample(event), state.signal.samples - 1);
  commit("add a mark", [[null, newRegion(sample, sample, "weak")]]);
}

/** Whatever else a click does, it moves the playhead. */
const seeking = (gesture) => ({
  ...gesture,
  click(event) {
    gesture.click?.(event);
    seekSample(nearestSample(event));
  },
});

function excluding(press) {
  const gesture = drawing(press, "excluded", NO_LABEL);
  const finish = () => {
    setExcluding(false);
    gesture.finish();
  };
  return { ...gesture, finish };
}

/** In a row of captions, it is that row's label that is drawn. */
function labelAt(press) {
  const row = rowAt(press);
  if (row === null || rowTop(state.label) === row) return state.label;
  const own = state.labels.filter(({ id }) => hasOwnRow(id) && rowTop(id) === row);
  return own.length === 1 ? own[0].id : null;
}

/** A drag or a click on the signal, where it takes hold of nothing. */
function creating(press, behind) {
  const label = labelAt(press);
  const click = (event) => select(behind ?? hitTest(event, isRejected)?.region);
  if (label === null) return { ...panning(press), click };
  chooseLabel(label);
  if (!isPointLabel(label)) return { ...drawing(press, "instance"), click };
  const another = drawsOnTop(press);
  return { ...panning(press), click: (event) => placePoint(nearestSample(event), { another }) };
}

/** Another label's point is in the way of one that is still to be placed in this instance. */
function awaitsPoint(point) {
  if (!isPointLabel(state.label) || point.label === state.label || !isMark(point)) return false;
  const whole = isPart(state.label) && wholeOf({ ...point, label: state.label });
  const around = whole ? partsOf(whole) : state.regions;
  return !around.some((region) => region.label === state.label && isKept(region));
}

function holding(press, { region, part }) {
  if (part === "tiny") return { ...panning(press), click: () => select(region) };
  select(region, wholeOf(region) ? state.trail : null);
  return part === "body" ? moving(press, region) : resizing(press, region, part);
}

const isOnSignal = (region) => isKept(region) || isExcluded(region);
const hitAt = (event, test) => (drawsOnTop(event) ? undefined : hitTest(event, test));

/** Alt moves such an edge alone. Anywhere else it excludes time. */
const isSharedEdge = (hit) =>
  ["start", "end"].includes(hit?.part) &&
  !hit.isDrawnOver &&
  (isState(hit.region.label) || (!isPart(hit.region.label) && touching(hit.region, hit.part)));

function onSignal(press) {
  const hit = hitAt(press, isOnSignal);
  if (state.isExcluding) return excluding(press);
  if (press.altKey && !isSharedEdge(hit))
    return isOnSpectrogram(press) ? drawingBand(press) : excluding(press);
  const isFree = !hit || hit.isDrawnOver || (rowAt(press) === null && awaitsPoint(hit.region));
  return isFree ? creating(press, hit?.region) : holding(press, hit);
}

function onStrip(press) {
  const hit = hitAt(press, isWeak);
  return hit ? holding(press, hit) : { ...drawing(press, "weak"), click: addMark };
}

function attach(canvas, test, gestureOf) {
  draggable(canvas, (press) =>
    seeking(press.shiftKey || press.button === 1 ? panning(press) : gestureOf(press)),
  );
  canvas.addEventListener("pointermove", (event) => {
    if (!state.signal || event.buttons) return;
    const hit = state.isExcluding ? undefined : hitAt(event, test);
    const part = hit && isKept(hit.region) && isMark(hit.region) ? "start" : hit?.part;
    const cursor = hit && !hit.isDrawnOver ? CURSORS[part] : "crosshair";
    canvas.style.cursor = event.shiftKey ? "move" : cursor;
  });
}

function trackPointer(event) {
  const { top, height } = element("lanes").getBoundingClientRect();
  const isOver = event.type === "pointermove" && event.target.matches("canvas:not(#overview)");
  const place = {
    pixel: pointerPixel(event),
    height: (event.clientY - top - topMargin()) / (height - topMargin()),
  };
  update({ pointer: isOver ? place : null }, "pointer");
}

attach(element("regions"), isOnSignal, onSignal);
attach(element("weak"), isWeak, onStrip);
draggable(element("ruler"), (press) => seeking(panning(press)));
element("regions").addEventListener("dblclick", () => selected() && zoomTo(selected()));
element("stage").addEventListener("pointermove", trackPointer);
element("stage").addEventListener("pointerleave", trackPointer);
