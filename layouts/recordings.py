"""The window that renames, finishes, moves or deletes a recording."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.storage import catalog, studies
from extract_engine.storage.housekeeping import DAYS_IN_BIN
from extract_engine.workspace.digests import digests_of
from extract_engine.workspace.studies.actions import move

from .context import RECORDING, reading, tell, workbench, writing
from .controls import button, dialog, field, group, opened

NEW_STUDY = "new"
MOVING = (
    "A study’s recordings share their labels. Moving keeps the regions, and ends the undo history."
)


def window() -> Component:
    moving = group("Study", dcc.RadioItems(id="recording-study"), html.Small(MOVING))
    return dialog(
        "recording-dialog",
        "This recording",
        [
            field("Name", dcc.Input(id="recording-name"), "Exports call it by this name."),
            dcc.Checklist({"done": "Done: its labels are finished"}, [], id="recording-done"),
            html.Small(id="recording-left"),
            html.Details([html.Summary("Move it to another study"), moving], id="recording-moving"),
        ],
        [
            button("Delete", "delete-recording", kind="danger"),
            html.Span(className="spacer"),
            button("Save", "save-recording", kind="primary"),
        ],
    )


@callback(
    Output("recording-name", "value"),
    Output("recording-done", "value"),
    Output("recording-left", "children"),
    Output("recording-study", "options"),
    Output("recording-study", "value"),
    Output("recording-moving", "hidden"),
    opened("recording-dialog"),
    RECORDING,
    prevent_initial_call=True,
)
def fill_window(_opened: object, recording_id: str) -> tuple[Any, ...]:
    with reading(recording_id) as (db, entry):
        known = studies.read_studies(db)
    options = [{"label": study.name, "value": study.id} for study in known]
    if any(study.id == entry.study and study.recordings > 1 for study in known):
        options.append({"label": "A study of its own", "value": NEW_STUDY})
    left = digests_of(workbench().workspace, [entry.id])[entry.id].left
    return entry.name, ["done"] * entry.done, left.text(), options, entry.study, len(options) < 2


@callback(
    Input("save-recording", "n_clicks"),
    Input("recording-name", "n_submit"),
    [State(f"recording-{name}", "value") for name in ("name", "done", "study")],
    RECORDING,
    prevent_initial_call=True,
)
def save(*values: Any) -> None:
    *_, name, done, study, recording_id = values
    with writing(recording_id) as (db, entry):
        catalog.rename(db, entry.id, name)
        catalog.update_entry(db, entry.id, done=bool(done))
        entry = catalog.find_entry(db, entry.id)
        if study == NEW_STUDY:
            study = studies.add_study(db, entry.file_name)
        move(db, workbench().searching, entry, study or entry.study)
    tell()


@callback(Input("delete-recording", "n_clicks"), RECORDING, prevent_initial_call=True)
def delete(_clicks: int, recording_id: str) -> None:
    entry = workbench().entry(recording_id)
    workbench().delete(entry.id)
    with workbench().workspace.reading() as db:
        study = studies.find_study(db, entry.study)
    goes_on = study.origin != "files" and study.recordings
    message = f"{entry.name} stays under “Deleted” for {DAYS_IN_BIN} days."
    tell(message, go_to={"study": study.id} if goes_on else "")
