// The table's start, end and length: in the recording's own time, or else in samples.
import { secondsOfEdge } from "../model/clock.mjs";
import { emit } from "../model/events.mjs";
import { clamp, isMark } from "../model/regions.mjs";
import { route, state } from "../model/state.mjs";
import { element } from "../page/page.mjs";
import { getJson } from "../server/server.mjs";

const KEY = "table-unit";
const toggle = element("in-samples");

export const showsTimes = () =>
  Boolean(state.signal?.timeline) && localStorage.getItem(KEY) !== "samples";

/** With the digits that tell one sample from the next. */
function secondsText(time) {
  const { timeline, samples } = state.signal;
  const digits = clamp(Math.ceil(Math.log10(samples / timeline.seconds.at(-1)) - 0.01), 0, 9);
  return `${time.toFixed(digits)} s`;
}

/** As the file has it. Until the server has placed an edge, there is only its sample. */
function wholeTime(region, edge) {
  const saved = state.saved.regions.get(region.id) ?? region;
  return (saved[edge] === region[edge] && saved[`${edge}Time`]) || `#${region[edge]}`;
}

/** What is there to be changed when the cell is typed in. */
export const typedEdge = (region, edge) =>
  showsTimes() ? wholeTime(region, edge) : `${region[edge]}`;

/** A numeric time as the axis shows it. The tooltip and the export have it whole. */
export function edgeText(region, edge) {
  if (edge === "end" && isMark(region)) return "";
  const text = typedEdge(region, edge);
  const { numeric, origin } = (showsTimes() && state.signal.timeline) || {};
  if (!numeric || text.startsWith("#")) return text;
  return secondsText((Number(text) - numeric.first) * numeric.tick + (origin?.seconds ?? 0));
}

export const edgeTooltip = (region, edge) =>
  state.signal?.timeline ? `${wholeTime(region, edge)}, sample ${region[edge]}` : "";

export function lengthText(region) {
  if (isMark(region)) return "";
  if (!showsTimes()) return `${region.end - region.start}`;
  return secondsText(secondsOfEdge(region, "end") - secondsOfEdge(region, "start"));
}

/** "#487" is a sample also where the table shows times. NaN if it is no number. */
export async function typedSample(text) {
  const [, sign, rest] = /^\s*(#?)(.*?)\s*$/.exec(text);
  if (sign || !showsTimes()) return rest ? Number(rest) : NaN;
  return (await getJson(route("sample"), { time: rest.replace(/(?<=\d) ?s$/, "") })).sample;
}

export function offerUnits() {
  toggle.hidden = !state.signal?.timeline;
  toggle.ariaPressed = !showsTimes();
}

toggle.addEventListener("click", () => {
  localStorage.setItem(KEY, showsTimes() ? "samples" : "times");
  emit("measured");
});
