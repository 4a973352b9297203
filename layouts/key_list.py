"""The list of keys and gestures. assets/editor/page/keys.mjs takes its bindings from it."""

from dash import html
from dash.development.base_component import Component

from .commands import GROUPS, Command
from .controls import attributes, dialog
from .gallery import KEYS

MOUSE = {
    "Drag empty space": "Draw a region",
    "Click, with a label of points": "Place a point",
    "Alt + drag": "Exclude time",
    "Ctrl + drag": "Draw on top of other regions (⌘ on a Mac)",
    "Drag an edge": "Move an edge, and one that touches it",
    "Alt + drag an edge": "Move one edge alone",
    "Drag a region": "Move a region",
    "Double-click a region": "Zoom to a region",
    "Click the signal or the ruler": "Move the playhead",
    "Alt + drag the spectrogram": "Draw the label’s band",
    "Wheel": "Zoom",
    "Alt + wheel": "Zoom a lane, upright",
    "Drag a lane’s name": "Reorder the lanes",
    "Shift + drag, or wheel": "Pan",
    "Weak labels strip": "Drag a span, or click a mark",
    "Double-click a table cell": "Type an exact bound, or a note",
    "Drag a panel’s border": "Resize; double-click to reset",
}


def window() -> Component:
    keys = {title: [_key(*item) for item in own.items()] for title, own in GROUPS.items()}
    keys["Review"].append(_line([html.Kbd("1"), "to", html.Kbd("9")], "Give the region that label"))
    keys["Review"].append(_line([html.Kbd("Shift+1"), "to", html.Kbd("9")], "Set an attribute"))
    keys["Mouse"] = [_line([html.Span(gesture)], effect) for gesture, effect in MOUSE.items()]
    keys["Gallery"] = [_line([html.Kbd(key)], effect) for key, effect in KEYS.items()]
    sections = [html.Div([html.H3(title), *lines]) for title, lines in keys.items()]
    return dialog("help-dialog", "Keys and mouse", [*sections])


def _key(name: str, command: Command) -> Component:
    keys: list[Component | str] = [
        html.Kbd(key, **attributes(data_binds=name)) for key in command.keys
    ]
    return _line(keys, command.title)


def _line(gesture: list[Component | str], effect: str) -> Component:
    return html.Div([html.Span(effect), html.Span(gesture, className="row")], className="key-line")
