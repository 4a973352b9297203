// The page that Dash renders: its elements, its stores and its address.

export const element = (id) => document.getElementById(id);

/** A new element. Strings among `children` stay text. */
export function create(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const actionButton = (text, onclick) =>
  create("button", { className: "button small", onclick }, text);

export const numberField = (id, title) =>
  create("input", { id, title, ariaLabel: title, type: "number", step: "any", className: "number" });

/** Sets an element's text, sparing the browser a layout when it is the same. */
export function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

const published = new Map();

/** Writes to a dcc.Store, and so runs its callbacks, unless it already holds the same. */
export function publish(store, data) {
  const text = JSON.stringify(data);
  if (published.get(store) === text) return;
  published.set(store, text);
  window.dash_clientside.set_props(store, { data });
}

/** Shows a recording, a { study }, or the first screen for "". */
export function goTo(place) {
  const path = place.study ? `/studies/${place.study}` : place ? `/recordings/${place}` : "/";
  if (path === location.pathname) return publish("visit", Date.now());
  history.pushState({}, "", path);
  dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
}

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
