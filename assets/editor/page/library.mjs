// The list of recordings, which layouts/library.py fills.
import { element, goTo } from "./page.mjs";

const list = element("recording-list");

document.addEventListener("click", (event) => {
  const link = event.target.closest(":is(#recording-list, #study-table) a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  const [, kind, id] = link.pathname.split("/");
  goTo(kind === "studies" ? { study: id } : id);
});

// Brings the open recording into sight in the list, once each time another is opened.
let listed = null;
new MutationObserver(() => {
  const current = list.querySelector(".current");
  if (current && current.href !== listed) current.scrollIntoView({ block: "nearest" });
  listed = current?.href ?? listed;
}).observe(list, { subtree: true, childList: true, attributes: true });

// The panels below it fill a moment later, and take some of its height.
new ResizeObserver(() => {
  list.querySelector(".current")?.scrollIntoView({ block: "nearest" });
}).observe(list.parentElement);
