// The choice of channels whose minimum, maximum, mean and RMS are measured.
import { onFrame } from "../model/events.mjs";
import { state } from "../model/state.mjs";
import { actionButton, create } from "../page/page.mjs";
import { channelNames } from "../signal/channels.mjs";
import { chooseMeasuring, chosenChannels } from "./measured.mjs";

const offered = () => channelNames().filter((_, index) => !state.signal.categories[index]);

/** Those that were chosen in another study do not count here. */
export const measuredChannels = () =>
  chosenChannels().filter((name) => !state.signal || offered().includes(name));

function removal(name) {
  const without = () => chosenChannels().filter((own) => own !== name);
  const button = actionButton(`${name} ×`, () => chooseMeasuring({ channels: without() }));
  return Object.assign(button, {
    ariaLabel: `Stop measuring ${name}`,
    title: `Stop measuring ${name}`,
  });
}

function addition(names) {
  const title = "Measure a channel's minimum, maximum, mean and RMS";
  const options = [new Option("Add a channel…", ""), ...names.map((own) => new Option(own, own))];
  const select = create("select", { title, ariaLabel: title, hidden: !names.length }, ...options);
  select.onchange = () => chooseMeasuring({ channels: [...chosenChannels(), select.value] });
  return select;
}

/** Keeps `holder` filled with the chosen channels, and a list to add one from. */
export function offerChannels(holder) {
  let shown = "";
  onFrame("measured recording settings", () => {
    const chosen = measuredChannels();
    const others = state.signal ? offered().filter((name) => !chosen.includes(name)) : [];
    if (shown === (shown = JSON.stringify([chosen, others]))) return;
    const hadFocus = holder.contains(document.activeElement);
    holder.replaceChildren(...chosen.map(removal), addition(others));
    if (hadFocus) holder.lastChild.focus();
  });
}
