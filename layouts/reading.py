"""How the file was read, and the form that reads it again another way."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component

from extract_engine.formats.recordings.options import CHOICES, NO_COLUMN, OPTION_HELP
from extract_engine.formats.recordings.report import ReadReport
from extract_engine.storage.settings import FileReading

from .context import RECORDING, tell, workbench
from .controls import button, dialog, field, icon, opened

TEXT_OPTIONS = ("separator", "decimal", "encoding")
NUMBER_OPTIONS = ("rate", "skip_lines")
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


def window() -> Component:
    return dialog(
        "reading-dialog",
        "How the file was read",
        [html.Div(id="reading-report"), html.Div(id="reading-form")],
        [
            html.Small("An empty field is worked out from the file."),
            html.Span(className="spacer"),
            button("Read again", "read-again", kind="primary"),
        ],
    )


def choice_title(choice: str) -> str:
    return CHOICE_TITLES.get(choice, choice)


def _report(report: ReadReport, warnings: list[str]) -> list[Component]:
    left_out = [
        (f"Not used: {column.name}", column.note)
        for column in report.columns
        if column.role == "unused"
    ]
    facts = [
        part for title, text in report.facts + left_out for part in (html.Dt(title), html.Dd(text))
    ]
    return [*map(_warning, warnings), html.Dl(facts)]


def _warning(text: str) -> Component:
    return html.P([icon("warning"), html.Span(text)], className="warning")


def _form(reading: FileReading, report: ReadReport | None) -> list[Component]:
    columns = [column.name for column in report.columns] if report else []
    choices: dict[str, list[str]] = {name: list(values) for name, values in CHOICES.items()}
    hidden = {"channels"}
    if report:
        choices |= {"time_column": [NO_COLUMN, *columns], "label_column": [NO_COLUMN, *columns]}
        choices |= {"channels": columns, "table": report.tables}
        hidden = {name for name, values in choices.items() if not values}
        hidden |= set(TEXT_OPTIONS) if report.format != "text" else set()
    shown = reading.shown_options()
    return [
        field(
            TITLES.get(name, name.replace("_", " ").capitalize()),
            _control(name, shown.get(name), choices.get(name)),
            hint[0].upper() + hint[1:],
        )
        for name, hint in OPTION_HELP.items()
        if name not in hidden
    ]


def _control(name: str, value: Any, choices: list[str] | None) -> Component:
    key = {"type": "read-option", "key": name}
    if choices is None:
        kind: Any = "number" if name in NUMBER_OPTIONS else "text"
        return dcc.Input(id=key, value=value, type=kind, placeholder="auto", autoComplete="off")
    if isinstance(value, str) and value not in choices:
        choices = [*choices, value]
    options: Any = [
        {"value": choice, "label": choice_title(choice) if name in CHOICES else choice}
        for choice in choices
    ]
    return dcc.Dropdown(
        options,
        value,
        id=key,
        multi=name == "channels",
        placeholder="auto",
        maxHeight=220,
        optionHeight=28,
        searchable=len(choices) > 8,
    )


@callback(
    Output("reading-report", "children"),
    Output("reading-form", "children"),
    opened("reading-dialog"),
    RECORDING,
    prevent_initial_call=True,
)
def fill_window(_opened: object, recording_id: str) -> tuple[list[Component], list[Component]]:
    reading = workbench().entry(recording_id).reading
    if reading.report is None:
        return [_warning(reading.problem)], _form(reading, None)
    report = ReadReport.from_json(reading.report)
    return _report(report, workbench().recording(recording_id).warnings), _form(reading, report)


@callback(
    Input("read-again", "n_clicks"),
    State({"type": "read-option", "key": ALL}, "value"),
    RECORDING,
    prevent_initial_call=True,
    running=[(Output("read-again", "disabled"), True, False)],
)
def read_again(_clicks: int, _values: list[Any], recording_id: str) -> None:
    form = {state["id"]["key"]: state.get("value") for state in ctx.states_list[0]}
    options = workbench().entry(recording_id).reading.options_after(form)
    result = workbench().read_again(recording_id, options)
    copied = "The number of samples changed, so this is a copy. Your regions stay on the first."
    tell("" if result == recording_id else copied, go_to=result)
