// The plot of one measurement over the whole recording. A click goes to that instance.
import { emit, on, onFrame } from "../model/events.mjs";
import { parentOf } from "../model/kinds.mjs";
import { isExcluded, isKept, isProposed, ofLabel } from "../model/regions.mjs";
import { spreadOf } from "../model/spread.mjs";
import { labelOf, state } from "../model/state.mjs";
import { counted, create, element, write } from "../page/page.mjs";
import { show } from "../review/stepping.mjs";
import { colour, faded, painter } from "../signal/canvas.mjs";
import { span, view } from "../signal/viewport.mjs";
import { isMeasuring, quantities, spreadText, valueOf, valueText } from "./measured.mjs";

const [GUTTER, RIGHT, PADDING] = [108, 4, 9]; // pixels; the first two as on the signal's stage
const [DOT, RING, REACH] = [2.5, 5.5, 14];
const [canvas, chooser] = [element("trend"), element("plotted")];

let preferred = null; // the label and the key of the measurement that was last chosen
let offered = [];
let plotted = null;
let dots = [];

/** What can be plotted of the chosen label, and of those that it is reviewed with. */
function available() {
  const whole = parentOf(state.label) ?? state.label;
  const family = [whole, ...state.labels.filter((own) => own.parent === whole).map(({ id }) => id)];
  return family.flatMap((label) => {
    const regions = ofLabel(label, isKept);
    const has = ({ key }) => regions.some((region) => valueOf(key, region) !== null);
    return quantities()
      .filter(has)
      .map(({ key, title, unit }) => ({ label, key, title, unit }));
  });
}

function offer(series) {
  if (JSON.stringify(series) === JSON.stringify(offered)) return;
  offered = series;
  const groups = [...Map.groupBy(series, (own) => own.label)].map(([label, own]) => {
    const options = own.map((each) => new Option(each.title, series.indexOf(each)));
    return create("optgroup", { label: labelOf(label).name }, ...options);
  });
  chooser.replaceChildren(...groups);
}

function facts({ label, unit, points, spread }) {
  const outliers = points.filter(({ value }) => spread.isOutlier(value)).length;
  const far = outliers ? `, ${counted(outliers, "outlier")}` : "";
  return `${labelOf(label).name}: ${spreadText(spread, unit)} (n = ${points.length})${far}`;
}

function choose() {
  if (!isMeasuring() || !state.signal) return;
  offer(available());
  const alike = offered.filter(({ key }) => key === preferred?.key);
  const series = alike.find(({ label }) => label === preferred.label) ?? alike[0] ?? offered[0];
  chooser.value = offered.indexOf(series);
  chooser.hidden = !series;
  plotted = series && withPoints(series);
  write(
    element("plotted-facts"),
    plotted ? facts(plotted) : "This label has nothing to measure yet.",
  );
  emit("trend");
}

/** As in the summary, what lies in excluded time does not count. */
function withPoints(series) {
  const excluded = state.regions.filter(isExcluded);
  const counts = ({ start, end }) =>
    !excluded.some((own) => 2 * own.start <= start + end && start + end < 2 * own.end);
  const points = ofLabel(series.label, (region) => isKept(region) && counts(region))
    .map((region) => ({ region, value: valueOf(series.key, region) }))
    .filter(({ value }) => value !== null);
  const step = series.unit ? 1 / (state.signal.rate ?? 1) : 0;
  const values = points.map(({ value }) => value);
  return points.length ? { ...series, points, spread: spreadOf(values, step) } : null;
}

function circle(context, { x, y }, radius, style, isFilled = false) {
  context.strokeStyle = context.fillStyle = style;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  if (isFilled) context.fill();
  context.stroke();
}

function draw(context, width, height) {
  dots = [];
  if (!plotted) return;
  const { label, unit, points, spread } = plotted;
  const x = (sample) => GUTTER + (sample / state.signal.samples) * (width - GUTTER - RIGHT);
  const share = (value) => (spread.most - value) / (spread.most - spread.least);
  const y = (value) =>
    PADDING + (spread.most > spread.least ? share(value) : 0.5) * (height - 2 * PADDING);
  context.fillStyle = faded(colour("accent"), span() < state.signal.samples ? 0.1 : 0);
  context.fillRect(x(view.start), 0, x(view.end) - x(view.start), height);
  context.fillStyle = colour("line");
  context.fillRect(GUTTER, Math.round(y(spread.median)), width - GUTTER - RIGHT, 1);
  Object.assign(context, { fillStyle: colour("muted"), textAlign: "right" });
  for (const value of [spread.least, spread.most])
    context.fillText(valueText(value, unit), GUTTER - 10, y(value));
  dots = points.map((own) => ({ ...own, x: x(own.region.start), y: y(own.value) }));
  for (const dot of dots) {
    circle(context, dot, DOT, labelOf(label).colour, !isProposed(dot.region));
    if (spread.isOutlier(dot.value)) circle(context, dot, RING, colour("danger"));
    if (dot.region.id === state.selectedId) circle(context, dot, RING + 2, colour("text"));
  }
}

function dotAt({ offsetX, offsetY }) {
  const distance = (dot) => (dot ? Math.hypot(dot.x - offsetX, dot.y - offsetY) : REACH);
  return dots.reduce((best, dot) => (distance(dot) < distance(best) ? dot : best), null);
}

canvas.addEventListener("click", (event) => show(state.byId.get(dotAt(event)?.region.id)));
canvas.addEventListener("pointermove", (event) => {
  const dot = dotAt(event);
  canvas.style.cursor = dot ? "pointer" : "";
  canvas.title = dot ? valueText(dot.value, plotted.unit) : "";
});
chooser.addEventListener("change", () => {
  preferred = offered[chooser.value];
  emit("plotted", preferred.key);
  choose();
});
on("recording", () => (plotted = null));
onFrame("measured regions settings", choose);
painter(canvas, "trend view selection", draw, isMeasuring);
