"""The list of recordings, and the window that renames, finishes or deletes one."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.storage import catalog, searches, studies
from extract_engine.storage.catalog import Summary
from extract_engine.storage.housekeeping import DAYS_IN_BIN
from extract_engine.workspace.jobs.searching import PROPOSING
from extract_engine.workspace.progress import Left

from .context import RECORDING, reading, tell, workbench, writing
from .controls import (
    attributes,
    button,
    clicked_key,
    command_button,
    deleted_row,
    dialog,
    field,
    icon,
    opened,
    panel,
)
from .markup import plain


def layout() -> Component:
    deleted = html.Details(
        [html.Summary("Deleted"), html.Div(id="deleted-recordings")], id="bin", hidden=True
    )
    listing = html.Div([html.Div(id="recording-list"), deleted], className="scrolls")
    return panel("Recordings", [listing], name="recordings", tools=[command_button("add-files")])


def window() -> Component:
    return dialog(
        "recording-dialog",
        "This recording",
        [
            field("Name", dcc.Input(id="recording-name"), "Exports call it by this name."),
            dcc.Checklist({"done": "Done: its labels are finished"}, [], id="recording-done"),
            html.Small(id="recording-left"),
        ],
        [
            button("Delete", "delete-recording", kind="danger"),
            html.Span(className="spacer"),
            button("Save", "save-recording", kind="primary"),
        ],
    )


def _row(summary: Summary, left: Left, *, current: bool, progress: float | None) -> Component:
    """assets/editor/page/library.mjs follows the link without loading the page again."""
    total = summary.reviewed + summary.proposed
    state: list[Any] = [f"{summary.reviewed:,}/{total:,}", html.Span(className="pie")]
    if progress is not None:
        spinner = html.Span(className="spinner", role="img", **attributes(aria_label="Searching"))
        state = [spinner, f"{progress:.0%}" if progress else ""]
    elif not summary.readable:
        state = [icon("warning"), "not read"]
    elif summary.done:
        state = [icon("check"), "done"]
    return html.A(
        [html.Span(summary.name, className="name"), html.Span(state, className="count")],
        href=f"/recordings/{summary.id}",
        title=f"{summary.name}: {left.text()}" if summary.readable else summary.name,
        className=f"item {'current' if current else ''}",
        style={
            "--reviewed": f"{min(1 - left.proposals / max(total, 1), 1 - left.unseen_share):.0%}"
        },
    )


@callback(
    Output("recording-list", "children"),
    Output("deleted-recordings", "children"),
    Output("bin", "hidden"),
    Output("library-bar", "className"),
    Input("library", "data"),
    Input("recording", "data"),
)
def list_recordings(_stamp: str, current: str | None) -> tuple[Any, Any, bool, str]:
    with workbench().workspace.reading() as db:
        present, deleted = catalog.summaries(db), catalog.summaries(db, deleted=True)
        left = {each.id: workbench().progress.left(db, each) for each in present}
        waiting = [key for own in studies.read_studies(db) for key in searches.waiting(db, own.id)]
    busy = dict.fromkeys(waiting, 0.0) | workbench().jobs.progress(PROPOSING)
    busy.pop(current or "", None)  # the open recording shows its own
    rows = [
        _row(each, left[each.id], current=each.id == current, progress=busy.get(each.id))
        for each in present
    ]
    side = "side left" if present or deleted else "side left unused"
    return (
        plain(rows),
        [deleted_row(each.name, {"type": "restore-recording", "key": each.id}) for each in deleted],
        not deleted,
        side,
    )


@callback(
    Output("recording-name", "value"),
    Output("recording-done", "value"),
    Output("recording-left", "children"),
    opened("recording-dialog"),
    RECORDING,
    prevent_initial_call=True,
)
def fill_window(_opened: object, recording_id: str) -> tuple[str, list[str], str]:
    with reading(recording_id) as (db, entry):
        left = workbench().progress.total(db, entry.id)
    return entry.name, ["done"] if entry.done else [], left.text()


@callback(
    Input("save-recording", "n_clicks"),
    Input("recording-name", "n_submit"),
    State("recording-name", "value"),
    State("recording-done", "value"),
    RECORDING,
    prevent_initial_call=True,
)
def save(_clicks: int, _submits: int, name: str, done: list[str], recording_id: str) -> None:
    with writing(recording_id) as (db, entry):
        catalog.rename(db, entry.id, name)
        catalog.update_entry(db, entry.id, done=bool(done))
    tell()


@callback(Input("delete-recording", "n_clicks"), RECORDING, prevent_initial_call=True)
def delete(_clicks: int, recording_id: str) -> None:
    entry = workbench().entry(recording_id)
    workbench().delete(entry.id)
    tell(f"{entry.name} stays under “Deleted” for {DAYS_IN_BIN} days.", go_to="")


@callback(Input({"type": "restore-recording", "key": ALL}, "n_clicks"), prevent_initial_call=True)
def restore(_clicks: list[int]) -> None:
    recording_id = clicked_key()
    workbench().restore(recording_id)
    tell(go_to=recording_id)
