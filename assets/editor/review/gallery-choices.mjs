// The gallery's drop-down lists, which offer what the chosen label has.
import { areAlike, parentOf } from "../model/kinds.mjs";
import { labelOf, state } from "../model/state.mjs";
import { create, element, write } from "../page/page.mjs";
import { rankedChannels } from "../pattern/evidence.mjs";
import { lanes } from "../signal/arranging.mjs";
import { channelNames } from "../signal/channels.mjs";
import { valueOptions } from "./fields.mjs";

const STRONGEST = 2; // channels in a plot

export const control = (name) => element(`gallery-${name}`);
const option = (value, text) => create("option", { value }, text);

export function plottedChannels() {
  const { value } = control("channel");
  const strongest = rankedChannels().length ? rankedChannels() : lanes.all.flat();
  const channels = value ? [Number(value)] : strongest.slice(0, STRONGEST);
  return channels.map((channel) => channelNames()[channel]);
}

export function offerChoices() {
  const channels = channelNames().map((name, index) => option(index, name));
  control("channel").replaceChildren(option("", "Strongest channels"), ...channels);
  control("channel").hidden = Boolean(state.signal.audio); // its tiles follow the spectrogram
  const labels = state.labels.flatMap(({ id, name }, place) =>
    areAlike(id, state.label) ? option(place, name) : [],
  );
  const values = () => valueOptions(state.label);
  const title = values().length ? "Relabel or set…" : "Relabel…";
  control("relabel").replaceChildren(option("", title), ...labels, ...values());
  const usual = [...control("filter").options].filter(({ value }) => !value.startsWith("["));
  for (const own of [...control("filter").options]) if (!usual.includes(own)) own.remove();
  control("filter").append(...values());
  const parts = state.labels.filter(({ id }) => parentOf(id) === state.label);
  const alignments = parts.map(({ id, name }) => option(id, `Aligned on ${name}`));
  control("align").replaceChildren(option("", "Each at its own length"), ...alignments);
  control("align").hidden = !parts.length;
  write(control("dialog-title"), `Gallery of “${labelOf(state.label).name}”`);
}
