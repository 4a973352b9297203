"""The gallery's window. assets/editor/review/gallery.mjs fills it."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, button, choice, dialog

SCOPES = {"one": "This recording", "all": "The whole study"}
FILTERS = {
    "all": "All instances",
    "proposed": "Unreviewed",
    "unsure": "Unsure",
    "noted": "With a note",
}
ORDERS = {
    "confidence": "Least confident first",
    "likeness": "Least like the seed first",
    "length": "Shortest first",
    "time": "In time order",
}
KEYS = {
    "Space": "Select; the arrows move, and with Shift select",
    "Ctrl+A": "Select this page; again, every page",
    "A": "Accept the selected, or else this page",
    "X": "Reject the selected",
    "1–9": "Give the selected that label",
    "Shift+1–9": "Give the selected that attribute",
    "PageDown": "Next page",
    "Enter": "Open in the editor",
}


def window() -> Component:
    choices = [
        choice("gallery-scope", "Recordings", SCOPES),
        choice("gallery-filter", "Which instances", FILTERS),
        choice("gallery-order", "Order", ORDERS),
        choice("gallery-channel", "Channels", {}),
        choice("gallery-align", "Alignment", {}),
        html.Span(className="spacer"),
        html.Small("Click to open. Tick, or Ctrl- or Shift-click, to select."),
    ]
    tiles = html.Div(
        id="gallery-tiles", role="group", tabIndex=-1, **attributes(aria_label="Instances")
    )
    return dialog(
        "gallery-dialog",
        "Gallery",
        [html.Div(choices, className="row"), tiles],
        [
            button("Previous", "gallery-previous", title="Previous page (PageUp)"),
            button("Next", "gallery-next", title="Next page (PageDown)"),
            html.Span(id="gallery-count", role="status"),
            html.Span(className="spacer"),
            button("Undo", "gallery-undo", title="Undo (Ctrl+Z)"),
            choice("gallery-relabel", "Give the selected another label", {}),
            button("Reject", "gallery-reject", title="Reject the selected (X)"),
            button("Accept", "gallery-accept", kind="primary", title="Accept (A)"),
        ],
    )
