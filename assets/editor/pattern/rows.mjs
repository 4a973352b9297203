// The pattern's rows, each under its channel and that channel's share of the evidence.
import { channelNames } from "../signal/channels.mjs";
import { create } from "../page/page.mjs";
import { state } from "../model/state.mjs";

const FEWEST_CHANNELS = 4; // the strongest are listed even if no row is theirs

const percent = (share) => `${Math.max(1, Math.round(100 * share))}%`;

function rowButton({ name, channel, share, shape }, heading) {
  const canvas = (className) => create("canvas", { className, ariaHidden: true });
  const ending = [" of ", " in "].map((word) => word + heading).find((own) => name.endsWith(own));
  const button = create(
    "button",
    { className: "trait", title: `${name}: ${percent(share)} of the evidence`, ariaLabel: name },
    ...(shape.length ? [canvas("shape")] : []),
    create("span", { className: "name" }, ending ? name.slice(0, -ending.length) : name),
    canvas("course"),
  );
  button.setAttribute("aria-describedby", "pattern-remark");
  if (channel !== null) button.dataset.channel = channel;
  return button;
}

function channelButton(channel, name, share, largest) {
  const bar = create("span", { className: "bar" });
  bar.style.width = `${(100 * share) / largest}%`;
  const button = create(
    "button",
    { className: "share", title: `${name} has ${percent(share)} of the evidence. Click to show it.` },
    create("span", { className: "name" }, name),
    create("span", {}, bar),
    create("span", {}, percent(share)),
  );
  button.dataset.channel = channel;
  return button;
}

/** `buttons` has one for each of the picture's rows, and `listed` is what the panel shows. */
export function rowsOf({ rows, ranked, shares }) {
  const names = channelNames();
  const isGrouped = ranked.length > 1 && !state.signal.audio;
  const heading = (channel) => (channel === null ? "all channels" : names[channel]);
  const buttons = rows.map((row) => rowButton(row, isGrouped ? heading(row.channel) : null));
  if (!isGrouped) return { buttons, listed: buttons };
  const of = (channel) => buttons.filter((_, place) => rows[place].channel === channel);
  const listed = ranked.flatMap((channel, place) =>
    of(channel).length || place < FEWEST_CHANNELS
      ? [channelButton(channel, heading(channel), shares[place], shares[0]), ...of(channel)]
      : [],
  );
  if (of(null).length) listed.push(create("p", { className: "together" }, "All channels"));
  return { buttons, listed: [...listed, ...of(null)] };
}
