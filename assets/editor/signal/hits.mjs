// What the pointer is on, and whether a press there takes hold of it or draws over it.
import { typicalLengths } from "../model/coverage.mjs";
import { isPart, isPointLabel, isState, parentOf } from "../model/kinds.mjs";
import { isExcluded, isKept, isMark, isProposed, lengthOf } from "../model/regions.mjs";
import { state } from "../model/state.mjs";
import { element } from "../page/page.mjs";
import { rowTop } from "./captions.mjs";
import { CAP, topMargin } from "./margin.mjs";
import { inView, pixelOf, pixelsOf, pointerPixel } from "./viewport.mjs";

const GRIP = 5; // pixels on each side of an edge
const surface = element("regions");

/** The top of the row of captions that the pointer is in, or null if it is in none. */
export function rowAt({ target, clientY }) {
  const y = clientY - surface.getBoundingClientRect().top;
  return target === surface && y < topMargin() ? CAP * Math.floor(y / CAP) : null;
}

/** Over the lanes, what the chosen label lies on or within is only a background. */
function isBackground(region) {
  const { label } = state;
  if (!isKept(region) || region.label === label) return false;
  const awaitsExample = !isPart(label) && !typicalLengths().has(label);
  if (isState(region.label) && isState(label)) return awaitsExample;
  if (isState(region.label) || isState(label)) return true;
  if (isPointLabel(label)) return !isMark(region);
  if (region.label === parentOf(label)) return true;
  return !isPart(region.label) && !isMark(region) && (isProposed(region) || awaitsExample);
}

function partAt(region, x) {
  const [left, right] = [pixelOf(region.start), pixelOf(region.end)];
  const distance = Math.min(Math.abs(x - left), Math.abs(x - right));
  const isInside = left <= x && x <= right;
  if (isMark(region)) return "body";
  if (pixelsOf(region) < GRIP) return "tiny";
  if (isInside && distance > Math.min(GRIP, (right - left) / 4)) return "body";
  return x - left < right - x ? "start" : "end";
}

/** The region under the pointer, which `part` of it, and whether it `isDrawnOver`. */
export function hitTest(event, test) {
  const [x, row, hits] = [pointerPixel(event), rowAt(event), []];
  for (const region of state.regions.filter((each) => inView(each) && test(each))) {
    const outside = Math.max(pixelOf(region.start) - x, x - pixelOf(region.end), 0);
    if (outside > GRIP || (row !== null && rowTop(region.label) !== row)) continue;
    const part = partAt(region, x);
    const isBehind = row === null && isBackground(region);
    // A bout is painted over, since moving one would only move two boundaries at once.
    const isDrawnOver = isBehind || (part === "body" && isKept(region) && isState(region.label));
    const favoured = part !== "tiny" && !isMark(region) && region.id === state.selectedId;
    const isGrip = part !== "body" || isMark(region);
    const isOther = region.label !== state.label && !isPart(region.label);
    const size = isExcluded(region) ? Infinity : lengthOf(region);
    const rank = [isBehind, !isGrip, isGrip && !favoured, outside, isOther, size];
    hits.push({ region, part, isDrawnOver, rank });
  }
  const compare = (a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0;
  return hits.sort(compare)[0];
}
