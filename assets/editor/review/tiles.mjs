// One page of the gallery: a tile for each instance, with a small plot of it.
import { colour, faded } from "../signal/canvas.mjs";
import { alongTheLine } from "../signal/envelopes.mjs";
import { rangeOf } from "../signal/scaling.mjs";
import { create, element } from "../page/page.mjs";
import { isKept, isMark, isProposed, lengthOf, median } from "../model/regions.mjs";
import { postForBytes } from "../server/server.mjs";
import { labelOf, state } from "../model/state.mjs";
import { drawThumbnail, fetchThumbnails, framed } from "../media/thumbnails.mjs";

const SMALLEST = { width: 124, height: 84 }; // pixels, with the space between tiles
const ROOMIEST = 2; // times that, for a few instances
const PADDING = 0.1; // of a lane

export const grid = element("gallery-tiles");

/** The columns and rows of a page. A few instances get larger tiles. */
export function arrange(count) {
  const across = (pixels, size) => Math.max(1, Math.floor(pixels / size));
  let [columns, rows] = [1, 1];
  for (
    let scale = ROOMIEST;
    scale >= 1 && (scale === ROOMIEST || columns * rows < count);
    scale -= 0.25
  ) {
    columns = across(grid.clientWidth, scale * SMALLEST.width);
    rows = across(grid.clientHeight, scale * SMALLEST.height);
  }
  grid.style.gridTemplate = `repeat(${rows}, minmax(0, 1fr)) / repeat(${columns}, minmax(0, 1fr))`;
  return { columns, size: columns * rows };
}

function lengthText({ region, recording }) {
  if (isMark(region)) return `at ${region.start.toLocaleString("en")}`;
  const length = lengthOf(region);
  return recording.rate ? `${Number((length / recording.rate).toPrecision(3))} s` : `${length}`;
}

function verdictText({ region, parts, isDeleted }, label) {
  if (isDeleted || !isKept(region)) return isDeleted ? "deleted" : "rejected";
  if (region.label !== label) return labelOf(region.label)?.name ?? "";
  if (isProposed(region)) return region.confidence.toFixed(2);
  if (parts.some(isProposed)) return "parts proposed";
  const values = Object.values(region.attributes).join(" ");
  return region.unsure ? "unsure" : region.pinned ? "seed" : values || "accepted";
}

export function newTile(item, place) {
  const { region, recording } = item;
  const name = `${recording.name}, samples ${region.start} to ${region.end}`;
  const title = [name, region.note].filter(Boolean).join("\n");
  const caption = create("span", {}, create("span", { className: "name" }), create("small", {}));
  const opener = create("button", { title, tabIndex: -1 }, create("canvas", {}), caption);
  const tick = create("input", { type: "checkbox", ariaLabel: `Select ${name}`, tabIndex: -1 });
  const tile = create("div", {}, opener, tick);
  if (state.gallery.groups.length > 1) {
    opener.append(create("small", { className: "source name" }, recording.name));
  }
  Object.assign(tile.dataset, { place, start: region.start, end: region.end });
  return tile;
}

/** Brings a tile's words and look up to date. Its plot stays. With no item, it is blank. */
export function describeTile(tile, item, { label, order, isChosen, isCursor }) {
  if (!item) return void (tile.className = "withdrawn");
  const own = item.parts.some(isProposed) ? "proposed" : item.region.verdict;
  const verdict = item.isDeleted ? "rejected" : own;
  tile.className = `tile ${verdict} ${isChosen ? "chosen" : ""}`;
  tile.style.setProperty("--label", labelOf(item.region.label)?.colour);
  tile.querySelector("input").checked = isChosen;
  tile.querySelector("button").tabIndex = isCursor ? 0 : -1;
  tile.querySelector(".name").textContent = verdictText(item, label);
  tile.querySelector("small").textContent =
    order === "likeness" ? `${Math.round(100 * item.likeness)}% alike` : lengthText(item);
}

