"""The windows that follow a dropped folder: its sheet, its label files, and its bad files.

assets/editor/files/sheet.mjs and folders.mjs fill them.
"""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, button, choice, dialog, field
from .importing import UNITS
from .reading import pane

STATUSES = {
    "weak": "Weak: the event is somewhere in there",
    "accepted": "Exact: each is an instance",
}


def window() -> Component:
    problems = dialog(
        "problems-dialog",
        "Files that need a look",
        [html.Ul(id="problem-list", className="problem-list")],
        [
            html.Span(className="spacer"),
            button("Forget this list", "forget-problems", **attributes(data_closes="")),
        ],
    )
    sheet = [
        pane("Columns", "sheet-table", "cells"),
        pane("Rows that found no recording", "sheet-rows", "listed"),
        pane("Recordings that have no row", "sheet-files", "listed"),
    ]
    batch = [
        pane("Where they go", "batch-table", "cells"),
        pane("Remarks", "batch-notes", "listed"),
        html.Div(id="batch-extras", className="extras"),
    ]
    windows = [
        _preview("sheet", "What is in each file", sheet, "Take the sheet"),
        _preview("batch", "The label files in the folder", batch, "Take the labels"),
        problems,
    ]
    return html.Div(windows, className="reading")


def _preview(name: str, title: str, panes: list[Component], action: str) -> Component:
    choices = [
        field("Take starts and ends as", choice(f"{name}-status", "Take them as", STATUSES)),
        field("Unit of plain numbers", choice(f"{name}-unit", "Unit of plain numbers", UNITS)),
    ]
    return dialog(
        f"{name}-dialog",
        title,
        [
            html.Div(id=f"{name}-remarks", className="remarks", role="status"),
            *panes,
            html.Div(choices, id=f"{name}-choices", className="row"),
        ],
        [
            html.Small(id=f"{name}-file", className="name"),
            html.Span(className="spacer"),
            button("Leave it out", f"skip-{name}", **attributes(data_closes="")),
            button(action, f"take-{name}", kind="primary"),
        ],
    )
