"""The screen for a file that needs an answer, is unread or lost, and for a wrong address."""

from dash import ALL, Input, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.storage import catalog
from extract_engine.storage.catalog import Entry
from extract_engine.storage.files import original_path

from .context import tell, workbench, writing
from .controls import attributes, button, clicked_key, icon, opener


def layout() -> Component:
    return html.Div(id="unread", className="unread")


def missing(message: str) -> list[Component]:
    back = dcc.Link("Back to the start", href="/", className="button primary")
    return [icon("warning"), html.H1("There is nothing here"), html.P(message), back]


def lost(entry: Entry, cause: str) -> list[Component]:
    original = original_path(workbench().workspace, entry.id)
    remedy = f"Copy that folder from a backup, or put {entry.file_name} at {original}."
    labels = f"/_editor/export?recording={entry.id}&format=csv&selection=everything"
    choices = [
        button("Read the file again", {"type": "rebuild", "key": entry.id}, kind="primary"),
        html.A("Export its labels", href=labels, className="button"),
        button("Delete the recording", {"type": "discard", "key": entry.id}),
    ]
    return [
        icon("warning"),
        html.H1(f"Files of {entry.name} are missing"),
        html.P(f"Its labels are safe. {cause} {'' if original.is_file() else remedy}"),
        html.Div(choices, className="row"),
    ]


def problem(entry: Entry) -> list[Component]:
    question = entry.reading.question
    others = [
        opener("reading-dialog", "Change how it is read", "sliders", "Change how it is read"),
        button("Remove the file", {"type": "discard", "key": entry.id}),
    ]
    return [
        icon("help" if question else "warning"),
        html.H1(f"A question about {entry.name}" if question else f"{entry.name} cannot be read"),
        html.P(entry.reading.problem),
        # assets/editor/files/reading.mjs opens its window when it sees the attribute.
        html.Div(others, className="row", **attributes(data_refused=entry.id)),
    ]


@callback(Input({"type": "rebuild", "key": ALL}, "n_clicks"), prevent_initial_call=True)
def rebuild(_clicks: list[int]) -> None:
    entry = workbench().entry(clicked_key())
    tell(go_to=workbench().read_again(entry.id, entry.reading.options))


@callback(Input({"type": "discard", "key": ALL}, "n_clicks"), prevent_initial_call=True)
def discard(_clicks: list[int]) -> None:
    with writing(clicked_key()) as (db, entry):
        catalog.delete(db, entry.id)
    tell(go_to="")