/** The stretch that each tile shows. Aligned on a `part`, they all have one length. */
function stretchesOf(items, part) {
  const anchorOf = (item) => item.parts.find(({ label }) => label === part)?.start;
  const offsets = items.map((item) => (anchorOf(item) - item.region.start) / item.typical);
  const share = median(offsets.filter(Number.isFinite)) ?? 0;
  return items.map((item) => {
    const { region, typical } = item;
    if (!isMark(region) && !part) return region;
    const before = isMark(region)
      ? typical / 2
      : anchorOf(item) === undefined
        ? 0
        : share * typical;
    const start = Math.round((anchorOf(item) ?? region.start) - before);
    return { start, end: start + Math.max(2, Math.round(typical)) };
  });
}

/** Draws the item's parts, or its point, on a plot of `stretch`. */
function drawParts(canvas, [width, height], item, stretch, context) {
  const pen = canvas.getContext("2d");
  const pixelOf = (sample) =>
    (width * ((sample - stretch.start) / lengthOf(stretch) + context)) / (1 + 2 * context);
  for (const part of isMark(item.region) ? [item.region] : item.parts) {
    const [left, right] = [part.start, part.end].map(pixelOf);
    pen.fillStyle = faded(labelOf(part.label).colour, isMark(part) ? 0.9 : 0.25);
    pen.fillRect(left - 0.5, 0, Math.max(1.2, right - left), height);
  }
}

function drawPlot(canvas, [width, height], lines, usualSpreads, context) {
  const pen = framed(canvas, [width, height], context);
  const lane = height / lines.length;
  lines.forEach((bins, place) => {
    const [low, high] = rangeOf([bins]);
    // A faint one is not magnified to look like the others.
    const gain = (lane * (1 - 2 * PADDING)) / (Math.max(high - low, usualSpreads[place]) || 1);
    pen.beginPath();
    alongTheLine(bins).forEach((value, index) => {
      const x = ((index + 0.5) / bins.length) * width;
      if (Number.isNaN(value)) {
        pen.stroke();
        pen.beginPath();
      } else pen.lineTo(x, (place + 0.5) * lane - (value - (low + high) / 2) * gain);
    });
    Object.assign(pen, { strokeStyle: colour("trace"), lineJoin: "round" });
    pen.stroke();
  });
}

async function drawSounds(canvases, size, instances, context) {
  const pictures = await fetchThumbnails(instances, size, context);
  canvases.forEach((canvas, place) => drawThumbnail(canvas, size, pictures[place], context));
}

/** `plots` has the `channels` by name, and the `bins` and `context` that the server gives each. */
export async function drawPlots(tiles, items, plots) {
  if (!items.length) return;
  const canvases = tiles.map((tile) => tile.querySelector("canvas"));
  const size = [canvases[0].clientWidth, canvases[0].clientHeight];
  const stretches = stretchesOf(items, plots.part);
  const instances = items.map(({ recording }, place) => [recording.id, stretches[place]]);
  if (state.signal.audio) await drawSounds(canvases, size, instances, plots.context);
  else await drawSignals(canvases, size, instances, plots);
  canvases.forEach((own, place) =>
    drawParts(own, size, items[place], stretches[place], plots.context),
  );
}

async function drawSignals(canvases, size, items, { channels, bins, context }) {
  const instances = items.map(([recording, { start, end }]) => [recording, start, end]);
  const values = new Float64Array(await postForBytes("plots", { channels, instances }));
  if (!canvases[0].isConnected) return;
  const lineAt = (index) => values.subarray(2 * bins * index, 2 * bins * (index + 1));
  const plots = items.map((_, item) => channels.map((_, c) => lineAt(item * channels.length + c)));
  const spread = (line) => Math.max(0, -rangeOf([line]).reduce((low, high) => low - high));
  const usualSpreads = channels.map((_, c) => median(plots.map((lines) => spread(lines[c]))));
  canvases.forEach((canvas, place) => drawPlot(canvas, size, plots[place], usualSpreads, context));
}
