// The window that sums up each label's measurements, for the recording and for its study.
import { saveAs } from "../files/download.mjs";
import { remark, table } from "../files/preview.mjs";
import { flush } from "../model/outbox.mjs";
import { labelOf, state, studyRoute } from "../model/state.mjs";
import { openDialog, toast } from "../page/dialogs.mjs";
import { create, element } from "../page/page.mjs";
import { address, getJson, ignoreServerError } from "../server/server.mjs";
import { measuredChannels } from "./choosing.mjs";
import { spreadText, valueText } from "./measured.mjs";

const STUDY = "(all)";
const RATES = { per_minute: "Per minute", per_1000_samples: "Per 1,000 samples" };

/** A Summary of extract_engine/measuring/summary.py, as texts by their titles. */
function lines({ size, rates, share, spreads }) {
  return new Map([
    ["Count", size.toLocaleString("en")],
    ...Object.entries(rates).map(([key, rate]) => [RATES[key], valueText(rate)]),
    ...(share ? [["Share of the time", `${(100 * share).toFixed(1)}%`]] : []),
    ...spreads.map((own) => [own.title, spreadText(own, own.unit)]),
  ]);
}

function section([label, rows], place) {
  const shown = rows.filter(({ recording }) => [state.name, STUDY].includes(recording));
  const columns = shown.map(lines);
  const titles = new Set(columns.flatMap((own) => [...own.keys()]));
  const heads = shown.map(({ recording }) =>
    recording === STUDY ? "The study" : "This recording",
  );
  const cells = [...titles].map((title) => [title, ...columns.map((own) => own.get(title) ?? "")]);
  const content = [create("summary", {}, label), table(["Mean ± SD", ...heads], cells)];
  return create("details", { open: place === 0 }, ...content);
}

async function open() {
  const [tables, remarks] = [element("summary-tables"), element("summary-remarks")];
  tables.replaceChildren("Measuring…");
  remarks.replaceChildren();
  openDialog("summary-dialog");
  await flush();
  const reply = await getJson(studyRoute("summary"), { channel: measuredChannels() });
  const order = [labelOf(state.label), ...state.labels].map((label) => label.name);
  const rank = ([name]) => order.indexOf(name);
  const labels = [...Map.groupBy(reply.rows, (row) => row.label)].sort((a, b) => rank(a) - rank(b));
  tables.replaceChildren(
    ...(labels.length ? labels.map(section) : ["There are no instances yet."]),
  );
  remarks.replaceChildren(...reply.remarks.map((text) => remark(text, "doubt")));
}

function save() {
  const what = { format: "summary", selection: "kept", measure: 1, channel: measuredChannels() };
  return saveAs(address("export", { ...what, study: state.study.id }));
}

function tell(error) {
  ignoreServerError(error);
  toast(error.message, { problem: true });
}

element("open-summary").addEventListener("click", () => open().catch(tell));
element("save-summary").addEventListener("click", () => save().catch(tell));
