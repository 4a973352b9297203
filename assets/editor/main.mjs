// The editor's entry point. `call_script` in layouts/context.py calls its handlers.
import "./media/aligning.mjs";
import "./measuring/strip.mjs";
import "./page/dialogs.mjs";
import "./pattern/evidence.mjs";
import "./signal/gestures.mjs";
import "./signal/ghost.mjs";
import "./pattern/instances.mjs";
import "./page/keys.mjs";
import "./signal/lanes.mjs";
import "./review/listing.mjs";
import "./page/library.mjs";
import "./signal/overlay.mjs";
import "./signal/strips.mjs";
import "./signal/overview.mjs";
import "./page/place.mjs";
import "./page/roles.mjs";
import "./signal/ruler.mjs";
import "./server/saving.mjs";
import "./pattern/sonograms.mjs";
import "./media/sound.mjs";
import "./page/splitters.mjs";
import "./page/status.mjs";
import "./study/author.mjs";
import "./study/table.mjs";
import "./review/table.mjs";
import "./review/fields.mjs";
import { fillKind, saveKind } from "./page/label-kind.mjs";
import { acceptAbove, previewAccepting, shiftAll } from "./review/bulk.mjs";
import { previewChannels } from "./signal/channels.mjs";
import { closeDialogs, toast } from "./page/dialogs.mjs";
import { chooseExport } from "./files/download.mjs";
import { goTo } from "./page/page.mjs";
import { chooseLabel, state } from "./model/state.mjs";
import { show } from "./review/stepping.mjs";
import { openRecording, sync } from "./server/sync.mjs";
import { chooseImport } from "./files/upload.mjs";

export const handlers = {
  async open(id, screen) {
    const study = screen.includes("shows-study") ? location.pathname.split("/")[2] : null;
    await openRecording(screen.includes("shows-editor") ? id : null, study);
  },

  async notice(notice) {
    if (!notice.keepDialog) closeDialogs();
    if (notice.message) toast(notice.message, { problem: notice.problem });
    if (notice.goTo === "") openRecording(null); // deleted: nothing more may be asked of it
    if (notice.goTo !== null) goTo(notice.goTo);
    await sync();
    if (notice.label !== null) {
      chooseLabel(notice.label);
      document.activeElement.blur(); // so that the next digit is a key, and not part of a name
    }
  },

  pickInstance: (click) => show(state.byId.get(click?.points[0].customdata)),
  fillKind,
  saveKind,
  chooseExport,
  chooseImport,
  previewAccepting,
  previewChannels,
  acceptAll: () => acceptAbove("0"),
  acceptAbove: (_clicks, least) => acceptAbove(least),
  shiftAll: (_clicks, edges, amount) => shiftAll(edges, amount),
};
