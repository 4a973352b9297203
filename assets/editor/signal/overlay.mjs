// Draws the regions over the signal.
import { colour, faded, inkOn, painter } from "./canvas.mjs";
import { unsampled } from "../model/coverage.mjs";
import { hasOwnRow, rowTop } from "./captions.mjs";
import { isState } from "../model/kinds.mjs";
import { CAP, topMargin } from "./margin.mjs";
import { wholeOf } from "../model/parts.mjs";
import { fresh } from "../page/outcomes.mjs";
import { element } from "../page/page.mjs";
import {
  isExcluded,
  isGap,
  isKept,
  isMark,
  isProposed,
  isRejected,
  isWeak,
  thinned,
} from "../model/regions.mjs";
import { current, labelOf, state } from "../model/state.mjs";
import { unseenOnTheWay } from "../review/stepping.mjs";
import { inView, pixelOf, pixelsOf } from "./viewport.mjs";

export const EVENTS = "view regions selection draft settings";
const DETAILED = 6; // pixels: a narrower region is only a tint
const ROOMY = 60; // pixels: the parts of a narrower instance keep to their rows
const HATCH = 10; // pixels between the lines over excluded time
const DIAMOND = new Path2D("M0 2l5 6-5 6-5-6z");
const CHECK = new Path2D("M2 6.5l3 3 5-6.5");
const PIN = new Path2D("M4 1h4v4l2 2.5H2L4 5zM6 7.5V12");
const FLAG = new Path2D("M3 12V1.5h7l-1.5 2.5L10 6.5H3");
const CROSS = new Path2D("M3 3l6 6M9 3l-6 6");

/** With dragged regions where they are now, and the selected one last so that it is on top. */
export function visible(test) {
  const resting = state.regions.filter((r) => test(r) && inView(r) && !state.draft.has(r.id));
  const shown = [...resting, ...[...state.draft.values()].filter(test)];
  const isSelected = (region) => region.id === state.selectedId;
  return [
    ...thinned(
      shown.filter((r) => !isSelected(r)),
      pixelOf,
    ),
    ...shown.filter(isSelected),
  ];
}

/** Held near the canvas, which dashes a line of a million pixels very slowly. */
export function box(region, canvasWidth) {
  const left = Math.max(Math.round(pixelOf(region.start)), -4);
  const right = Math.min(Math.round(pixelOf(region.end)), canvasWidth + 4);
  return { left, width: right - left, hex: labelOf(region.label)?.colour };
}

export function stroke(context, style, lineWidth, dash, trace) {
  Object.assign(context, { strokeStyle: style, lineWidth });
  context.setLineDash(dash);
  context.beginPath();
  trace();
  context.stroke();
}

function glyph(context, path, x, style) {
  context.save();
  context.translate(x, 2);
  context.setLineDash([]);
  Object.assign(context, { strokeStyle: style, fillStyle: style, lineWidth: 1.6 });
  if (path === PIN) context.fill(path);
  context.stroke(path);
  context.restore();
}

/** The name, or as much of it as fits and still tells it from the other labels. */
function nameThatFits({ name }, fits) {
  if (fits(name)) return name;
  const letters = [...name];
  const others = state.labels.filter((label) => label.name !== name);
  for (let count = Math.min(letters.length - 1, 12); count >= 2; count--) {
    const start = letters.slice(0, count).join("");
    if (others.some((other) => other.name.startsWith(start))) break;
    if (fits(`${start}…`)) return `${start}…`;
  }
  return "";
}

/** A proposal's cap is pale and shows its confidence; the others are solid, with a sign. */
function drawCap(context, region, { left, width, hex }) {
  const proposed = isProposed(region);
  context.fillStyle = region.pinned ? colour("text") : faded(hex, proposed ? 0.38 : 1);
  context.fillRect(left, 0, width < DETAILED ? Math.max(width, 1) : width - 1, CAP - 2);
  if (width < 14) return;
  const ink = region.pinned ? colour("surface") : proposed ? colour("text") : inkOn(hex);
  const x = Math.max(left, 0) + (proposed ? 3 : 16);
  if (!proposed) glyph(context, region.unsure ? FLAG : region.pinned ? PIN : CHECK, x - 15, ink);
  const label = labelOf(region.label);
  const more = proposed ? region.confidence.toFixed(2) : Object.values(region.attributes).join(" ");
  const fits = (text) => x + context.measureText(text).width < left + width - 2;
  context.fillStyle = ink;
  if (hasOwnRow(label.id)) return void (fits(more) && context.fillText(more, x, CAP / 2));
  const whole = `${label.name} ${more}`.trim();
  context.fillText(fits(whole) ? whole : nameThatFits(label, fits), x, CAP / 2);
}

