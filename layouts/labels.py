"""The list of labels, and the window that renames, colours or deletes one."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from extract_engine.errors import InputError
from extract_engine.storage import labels, searches
from extract_engine.storage.errors import NotFoundError
from extract_engine.storage.labels import COLOURS, Label
from extract_engine.storage.roles import parts_of
from extract_engine.workspace.edits import naming

from .context import RECORDING, WINDOW, call_script, reading, tell, workbench, writing
from .controls import (
    attributes,
    button,
    choice,
    clicked_key,
    command_button,
    counted,
    deleted_row,
    dialog,
    field,
    group,
    opened,
    opener,
    panel,
)
from .markup import plain

LABEL = State("label", "data")
DIGITS = 9
KINDS = {"interval": "Intervals", "point": "Points", "state": "A state"}


def layout() -> Component:
    adding = html.Label(html.Span("New label", className="unseen"), id="label-adding")
    title = "Search the study's other recordings for this label too, with its examples"
    spreading = button("", "spread-label", kind="small", title=title, hidden=True)
    tools = [
        opener(
            "import-dialog", "Import or compare a label file", "upload", "Import", "small quiet"
        ),
        opener("label-dialog", "Change or delete the chosen label", "pencil"),
    ]
    listing = html.Div(id="label-list", className="scrolls")
    kind = choice("new-label-kind", "What the new label names", KINDS)
    body = [listing, spreading, html.Div([adding, kind], className="row adding")]
    return panel("Labels", body, name="labels for-editor", tools=tools)


def window() -> Component:
    colours: Any = [
        {"label": html.Span([_swatch(colour), name]), "value": colour}
        for name, colour in COLOURS.items()
    ]
    return dialog(
        "label-dialog",
        "Label",
        [
            field("Name", dcc.Input(id="label-name", autoComplete="off")),
            dcc.RadioItems({}, "all", id="label-reach", inline=True),
            group("Colour", dcc.RadioItems(colours, id="label-colour", className="colours")),
            *_kind_fields(),
            html.Div(id="deleted-labels"),
        ],
        [
            command_button("delete-label", "Delete", kind="danger"),
            html.Small(id="label-uses"),
            html.Span(className="spacer"),
            button("Save", "save-label", kind="primary"),
        ],
    )


def _kind_fields() -> list[Component]:
    """assets/editor/page/label-kind.mjs adds the inputs, and sends what they say as an edit."""
    kinds = [
        field("It names", choice("label-kind", "It names", KINDS)),
        field("Part of", choice("label-parent", "Part of", {})),
    ]
    epoch = [html.Span(id="label-epoch-holder"), html.Span(id="label-epoch-unit")]
    states = [
        html.Label(["Boundaries keep to an epoch of", *epoch], className="row"),
        html.Div(id="label-gaps-holder"),
    ]
    fields = html.Div(id="label-fields-holder")
    return [
        html.Div(kinds, className="row"),
        html.Div(group("For all states", *states), id="label-of-states"),
        html.Div(id="label-drawn-holder"),
        field("Attributes", fields, "One field to a line. Shift+1 to 9 set the values, in order."),
    ]


call_script("fillKind", opened("label-dialog"))
call_script("saveKind", Input("save-label", "n_clicks"), Input("label-name", "n_submit"))


def _swatch(colour: str, kind: str = "") -> Component:
    return html.Span(className=f"swatch {kind}", style={"background": colour})


def _row(place: int, label: Label, count: int, *, current: bool) -> Component:
    return html.Button(
        [
            html.Kbd(place) if place <= DIGITS else None,
            _swatch(label.colour, f"{label.role.kind} {'part' if label.role.parent else ''}"),
            html.Span(label.name, className="name"),
            html.Span(f"{count:,}", className="count"),
        ],
        className=f"item {'current' if current else ''}",
        title="Draw and propose with this label. Double-click to rename it.",
        **attributes(data_label=label.id, aria_pressed=str(current).lower()),
    )


@callback(
    Output("label-list", "children"),
    Input("library", "data"),
    Input("label", "data"),
    Input("recording", "data"),
)
def list_labels(_stamp: str, current: int | None, recording_id: str | None) -> Any:
    try:
        with reading(recording_id) as (db, entry):
            own, counts = labels.listed_labels(db, entry.study), labels.counts(db, entry.id)
    except NotFoundError:
        raise PreventUpdate from None
    rows = [
        _row(place, label, counts.get(label.id, 0), current=label.id == current)
        for place, label in enumerate(own, 1)
    ]
    return plain(rows)


@callback(
    Output("spread-label", "children"),
    Output("spread-label", "hidden"),
    Input("spreading", "data"),
    prevent_initial_call=True,
)
def offer_spreading(shown: dict[str, Any]) -> tuple[str, bool]:
    """It looks at the whole study, so it does not run after each edit."""
    try:
        with reading(shown["recording"]) as (db, entry):
            others = len(naming.recordings_without(db, entry, shown["label"]))
    except NotFoundError:
        raise PreventUpdate from None
    return f"Find it in {counted(others, 'more recording')}", not others


@callback(Input("spread-label", "n_clicks"), LABEL, RECORDING, prevent_initial_call=True)
def spread(_clicks: int, label_id: int, recording_id: str) -> None:
    with reading(recording_id) as (db, entry):
        others = naming.recordings_without(db, entry, label_id)
        if searches.is_sampling(db, entry.study):
            raise InputError("No search runs while a sample is being checked. End it first.")
    workbench().give_label(others, label_id)
    set_props("spread-label", {"hidden": True})
    tell(f"Searching {counted(len(others), 'recording')}. Each example from now on teaches them.")


@callback(
    Output("label-name", "value"),
    Output("label-colour", "value"),
    Output("label-reach", "options"),
    Output("label-reach", "value"),
    Output("label-uses", "children"),
    Output("deleted-labels", "children"),
    opened("label-dialog"),
    LABEL,
    RECORDING,
    prevent_initial_call=True,
)
def fill_window(_opened: object, label_id: int, recording_id: str) -> tuple[Any, ...]:
    with reading(recording_id) as (db, entry):
        label, uses = labels.find_label(db, entry.study, label_id), labels.uses(db, label_id)
        parts = parts_of(label_id, labels.read_roles(db, entry.study))
        is_placeholder = label_id == labels.placeholder_id(db, entry.study)
        deleted = [
            deleted_row(each.name, {"type": "restore-label", "key": each.id})
            for each in labels.read_labels(db, entry.study, deleted=True)
        ]
    where = counted(len(uses), "recording")
    reaches = (
        {"here": "In this recording", "all": f"In all {where}"} if uses.keys() - {entry.id} else {}
    )
    return (
        *(label.name, label.colour, reaches, "here" if reaches and is_placeholder else "all"),
        f"Deleting it hides {counted(sum(uses.values()), 'instance')} in {where}."
        + " Its parts stay, as labels of their own." * bool(parts),
        group("Deleted labels", *deleted) if deleted else None,
    )


@callback(
    Input("save-label", "n_clicks"),
    Input("label-name", "n_submit"),
    [State(f"label-{name}", "value") for name in ("name", "colour", "reach")],
    LABEL,
    RECORDING,
    WINDOW,
    prevent_initial_call=True,
)
def save(*values: Any) -> None:
    *_, name, colour, reach, label_id, recording_id, window = values
    with writing(recording_id) as (db, entry):
        old = labels.find_label(db, entry.study, label_id)
        # Where no other recording has the label, the name of another merges the two.
        is_taken = any(own.name == name.strip() for own in labels.listed_labels(db, entry.study))
        merges = is_taken and labels.uses(db, label_id).keys() == {entry.id}
        if (reach == "here" or merges) and name != old.name:
            with searches.sparing_sample(db, entry.study):
                named = naming.rename_here(db, entry, label_id, name, window)
            if colour != old.colour:
                labels.change_label(db, entry.study, named._replace(colour=colour))
            label_id = named.id
            workbench().searching.stop(db, entry.id)
        else:
            naming.rename_everywhere(db, entry.study, Label(label_id, name, colour))
    tell(label=label_id)


@callback(
    Input({"type": "restore-label", "key": ALL}, "n_clicks"), RECORDING, prevent_initial_call=True
)
def restore(_clicks: list[int], recording_id: str) -> None:
    label_id = clicked_key()
    with writing(recording_id) as (db, entry):
        labels.restore_label(db, entry.study, label_id)
    tell(label=label_id)
