// The line above the signal that tells doubts about the reading, or offers an earlier file's.
import { on } from "../model/events.mjs";
import { element, write } from "../page/page.mjs";
import { note, noted, offerFor, offerText, readAgain } from "./reading.mjs";
import { state } from "../model/state.mjs";

let offer = null;

function unnoted() {
  const seen = noted(state.recording);
  const all = [...(offer ? [offerText(offer)] : []), ...(state.signal?.warnings ?? [])];
  return all.filter((text) => !seen.includes(text));
}

function show() {
  const texts = unnoted();
  const more = texts.length > 1 ? ` (And ${texts.length - 1} more.)` : "";
  write(element("reading-notice-text"), (texts[0] ?? "") + more);
  element("reading-notice-text").title = texts.join("\n");
  element("read-alike").hidden = !offer || texts[0] !== offerText(offer);
  element("reading-notice").hidden = !texts.length;
}

on("recording", async () => {
  const { signal, recording } = state;
  offer = null;
  show();
  const found = signal && (await offerFor(recording));
  if (!found || signal !== state.signal) return;
  offer = found;
  show();
});

element("read-alike").addEventListener("click", ({ currentTarget }) =>
  readAgain(state.recording, offer.options, currentTarget),
);
element("dismiss-notice").addEventListener("click", () => {
  note(state.recording, unnoted());
  show();
});
