// Drawing on the canvases of the time axis, and dragging on them.
import { on, onFrame } from "../model/events.mjs";
import { state } from "../model/state.mjs";

const FONT = "11px system-ui, sans-serif";
const DRAG_PIXELS = 3; // a shakier click is still a click
const colours = new Map();

/** A custom property of the style sheet. */
export function colour(name) {
  if (!colours.has(name)) {
    colours.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
  }
  return colours.get(name);
}

on("look", () => colours.clear());

/** A six-digit hex colour with an opacity from 0 to 1. */
export function faded(hex, opacity) {
  const alpha = Math.round(opacity * 255).toString(16);
  return hex + alpha.padStart(2, "0");
}

const partsOf = (hex) => [1, 3, 5].map((place) => parseInt(hex.slice(place, place + 2), 16));

/** Black or white, whichever reads better on the colour. */
export function inkOn(hex) {
  const [red, green, blue] = partsOf(hex);
  return 0.3 * red + 0.59 * green + 0.11 * blue > 135 ? "#000000" : "#ffffff";
}

/**
 * Calls `draw(context, width, height)` on the cleared canvas after any of the events. A layer
 * that is mostly blank says when it `isNeeded`, since even a blank one slows every frame.
 */
export function painter(canvas, events, draw, isNeeded = () => true) {
  onFrame(`${events} recording look`, () => {
    const isIdle = !isNeeded();
    if (isIdle && canvas.style.visibility) return;
    canvas.style.visibility = isIdle ? "hidden" : "";
    const { clientWidth: width, clientHeight: height } = canvas;
    const size = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
    if (size[0] !== canvas.width || size[1] !== canvas.height) [canvas.width, canvas.height] = size;
    const context = canvas.getContext("2d");
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = FONT;
    context.textBaseline = "middle";
    if (state.signal && width && height && !isIdle) draw(context, width, height);
  });
}

/** Rows × columns of bytes as an image: one colour, as opaque as each byte is large. */
export function tinted(bytes, columns, hex) {
  const image = new ImageData(columns, bytes.length / columns);
  const [red, green, blue] = partsOf(hex);
  const pixels = new Uint32Array(image.data.buffer);
  const rgb = red | (green << 8) | (blue << 16);
  for (let i = 0; i < bytes.length; i++) pixels[i] = rgb | (bytes[i] << 24);
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/**
 * Follows a press. `begin(event)` returns what to do on `move` and `finish` of a drag, on
 * `cancel` by Escape, and on a plain `click`; each may be left out. An `upright` drag may
 * also go straight up or down.
 */
export function draggable(canvas, begin) {
  canvas.addEventListener("pointerdown", (press) => {
    if (!state.signal || press.button > 1) return;
    const gesture = begin(press);
    const ended = new AbortController();
    const listen = (target, name, listener) =>
      target.addEventListener(name, listener, { signal: ended.signal, capture: true });
    const end = (outcome, event) => {
      ended.abort();
      gesture[outcome]?.(event);
    };
    let moved = false;
    canvas.setPointerCapture(press.pointerId);
    listen(canvas, "pointermove", (event) => {
      moved ||= Math.abs(event.clientX - press.clientX) >= DRAG_PIXELS;
      moved ||= gesture.upright && Math.abs(event.clientY - press.clientY) >= DRAG_PIXELS;
      if (moved) gesture.move?.(event);
    });
    listen(canvas, "pointerup", (event) => end(moved ? "finish" : "click", event));
    listen(canvas, "pointercancel", () => end("cancel"));
    listen(window, "keydown", (event) => {
      event.stopPropagation();
      if (event.key === "Escape") end("cancel");
    });
  });
}
