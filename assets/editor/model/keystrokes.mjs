// A key press by the name that the list of keys gives it, on any keyboard layout.

const NAMES = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", " ": "Space" };
// Where a Cyrillic layout has letters, without Shift and with it.
const SIGNS = { Comma: ",<", Period: ".>", BracketLeft: "[{", BracketRight: "]}" };

/** In another script, a key counts as the Latin letter that is in its place. */
function latin({ key, code = "", shiftKey }) {
  const isGreekQ = code === "KeyQ" && ";:".includes(key);
  const isOtherScript = /^[^\p{ASCII}\p{Script=Latin}]$/u.test(key);
  if (!isOtherScript && !isGreekQ) return key;
  return /^Key(.)$/.exec(code)?.[1] ?? SIGNS[code]?.[Number(shiftKey)] ?? key;
}

/** The names that the press may have, the most exact first. None if it is the browser's own. */
export function namesOf(event) {
  // Some keyboards need AltGr or Option for a bracket. With anything else, Alt is the browser's.
  if (event.altKey) return /^[[\]<>]$/.test(event.key) ? [event.key] : [];
  const typed = latin(event);
  const key = NAMES[typed] ?? (typed.length === 1 ? typed.toUpperCase() : typed);
  const shift = event.shiftKey ? "Shift+" : "";
  if (event.ctrlKey || event.metaKey) return [`Ctrl+${shift}${key}`];
  return [...new Set([shift + key, key])];
}

/** Of the keys 1 to 9: its place from 0, and whether it gave the key's other sign. */
export function digitOf({ key, code = "", ctrlKey, metaKey, altKey }) {
  const digit = /^[1-9]$/.exec(key)?.[0] ?? /^Digit([1-9])$/.exec(code)?.[1];
  if (!digit || ctrlKey || metaKey || altKey) return null;
  return { place: Number(digit) - 1, isShifted: digit !== key };
}
