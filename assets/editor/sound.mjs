// For an audio file: its spectrogram above the channels, and playing a stretch.
import { colour, painter, tinted } from "./canvas.mjs";
import { emit, on, oneAtATime } from "./events.mjs";
import { element } from "./page.mjs";
import { address, getBytes, ignoreServerError, request } from "./server.mjs";
import { route, selected, state } from "./state.mjs";
import { pixelOf, view, wholeSamples } from "./viewport.mjs";

const MOST_COLUMNS = 1200;
const player = new Audio();
let spectrogram = null;

/** Plays the selected region or else the view, or stops what is playing. */
export async function play() {
  if (!player.paused) return player.pause();
  const { start, end } = selected() ?? wholeSamples();
  const { body } = await request(address(route("sound"), { start, end }), "blob");
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(body);
  await player.play();
}

const load = oneAtATime(async () => {
  const { signal } = state;
  if (!signal?.audio) return;
  const bounds = wholeSamples();
  const columns = Math.min(view.width, MOST_COLUMNS);
  const bytes = new Uint8Array(await getBytes(route("spectrogram"), { ...bounds, columns }));
  if (signal !== state.signal) return;
  spectrogram = { ...bounds, image: tinted(bytes, columns, colour("text")) };
  emit("sound");
});

painter(element("sound"), "view sound", (context, _width, height) => {
  if (!spectrogram) return;
  const [left, right] = [pixelOf(spectrogram.start), pixelOf(spectrogram.end)];
  context.drawImage(spectrogram.image, left, 0, right - left, height);
});

for (const name of ["play", "pause"]) {
  player.addEventListener(name, () =>
    element("do-play").setAttribute("aria-pressed", !player.paused),
  );
}
on("recording", () => {
  spectrogram = null;
  player.pause();
  element("page").toggleAttribute("data-audio", Boolean(state.signal?.audio));
});
on("view look", () => load().catch(ignoreServerError));
