// Draws the weak labels and a second opinion, each in its strip.
import { emptyWeakLabels, isMark, isSecond, isWeak } from "../model/regions.mjs";
import { labelOf, state } from "../model/state.mjs";
import { element } from "../page/page.mjs";
import { colour, faded, inkOn, painter } from "./canvas.mjs";
import { EVENTS, box, stroke, visible } from "./overlay.mjs";

painter(element("second"), EVENTS, (context, canvasWidth, height) => {
  for (const region of visible(isSecond)) {
    const { left, width, hex } = box(region, canvasWidth);
    const { name } = labelOf(region.label);
    context.fillStyle = hex;
    context.fillRect(left, 3, Math.max(1, width - 1), height - 6);
    context.fillStyle = inkOn(hex);
    if (context.measureText(name).width < width - 8) context.fillText(name, left + 4, height / 2);
  }
});

/** A span is a bracket and a mark is a wedge. One with no instance in it is flagged. */
function drawWeak(context, region, { left, width, hex }, height) {
  const isEmpty = emptyWeakLabels().has(region) && state.progress === null;
  const isSelected = region.id === state.selectedId;
  const ink = isSelected ? colour("text") : isEmpty ? colour("danger") : hex;
  stroke(context, ink, 2, [], () => {
    if (isMark(region)) {
      for (const [x, y] of [
        [-4, 5],
        [4, 5],
        [0, height - 4],
      ])
        context.lineTo(left + x, y);
      context.closePath();
    } else {
      for (const [x, y] of [
        [1, height],
        [1, 4],
        [width - 1, 4],
        [width - 1, height],
      ]) {
        context.lineTo(left + x, y);
      }
    }
  });
  context.fillStyle = faded(hex, isMark(region) && !isEmpty ? 1 : 0.15);
  context.fill();
  const count = region.expected ? ` × ${region.expected}` : "";
  const text = isEmpty ? "! nothing found" : labelOf(region.label).name + count;
  const fits = context.measureText(text).width < width - 12;
  context.fillStyle = colour(isEmpty ? "danger" : "text");
  if (fits || isEmpty) context.fillText(fits ? text : "!", Math.max(left, 0) + 7, height / 2 + 3);
}

painter(element("weak"), `${EVENTS} status`, (context, width, height) => {
  for (const region of visible(isWeak)) drawWeak(context, region, box(region, width), height);
  if (state.regions.some(isWeak) || state.draft.size) return;
  context.fillStyle = colour("muted");
  context.fillText(
    "Optional: drag over stretches to search only there, or click within each instance",
    8,
    12,
  );
});
