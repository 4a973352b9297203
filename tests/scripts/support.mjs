// The editor's model with no page: a recording, a browser's storage and a server, all in memory.
import { flush, openOutbox, takeSaved } from "../../assets/editor/model/outbox.mjs";
import { fromServer } from "../../assets/editor/model/regions.mjs";
import { reset, state, update } from "../../assets/editor/model/state.mjs";

// Node.js has it from version 21 on.
Map.groupBy ??= (items, keyOf) => {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
};

export const region = (id, start, end, fields = {}) =>
  fromServer({ id, label: 1, start, end, ...fields });

export const proposal = (id, start, end, confidence = 0.9) =>
  region(id, start, end, { verdict: "proposed", confidence });

export const bounds = (regions) => regions.map(({ start, end }) => [start, end]);

export const ids = (items) => items.map(({ id }) => id).join(" ");

export function newStorage(entries = {}) {
  const items = new Map(Object.entries(entries));
  return {
    get length() {
      return items.size;
    },
    key: (place) => [...items.keys()][place],
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => items.set(key, text),
    removeItem: (key) => items.delete(key),
  };
}

/** What the server has now, as after an update. */
export const serve = (...regions) =>
  takeSaved({ regions: new Map(regions.map((own) => [own.id, own])) }, { holds: true });

export const DOWN = async () => ({ problem: "The server cannot be reached." });

/** Until a test says otherwise, the server is down, so every edit waits and shows. */
export async function open(regions, { storage = newStorage(), deliver = DOWN } = {}) {
  await flush();
  reset("walk");
  openOutbox(storage, deliver);
  const order = { key: "start", descending: false, chosen: false };
  const labels = [1, 2].map((id) => ({ id, name: `label ${id}` }));
  update({ signal: { samples: 1000 }, revision: 7, name: "walk.csv", labels, label: 1, order });
  takeSaved({ settings: { labels: {}, auto_update: true }, video: null });
  serve(...regions);
  return state;
}
