// Which channels share a lane, the lanes' order, and which of them there is room for.
import { arrangement, changeLanes } from "./channels.mjs";
import { emit, on } from "../model/events.mjs";
import { topMargin } from "./margin.mjs";
import { element } from "../page/page.mjs";
import { clamp } from "../model/regions.mjs";
import { state } from "../model/state.mjs";

const LOWEST_LANE = 24; // pixels
const LEADING = 3; // the lanes hold still for as long as so many of the strongest are on top

/** `all` and `shown` are lists of lanes, and a lane is a list of channels. */
export const lanes = { all: [], shown: [], first: 0, isRanked: false };

let ranked = []; // the channels that matter, the strongest first

export function turnLanes(count) {
  lanes.first += count;
  arrangeLanes();
}

export function revealChannel(channel) {
  const [place, { first, shown }] = [lanes.all.findIndex((lane) => lane.includes(channel)), lanes];
  if (place >= 0 && (place < first || place >= first + shown.length)) turnLanes(place - first);
}

/** If the lanes do not all fit and nobody has ordered them, these go first. */
export function rankLanes(channels) {
  const onTop = lanes.all.slice(0, lanes.shown.length).flat();
  const isServed = channels.slice(0, LEADING).every((channel) => onTop.includes(channel));
  if (!channels.length || (ranked.length && isServed)) return;
  ranked = channels;
  arrangeLanes();
}

/** Both are places in `lanes.all`. Hidden channels go last. */
export function moveLane(from, to) {
  const order = lanes.all.toSpliced(from, 1).toSpliced(to, 0, lanes.all[from]).flat();
  const hidden = arrangement().filter((own) => !own.shown);
  changeLanes({ order: [...order, ...hidden.map((own) => own.index)] });
}

const isDerived = (channel) => channel >= state.signal.channels.length;

function isInFileOrder() {
  const indices = arrangement().map((own) => own.index);
  return indices.filter((index) => !isDerived(index)).every((index, place) => index === place);
}

function byRank(all) {
  const places = new Map(ranked.map((channel, place) => [channel, place]));
  const placeOf = (channel) => (isDerived(channel) ? -1 : (places.get(channel) ?? ranked.length));
  const rank = (lane) => Math.min(...lane.map(placeOf));
  return all.toSorted((a, b) => rank(a) - rank(b));
}

function arrangeLanes() {
  if (!state.signal) return;
  let all = [];
  for (const { index, shown, overlaid } of arrangement()) {
    if (shown && overlaid && all.length) all.at(-1).push(index);
    else if (shown) all.push([index]);
  }
  const room = Math.max(1, Math.floor((element("lanes").clientHeight - topMargin()) / LOWEST_LANE));
  const isRanked = all.length > room && ranked.length > 0 && isInFileOrder();
  if (isRanked) all = byRank(all);
  const first = clamp(lanes.first, 0, Math.max(0, all.length - room));
  const arranged = { all, shown: all.slice(first, first + room), first, isRanked };
  const changed = JSON.stringify(arranged) !== JSON.stringify(lanes);
  Object.assign(lanes, arranged);
  if (changed) emit("lanes");
}

on("recording", () => {
  Object.assign(lanes, { all: [], shown: [], first: 0 });
  ranked = [];
});
on("settings look channels", arrangeLanes);
on("reveal", revealChannel);
