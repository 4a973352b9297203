// Edits that an earlier release left waiting in this browser.
import { fromServer, isStretch, newId } from "./regions.mjs";

function fromStatus(old) {
  if (!old) return null;
  const { status, drawn, ...rest } = old;
  const kind = ["weak", "reviewed"].includes(status) ? status : "instance";
  const verdict = ["proposed", "spare", "rejected"].includes(status) ? status : "accepted";
  const own = drawn ? "drawn" : kind === "instance" ? "engine" : "file";
  return fromServer({ ...rest, kind, verdict, source: status === "second" ? "second" : own });
}

/** A reviewed stretch used to grow in place. It is now marked anew, so that it cannot clash. */
function asMarked([before, after]) {
  const grows = before && after && after.start <= before.start && before.end <= after.end;
  return grows && isStretch(after) ? [null, { ...after, id: newId() }] : [before, after];
}

export function fromRelease2(edit, window) {
  const changes = edit.changes.map((change) => change.map(fromStatus));
  const marked = changes.map(asMarked);
  const isMarking = marked.some(([before, after]) => !before && isStretch(after));
  // Those that it swallowed may stay.
  const kept = marked.filter(([before, after]) => after || !isMarking || !isStretch(before));
  return { name: edit.action, ...edit, window, author: "", changes: kept };
}
