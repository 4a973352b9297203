// Checking a sample: review keeps to its stretches, and goes from one recording to the next.
import { on, onPause, oneAtATime } from "../model/events.mjs";
import { flush } from "../model/outbox.mjs";
import { list } from "../model/queue.mjs";
import { lengthOf, median } from "../model/regions.mjs";
import { current, select, state, studyRoute, update } from "../model/state.mjs";
import { closeDialogs, openDialog, toast } from "../page/dialogs.mjs";
import { create, element, goTo, write } from "../page/page.mjs";
import { goOn } from "../review/stepping.mjs";
import { getNews, ignoreServerError, post } from "../server/server.mjs";
import { sync } from "../server/sync.mjs";
import { setView } from "../signal/viewport.mjs";

const CHECKING = "checking-1"; // the study whose sample this window is checking
const STRETCHES_IN_VIEW = 3;
const MOST_UNFOLDED = 4; // estimates; of more, only that of all labels together is
const USUAL_SIZE = 100;
const LARGEST_SHARE = 0.25; // of the proposals, in a small study
const OUTDATED = "Outdated: the proposals have changed since this sample. Draw a new one.";

const size = create("input", { id: "sample-size", type: "number", min: 1 });
let isArriving = false; // in a recording with nothing to check, which stays open until A is pressed
let more = 0; // proposals that would make the last estimate as exact as it should be

const isChecking = () => state.study?.sampling && sessionStorage.getItem(CHECKING) === state.study.id;

const ask = () =>
  getNews(studyRoute("sample"), { recording: state.recording, window: state.window });

const complaining =
  (act) =>
  (...values) =>
    act(...values).catch((error) => {
      ignoreServerError(error);
      toast(error.message, { problem: true });
    });

function showResults(results) {
  const line = ({ label, sentences }, place, all) => {
    const open = !place || all.length <= MOST_UNFOLDED;
    return create("details", { open }, create("summary", {}, label), sentences.join(" "));
  };
  element("sample-results").replaceChildren(
    ...(results?.isOutdated ? [create("p", { className: "warning" }, OUTDATED)] : []),
    ...(results ? [create("p", {}, results.checked), ...results.estimates.map(line)] : []),
  );
}

export async function openSample() {
  await flush();
  const asked = [ask(), getNews(studyRoute("estimates")), getNews("left", { study: state.study.id })];
  const [sample, { results }, { proposals }] = await Promise.all(asked);
  // It is only the default, so a number that was typed stays.
  size.defaultValue = Math.min(USUAL_SIZE, Math.ceil(LARGEST_SHARE * proposals) || 1);
  const { isOpen, finished, left } = sample;
  showResults(isOpen ? null : results);
  if (isOpen) element("sample-results").append(`${finished} of ${finished + left} stretches are checked.`);
  more = !isOpen && results && !results.isOutdated ? results.more : 0;
  element("sample-purpose").hidden = !isOpen && Boolean(results);
  element("sample-size-field").hidden = isOpen;
  element("end-sample").hidden = !isOpen;
  element("extend-sample").hidden = !more;
  write(element("extend-sample"), `Check ${more.toLocaleString("en")} more`);
  write(element("start-sample"), isOpen ? "Go on" : results ? "Draw a new sample" : "Start");
  // Enter accepts a region too, and one press too many must not replace the estimates.
  const isCurrent = !isOpen && Boolean(results) && !results.isOutdated;
  element("start-sample").classList.toggle("primary", !isCurrent);
  element("close-sample").classList.toggle("primary", isCurrent);
  element("close-sample").hidden = !isCurrent;
  if (!element("sample-dialog").open) openDialog("sample-dialog");
}

async function start(isMore) {
  if (!(await ask()).isOpen) {
    const proposals = isMore ? more : size.valueAsNumber;
    if (!(Number.isInteger(proposals) && proposals > 0)) {
      return toast("Give a whole number of proposals.", { problem: true });
    }
    await post(studyRoute("sample"), { proposals, extends: isMore });
  }
  sessionStorage.setItem(CHECKING, state.study.id);
  closeDialogs();
  await sync();
  await follow();
  if (!state.sampled || !current()) await moveOn();
}

async function end() {
  const { id } = state.study;
  await post(studyRoute("sample/end"));
  sessionStorage.removeItem(CHECKING);
  await openSample();
  goTo({ study: id });
}

/** To the next recording that has a stretch left, or else to the results. */
const moveOn = oneAtATime(async () => {
  const { recording } = state;
  await flush();
  if (state.unsent) return toast("The sample goes on once your edits are saved.", { problem: true });
  const { isOpen, next, left } = await ask();
  if (recording !== state.recording || !isOpen) return;
  if (next) goTo(next);
  else if (!left) await end();
});

/** Keeps the count up to date, and on arriving in a recording goes to its first stretch. */
const follow = oneAtATime(async () => {
  const { signal } = state;
  const sample = signal && isChecking() ? await ask() : {};
  if (signal !== state.signal) return;
  element("sample-bar").hidden = !(signal && state.study?.sampling);
  element("pause-sample").hidden = !sample.isOpen;
  const { finished, left } = sample;
  const counts = `Sample: ${finished} of ${finished + left} stretches`;
  write(element("sample-count"), sample.isOpen ? counts : "A sample is being checked");
  if (Boolean(sample.isOpen) === Boolean(state.sampled)) return;
  const sampled = sample.stretches?.map(([from, to]) => ({ start: from, end: to })) ?? null;
  update({ sampled, regions: [...state.regions] }, "regions");
  if (!sampled) return select(null);
  list("instances");
  select(null);
  if (sampled.length) setView(0, STRETCHES_IN_VIEW * median(sampled.map(lengthOf)));
  isArriving = true;
  goOn();
  isArriving = false;
});

let wasSampling = false;

on("status", () => {
  const isSampling = Boolean(state.signal && state.study?.sampling);
  if (isSampling !== wasSampling) follow().catch(ignoreServerError);
  wasSampling = isSampling;
});
on("recording", () => {
  wasSampling = false;
  element("sample-bar").hidden = true;
});
onPause("library saving", 300, () => state.sampled && follow().catch(ignoreServerError));
on("exhausted", () => {
  if (!state.sampled || isArriving) return;
  select(null);
  complaining(moveOn)();
});
on("selection recording", () =>
  element("sample-bar").toggleAttribute("data-stop", Boolean(state.sampled && current())),
);

element("sample-size-field").append(size);
const CLICKS = {
  "start-sample": () => start(false),
  "extend-sample": () => start(true),
  "end-sample": end,
  "sample-count": openSample,
  "pause-sample": () => {
    sessionStorage.removeItem(CHECKING);
    return follow();
  },
};
for (const [id, act] of Object.entries(CLICKS)) element(id).addEventListener("click", complaining(act));
