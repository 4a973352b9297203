// Modal windows, and the messages that show for a moment.
import { create, element, publish } from "./page.mjs";

const toasts = element("toasts");

const line = toasts.parentElement;

/** Outside a modal window they could not be clicked. Otherwise they stay in their line. */
function raiseToasts() {
  const dialog = document.querySelector("dialog[open]");
  toasts.popover = null;
  if (toasts.parentElement !== (dialog ?? line)) (dialog ?? line).append(toasts);
  if (!dialog) return;
  toasts.popover = "manual";
  toasts.showPopover();
}

document.addEventListener("close", raiseToasts, { capture: true });

export function openDialog(id) {
  publish(`${id}-opened`, Date.now());
  document.querySelector(`dialog.beside[open]:not(#${id})`)?.close();
  element(id)[element(id).matches(".beside") ? "show" : "showModal"]();
  raiseToasts();
  element(id).querySelector("input[type=text], .dialog-foot .primary")?.focus();
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  raiseToasts();
}

/** Shows `content` until it is removed. It replaces an earlier message on the same `topic`. */
export function announce(topic, className, ...content) {
  [...toasts.children].find((other) => other.dataset.topic === topic)?.remove();
  const message = create("div", { className: `toast ${className}` }, ...content);
  message.dataset.topic = topic;
  toasts.append(message);
  raiseToasts();
  return message;
}

export function toast(text, { problem = false, topic = text, action = null } = {}) {
  const message = announce(topic, problem ? "problem" : "plain", text, action ?? "");
  message.addEventListener("click", () => message.remove());
  setTimeout(() => message.remove(), (problem || action ? 6000 : 2500) + 50 * text.length);
}

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-opens]");
  if (opener) openDialog(opener.dataset.opens);
  if (target.closest("[data-closes]")) closeDialogs();
});

// A press on the backdrop has the window itself as its target.
document.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof HTMLDialogElement) target.close();
});
