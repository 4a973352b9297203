"""How the file was read: the notice above the signal, and the window that mends a reading.

assets/editor/files/reading.mjs fills them.
"""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from extract_engine.formats.recordings.options import CHOICES, OPTION_HELP
from extract_engine.workspace.intake.choices import ROLE_OPTIONS

from .controls import attributes, button, dialog, icon

# These are set through the columns' roles.
COLUMN_OPTIONS = (*ROLE_OPTIONS.values(), "channels", "unused")
LINE_OPTIONS = ("skip_lines", "names_line", "first_line")
FORMATS_OF = {
    **dict.fromkeys(("separator", "decimal", "encoding"), ("text",)),
    **dict.fromkeys(LINE_OPTIONS, ("text", "excel")),
    "audio": ("audio",),
}
TITLES = {"rate": "Rate (Hz)", "decimal": "Decimal mark", "skip_lines": "Lines to skip"}
CHOICE_TITLES = {
    "ymd": "year, month, day",
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ns": "nanoseconds",
    "us": "microseconds",
    "ms": "milliseconds",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "d": "days",
}
LINES_HINT = "Click the names or the first sample. Keys: ↑ ↓, then N or F."


def window() -> Component:
    return html.Div([_notice(), _dialog()], className="reading")


def pane(title: str, content_id: str, kind: str, hint: str = "", **more: Any) -> Component:
    """A titled part of a preview. The page's script may write to its hint."""
    head = [html.H3(title, id=f"{content_id}-title"), html.Small(hint, id=f"{content_id}-hint")]
    about = attributes(role="group", aria_labelledby=f"{content_id}-title") | more
    return html.Div(
        [
            html.Div(head, className="pane-head"),
            html.Div(id=content_id, className=f"pane-body {kind}", tabIndex=0, **about),
        ],
        className="pane",
    )


def _notice() -> Component:
    dismiss = attributes(aria_label="Dismiss this notice")
    opens = attributes(data_opens="reading-dialog")
    return html.Section(
        [
            icon("warning"),
            html.Span(id="reading-notice-text", className="name", role="status"),
            button("Read it the same way", "read-alike", kind="small", hidden=True),
            button("Check the reading", "check-reading", kind="small", **opens),
            html.Button(icon("close"), id="dismiss-notice", className="button bare", **dismiss),
        ],
        id="reading-notice",
        hidden=True,
        **attributes(aria_label="About how the file was read"),
    )


def _dialog() -> Component:
    fields = [_field(name) for name in OPTION_HELP if name not in COLUMN_OPTIONS]
    form = attributes(
        data_fields=json.dumps(fields), data_column_options=json.dumps(COLUMN_OPTIONS)
    )
    return dialog(
        "reading-dialog",
        "How the file is read",
        [
            html.Div(id="reading-remarks", className="remarks", role="status"),
            pane("In the file", "reading-lines", "lines", LINES_HINT, role="listbox"),
            pane("As a table", "reading-table", "cells"),
            pane("Result", "reading-report", "facts"),
            pane("As a signal", "reading-plot", "plot"),
            html.Div(id="reading-form", **form),
        ],
        [
            button("Clear my choices", "clear-choices"),
            html.Small(id="reading-choices", className="name"),
            html.Span(className="spacer"),
            html.Small(id="reading-effect"),
            button("Import it as labels", "import-instead", hidden=True),
            html.Span(id="reading-others"),
            button("Read it this way", "read-again", kind="primary"),
        ],
    )


def _field(name: str) -> dict[str, Any]:
    choices = {choice: CHOICE_TITLES.get(choice, choice) for choice in CHOICES.get(name, ())}
    return {
        "name": name,
        "title": TITLES.get(name, name.replace("_", " ").capitalize()),
        "hint": OPTION_HELP[name][0].upper() + OPTION_HELP[name][1:],
        "choices": choices if choices or name in ("table", "annotator") else None,
        "isNumber": name in ("rate", *LINE_OPTIONS),
        "formats": FORMATS_OF.get(name),
    }
