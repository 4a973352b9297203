"""The list of studies and recordings. It shows a bounded part of them, however many there are."""

from typing import Any

from dash import ALL, Input, Output, callback, html
from dash.development.base_component import Component

from extract_engine.storage import catalog, searches, studies
from extract_engine.storage.catalog import Summary
from extract_engine.storage.studies import Study
from extract_engine.workspace.digests import Digest, digests_of

from .context import tell, workbench
from .controls import attributes, clicked_key, command_button, deleted_row, icon, panel
from .markup import plain

AROUND = 12  # recordings on each side of the open one
SMALL = 3  # another study is listed in full only up to this size
MOST_DELETED = 50  # are listed; restoring some brings up the earlier ones


def layout() -> Component:
    deleted = html.Details(
        [html.Summary("Deleted"), html.Div(id="deleted-recordings")], id="bin", hidden=True
    )
    listing = html.Div([html.Div(id="recording-list"), deleted], className="scrolls")
    return panel("Recordings", [listing], name="recordings", tools=[command_button("add-files")])


def _study_row(study: Study, *, current: bool) -> Component:
    """assets/editor/page/library.mjs follows the links without loading the page again."""
    return html.A(
        [
            icon("layers"),
            html.Span(study.name, className="name"),
            html.Span(f"{study.recordings:,}", className="count"),
        ],
        href=f"/studies/{study.id}",
        title=f"{study.name}: all of its recordings",
        className=f"item heading {'current' if current else ''}",
    )


def _row(summary: Summary, digest: Digest, *, look: str, is_waiting: bool) -> Component:
    counts = f"{digest.decided:,}/{digest.decided + digest.proposed:,}"
    state: list[Any] = [counts, html.Span(className="pie")]
    if is_waiting:
        state = [html.Span(className="spinner", role="img", **attributes(aria_label="Searching"))]
    elif not summary.readable:
        state = [icon("warning"), "not read"]
    elif summary.done:
        state = [icon("check"), "done"]
    return html.A(
        [html.Span(summary.name, className="name"), html.Span(state, className="count")],
        href=f"/recordings/{summary.id}",
        title=f"{summary.name}: {digest.left.text()}" if summary.readable else summary.name,
        className=f"item {look}",
        style={"--reviewed": f"{digest.reviewed_share:.0%}"},
    )


@callback(
    Output("recording-list", "children"),
    Output("deleted-recordings", "children"),
    Output("bin", "hidden"),
    Output("library-bar", "className"),
    Input("library", "data"),
    Input("recording", "data"),
    Input("study", "data"),
)
def list_recordings(_stamp: str, current: str | None, shown: str | None) -> tuple[Any, ...]:
    with workbench().workspace.reading() as db:
        groups = {
            study: catalog.around(db, study.id, current, AROUND)
            for study in studies.read_studies(db)
        }
        for study, own in groups.items():
            is_open = any(each.id == current for each in own)
            if not is_open and (study.recordings > SMALL or study.id == shown):
                own.clear()
        ids = [each.id for own in groups.values() for each in own]
        waiting = {key for key in ids if key != current and searches.is_waiting(db, key)}
        deleted = catalog.deleted(db, MOST_DELETED)
    digests, rows = digests_of(workbench().workspace, ids), []
    for study, own in groups.items():
        has_heading = study.recordings > 1 or study.origin == "folder" or not own
        rows += [_study_row(study, current=study.id == shown)] * has_heading
        for each in own:
            look = f"{'current' * (each.id == current)} {'within' * has_heading}"
            rows.append(_row(each, digests[each.id], look=look, is_waiting=each.id in waiting))
    return (
        plain(rows),
        [deleted_row(each.name, {"type": "restore-recording", "key": each.id}) for each in deleted],
        not deleted,
        "side left" if rows or deleted else "side left unused",
    )


@callback(Input({"type": "restore-recording", "key": ALL}, "n_clicks"), prevent_initial_call=True)
def restore(_clicks: list[int]) -> None:
    recording_id = clicked_key()
    workbench().restore(recording_id)
    tell(go_to=recording_id)
