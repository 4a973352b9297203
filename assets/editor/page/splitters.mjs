// The borders that resize the side panels and the table. Their sizes stay in this browser.
import { element } from "./page.mjs";
import { clamp } from "../model/regions.mjs";

const PREFIX = "size-1:"; // the number is the version of what is stored
const KEY_PIXELS = 16;
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

// `grows` is the direction in which a border moves to enlarge its panel.
const PANELS = {
  left: { selector: ".side.left", upright: true, grows: 1, least: 180, most: 480 },
  right: { selector: ".side.right", upright: true, grows: -1, least: 160, most: 640 },
  table: { selector: ".review", upright: false, grows: -1, least: 40, most: 640 },
};

function attach(name, { selector, upright, grows, least, most }) {
  const [border, panel] = [element(`${name}-splitter`), document.querySelector(selector)];
  const size = () => (upright ? panel.offsetWidth : panel.offsetHeight);
  const along = (event) => (upright ? event.clientX : event.clientY);
  const apply = () => {
    const pixels = localStorage.getItem(PREFIX + name);
    document.body.style.setProperty(`--${name}-size`, pixels && `${pixels}px`);
  };
  const resize = (pixels) => {
    localStorage.setItem(PREFIX + name, Math.round(clamp(pixels, least, most)));
    apply();
  };
  border.addEventListener("pointerdown", (press) => {
    const from = size();
    press.preventDefault();
    border.setPointerCapture(press.pointerId);
    border.onpointermove = (event) => resize(from + grows * (along(event) - along(press)));
  });
  border.addEventListener("lostpointercapture", () => (border.onpointermove = null));
  border.addEventListener("keydown", ({ key }) => {
    if (key in ARROWS) resize(size() + grows * ARROWS[key] * KEY_PIXELS);
  });
  border.addEventListener("dblclick", () => {
    localStorage.removeItem(PREFIX + name);
    apply();
  });
  Object.assign(border, { ariaValueMin: least, ariaValueMax: most });
  new ResizeObserver(() => (border.ariaValueNow = size())).observe(panel);
  apply();
}

for (const [name, panel] of Object.entries(PANELS)) attach(name, panel);