/** A proposed point's diamond is hollow. */
function drawPoint(context, region, { left, hex }, height) {
  const [proposed, isSelected] = [isProposed(region), region.id === state.selectedId];
  if (isSelected || isRoomy(region)) {
    stroke(context, faded(hex, proposed ? 0.7 : 1), 1, proposed ? [3, 3] : [], () => {
      context.moveTo(left + 0.5, CAP - 2);
      context.lineTo(left + 0.5, height);
    });
  }
  context.translate(left + 0.5, 0);
  context.setLineDash([]);
  const [fillStyle, strokeStyle] = [proposed ? colour("surface") : hex, hex];
  Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.5 });
  context.fill(DIAMOND);
  context.stroke(DIAMOND);
  if (region.unsure) glyph(context, FLAG, 5, colour("text"));
  context.fillStyle = colour("text");
  if (isSelected && proposed) context.fillText(region.confidence.toFixed(2), 10, CAP / 2);
}

function isRoomy(region) {
  const whole = wholeOf(region);
  return !whole || pixelsOf(whole) >= ROOMY;
}

function drawExcluded(context, { left, width }, height) {
  context.save();
  context.beginPath();
  context.rect(left, 0, Math.max(width, 1), height);
  context.clip();
  context.fillStyle = faded(colour("panel"), 0.6);
  context.fill();
  stroke(context, faded(colour("muted"), 0.45), 1, [], () => {
    for (let x = left - height; x < left + width; x += HATCH) {
      context.moveTo(x, height);
      context.lineTo(x + height, 0);
    }
  });
  context.fillStyle = colour("text");
  const fits = context.measureText("excluded").width < width - 12;
  if (fits) context.fillText("excluded", Math.max(left, 0) + 6, topMargin() + CAP / 2);
  context.restore();
}

/** Draws with the top of the region's own row of captions as the origin. */
function inRow(context, draw, region, width, height) {
  const top = rowTop(region.label);
  context.save();
  context.translate(0, top);
  draw(context, region, box(region, width), height - top);
  context.restore();
}

function drawInstance(context, region, place, height) {
  const { left, width, hex } = place;
  const proposed = isProposed(region);
  if (isMark(region)) return drawPoint(context, region, place, height);
  if (!isRoomy(region)) return drawCap(context, region, place);
  context.fillStyle = faded(hex, (proposed ? 0.08 : 0.2) * (isState(region.label) ? 0.7 : 1));
  context.fillRect(left, 0, width, height);
  if (fresh.has(region.id)) {
    context.fillStyle = faded(hex, 0.16);
    context.fillRect(left, 0, width, height);
    context.fillStyle = colour("fresh");
    context.fillRect(left, CAP - 2, Math.max(width, 2), 4);
  }
  drawCap(context, region, place);
  if (width < DETAILED) return;
  stroke(context, proposed ? faded(hex, 0.7) : hex, 1, proposed ? [4, 3] : [], () => {
    for (const x of [left + 0.5, left + width + 0.5]) {
      context.moveTo(x, CAP - 2);
      context.lineTo(x, height);
    }
  });
}

function drawRejected(context, region, { left, width }, height) {
  context.fillStyle = faded(colour("muted"), 0.07);
  context.fillRect(left, 0, width, height);
  if (width >= 14 || isMark(region)) glyph(context, CROSS, left + width / 2 - 6, colour("muted"));
}

function drawGap(context, { left, width }, height) {
  context.fillStyle = faded(colour("fresh"), 0.08);
  context.fillRect(left, 0, width, height);
  context.fillStyle = colour("text");
  const text = ["Is an instance missing here?", "Any here?", "?"].find(
    (each) => context.measureText(each).width < width - 12,
  );
  context.fillText(text ?? "", Math.max(left, 0) + 6, CAP / 2 + 1);
}

/** What is no instance yet has a dashed frame. */
function drawSelection(context, region, { left, width }, height) {
  if (isGap(region)) drawGap(context, { left, width }, height);
  const isMovable = isKept(region) || isExcluded(region);
  const isPoint = isMark(region) && !isWeak(region);
  stroke(
    context,
    colour("text"),
    isGap(region) ? 1 : 2,
    isMovable || isWeak(region) ? [] : [6, 4],
    () =>
      isPoint
        ? context.arc(left + 0.5, CAP / 2 - 1, 8, 0, 2 * Math.PI)
        : context.rect(left, 1, width, height - 2),
  );
  if (width < 2 * DETAILED || !isMovable) return;
  for (const x of [left, left + width]) {
    stroke(context, colour("text"), 1.5, [], () => context.roundRect(x - 3, height / 3, 6, 26, 3));
    context.fillStyle = colour("surface");
    context.fill();
  }
}

painter(element("regions"), EVENTS, (context, width, height) => {
  for (const region of visible(isRejected)) inRow(context, drawRejected, region, width, height);
  for (const gap of unseenOnTheWay()) drawGap(context, box(gap, width), height);
  const byRow = (a, b) => rowTop(a.label) - rowTop(b.label);
  for (const region of visible(isKept).sort(byRow))
    inRow(context, drawInstance, region, width, height);
  for (const region of visible(isExcluded)) drawExcluded(context, box(region, width), height);
  context.fillStyle = faded(colour("panel"), 0.72);
  for (const part of unsampled().filter(inView)) {
    const { left, width: wide } = box(part, width);
    context.fillRect(left, 0, wide, height);
  }
  const chosen = state.draft.get(state.selectedId) ?? current();
  if (chosen && inView(chosen)) inRow(context, drawSelection, chosen, width, height);
});
