"""The whole page, and which of its screens an address shows."""

from typing import Any

from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.storage.errors import LostFilesError, NotFoundError
from extract_engine.storage.studies import find_study

from . import (
    bulk,
    channels,
    export,
    gallery,
    header,
    importing,
    key_list,
    labels,
    library,
    measurements,
    messages,
    pattern,
    proposals,
    reading,
    recordings,
    region_table,
    sheet,
    signal,
    study,
    unread,
    video,
    welcome,
)
from .context import STORES, call_script, workbench
from .controls import attributes, splitter


def layout() -> Component:
    left = [library.layout(), labels.layout(), proposals.layout()]
    splitters = [
        splitter("left", "Width of the left panels", "vertical"),
        splitter("right", "Width of the right panels", "vertical"),
        splitter("table", "Height of the table", "horizontal"),
    ]
    editor = html.Div([signal.layout(), region_table.layout(), *splitters], className="editor")
    dialogs = [bulk, channels, export, importing, key_list, labels, reading, recordings, sheet]
    stores = ("recording", "notice", "problem-notice", "visit", *STORES)
    return html.Div(
        [
            dcc.Location(id="address"),
            *(dcc.Store(id=name) for name in stores),
            header.layout(),
            html.Aside(
                left,
                id="library-bar",
                className="side left unused",
                **attributes(aria_label="Recordings and labels"),
            ),
            html.Main([welcome.layout(), unread.layout(), study.layout(), editor]),
            html.Div([video.layout(), pattern.layout()], className="right-column for-editor"),
            *(module.window() for module in (*dialogs, gallery, measurements, study)),
            messages.layout(),
            html.Div(
                "Drop recordings, a folder, a sheet, label files or a video", className="drop-veil"
            ),
        ],
        id="page",
        className="page",
    )


@callback(
    Output("page", "className"),
    Output("recording", "data"),
    Output("unread", "children"),
    Input("address", "pathname"),
    Input("visit", "data"),
)
def show_screen(path: str, _visit: object) -> tuple[str, str | None, Any]:
    if path == "/":
        return "page shows-welcome", None, None
    try:
        if path.startswith("/studies/"):
            with workbench().workspace.reading() as db:
                find_study(db, path.removeprefix("/studies/"))
            return "page shows-study", None, None
        entry = workbench().entry(path.removeprefix("/recordings/"))
    except NotFoundError as error:
        return "page shows-unread", None, unread.missing(str(error))
    if not entry.signal:
        return "page shows-unread", entry.id, unread.problem(entry)
    try:
        workbench().recording(entry.id)
    except LostFilesError as error:
        return "page shows-unread", None, unread.lost(entry, str(error))
    return "page shows-editor", entry.id, None


call_script("open", Input("recording", "data"), Input("page", "className"), at_start=True)
call_script("notice", Input("notice", "data"))
call_script("notice", Input("problem-notice", "data"))
