// Dash wraps its radio buttons and check boxes in list box roles, which hide them from screen
// readers. The inputs have the right roles of their own.

function dropListRoles() {
  const lists = ":is(.dash-radioitems, .dash-checklist)";
  for (const part of document.querySelectorAll(`${lists}[role], ${lists} > [aria-selected]`)) {
    part.removeAttribute("role");
    part.removeAttribute("aria-selected");
  }
}

for (const list of document.querySelectorAll(".side.left, dialog")) {
  const changes = { subtree: true, childList: true, attributeFilter: ["aria-selected"] };
  new MutationObserver(dropListRoles).observe(list, changes);
}
dropListRoles();
