"""The window that applies this recording's examples to other recordings."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.storage.catalog import changing_settings
from extract_engine.workspace.jobs import lenders
from extract_engine.workspace.jobs.queue import Urgency

from .context import RECORDING, reading, tell, workbench, writing
from .controls import button, dialog, group, opened

NO_EXAMPLES = "Accept or draw some regions here first. They are what the others learn from."
NO_OTHERS = "No other recording has a channel of the same name. Add some, then come back."


def window() -> Component:
    return dialog(
        "apply-dialog",
        "Apply to other recordings",
        [html.P(id="apply-summary"), group("Propose in", dcc.Checklist(id="borrowers"))],
        [html.Span(className="spacer"), button("Apply", "apply-to-others", kind="primary")],
    )


@callback(
    Output("apply-summary", "children"),
    Output("borrowers", "options"),
    Output("borrowers", "value"),
    Output("apply-to-others", "disabled"),
    opened("apply-dialog"),
    RECORDING,
    prevent_initial_call=True,
)
def fill_window(_opened: object, recording_id: str) -> tuple[str, Any, list[str], bool]:
    with reading(recording_id) as (db, entry):
        names = ", ".join(f"“{label.name}”" for label in lenders.labels_to_lend(db, entry))
        others = lenders.possible_borrowers(workbench().workspace, db, entry)
    summary = (
        f"The regions of {names} that are accepted here become examples for the recordings below. "
        "Only their unreviewed proposals change."
    )
    return (
        NO_OTHERS if not others else summary if names else NO_EXAMPLES,
        [{"label": other.name, "value": other.id} for other in others],
        [other.id for other in others if other.dataset == entry.dataset and not other.done],
        not (names and others),
    )


@callback(
    Input("apply-to-others", "n_clicks"),
    State("borrowers", "value"),
    RECORDING,
    prevent_initial_call=True,
)
def apply(_clicks: int, borrowers: list[str], recording_id: str) -> None:
    with writing(recording_id) as (db, entry):
        lenders.lend(db, entry, borrowers)
    for borrower in borrowers:
        workbench().propose(borrower, urgency=Urgency.BATCH)
    tell("Searching them now. The list of recordings shows how far each is.")


@callback(
    Input("stop-borrowing", "n_clicks"),
    State("label", "data"),
    RECORDING,
    prevent_initial_call=True,
)
def stop_borrowing(_clicks: int, label: int, recording_id: str) -> None:
    with writing(recording_id) as (db, entry), changing_settings(db, entry.id) as settings:
        settings.of(label).lenders = []
    workbench().propose(entry.id)
    tell()
