// The line above the signal that tells doubts about the reading, or offers an earlier file's.
import { on } from "./events.mjs";
import { element, write } from "./page.mjs";
import { offerFor, offerText, readAgain } from "./reading.mjs";
import { state } from "./state.mjs";

const key = () => `checked ${state.signal.id}`;
let offer = null;

function show() {
  const [first = "", ...others] = state.signal?.warnings ?? [];
  const doubts = others.length ? `${first} (And ${others.length} more.)` : first;
  const text = [offer && offerText(offer), doubts].filter(Boolean).join(" ");
  write(element("reading-notice-text"), text);
  element("reading-notice-text").title = text;
  element("read-alike").hidden = !offer;
  element("reading-notice").hidden = !text || localStorage.getItem(key()) !== null;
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
  localStorage.setItem(key(), "yes");
  show();
});
