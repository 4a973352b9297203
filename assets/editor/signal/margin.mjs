// The rows above the lanes, in which the overlay draws its captions.
import { emit } from "../model/events.mjs";
import { create, element } from "../page/page.mjs";

export const CAP = 18; // pixels in a row
const pager = element("channel-pager");
let rows = [""];

/** The pixels above the first lane. */
export const topMargin = () => CAP * rows.length;

/** `names` go in the gutter, from the top. One must be "": that row holds the lanes' pager. */
export function setCaptionRows(names) {
  if (JSON.stringify(names) === JSON.stringify(rows)) return;
  rows = names;
  const caption = (name) => create("span", { className: "name", title: name }, name);
  const cells = names.map(caption);
  cells[names.indexOf("")] = create("div", {}, pager);
  element("caption-rows").replaceChildren(...cells);
  element("stage").style.setProperty("--margin", `${topMargin()}px`);
  emit("look");
}
