// "Next": the recording of the study that most needs a person.
import { on } from "../model/events.mjs";
import { flush } from "../model/outbox.mjs";
import { chooseLabel, state, studyRoute } from "../model/state.mjs";
import { toast } from "../page/dialogs.mjs";
import { counted, goTo } from "../page/page.mjs";
import { post } from "../server/server.mjs";

const MOST_VISITED = 500;
let visited = []; // so that one which is left unfinished does not come straight back
let arriving = null;

export const hasOthers = () => state.study?.recordings > (state.recording ? 1 : 0);

export async function openNext() {
  await flush();
  const { window, author, recording } = state;
  const next = await post(studyRoute("next"), { window, author, recording, visited });
  if (recording !== state.recording) return;
  if (!next.id) {
    const theirs = `Nothing is left for you. Others have ${counted(next.others, "recording")} to do.`;
    toast(next.others ? theirs : "No other recording has anything left to review.");
    return goTo({ study: state.study.id });
  }
  visited = [...visited.filter((id) => id !== next.id), next.id].slice(-MOST_VISITED);
  arriving = next;
  goTo(next.id);
}

function arrive() {
  if (arriving?.id !== state.recording) return;
  chooseLabel(arriving.label);
  toast(arriving.reason, { topic: "next" });
  arriving = null;
}

// After the recording's own place has been restored.
on("loaded", () => queueMicrotask(arrive));
