"""The window that arranges, filters and derives channels. The lanes beside it show its draft."""

from typing import Any, get_args

from dash import Input, Output, State, callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from dash_ag_grid import AgGrid

from extract_engine.core.recording import Recording
from extract_engine.core.steps import DerivedKind
from extract_engine.errors import InputError
from extract_engine.filtering.applying import channel_names
from extract_engine.filtering.editing import in_own_unit, with_derived, without_derived
from extract_engine.storage.settings import ChannelSettings
from extract_engine.storage.studies import find_study
from extract_engine.workspace.arranging import checked_steps, lanes_of

from .channel_rows import FIELDS, Draft, Rows, grouped, in_step
from .context import RECORDING, call_script, reading, tell, workbench
from .controls import attributes, button, counted, dialog, opened

SWITCHES = {
    "shown": ("Show", "Give it a lane"),
    "overlaid": ("Overlay", "Draw it in the lane of the channel above"),
    "searched": ("Search", "Let the search use it, with its filter"),
}
SHORTCUTS = {
    "show-all": ("all", "shown", True),
    "show-none": ("none", "shown", False),
    "search-all": ("all", "searched", True),
    "search-none": ("none", "searched", False),
}
KINDS = {
    "magnitude": "The length of the vector of two or more ticked channels",
    "difference": "The first ticked channel less the second",
    "derivative": "How fast each ticked channel changes",
    "envelope": "How strongly each ticked channel swings",
    "smoothing": "The moving mean of each ticked channel",
}
NO_RATE = "To type Hz, first give a rate: click the summary in the top bar."
NO_UNDO = "Undo does not take these choices back. Change them here again."
ROWS = State("channel-table", "virtualRowData")
DRAFT = State("channel-draft", "data")
Json = dict[str, Any]


def window() -> Component:
    fields = [
        html.Label(
            [
                html.Span(title),
                dcc.Input(id=f"channel-{name}", autoComplete="off", inputMode="numeric"),
            ],
            className=f"field {name}",
        )
        for name, title in FIELDS.items()
    ]
    deriving = [
        button(kind.title(), f"derive-{kind}", kind="small", title=KINDS[kind]) for kind in KINDS
    ]
    ticking = [
        button("Share a scale", "share-scale", kind="small", title="Press again to part them"),
        button("Remove", "remove-derived", kind="small danger", title="Remove derived channels"),
    ]
    all_or_none = [button(text, name, kind="small") for name, (text, *_) in SHORTCUTS.items()]
    best = button(
        "Best first", "rank-channels", kind="small", title="Sort by how much each matters"
    )
    body = [
        html.Div(
            [
                html.Div(
                    [html.P(id="channel-targets", className="field-title name spacer"), *ticking],
                    className="row",
                ),
                html.Div(fields, className="row"),
                html.P(NO_RATE, className="caption for-samples"),
                html.P(
                    "Tick channels to filter only those, or to derive others.",
                    className="caption unticked",
                ),
                html.Div(["Add", *deriving], className="row wraps for-ticked"),
            ],
            id="channel-steps",
        ),
        html.P(id="channel-problem", **attributes(aria_live="polite")),
        _table(),
        html.Div(
            [
                "Show",
                *all_or_none[:2],
                "Search",
                *all_or_none[2:],
                html.Span(className="spacer"),
                best,
            ],
            className="row",
        ),
        html.P(NO_UNDO, className="caption last"),
        dcc.Store(id="channel-draft"),
    ]
    footer = [
        dcc.Checklist({}, [], id="channel-scope"),
        html.Span(className="spacer"),
        html.Button("Cancel", className="button", **attributes(data_closes="")),
        button("Apply", "apply-channels", kind="primary"),
    ]
    return dialog("channel-dialog", "Channels", body, footer, kind="beside")


def _table() -> Component:
    switches = [
        {"field": name, "headerName": title, "headerTooltip": about, "width": 22 + 6 * len(title)}
        | {"cellDataType": "boolean", "editable": True}
        for name, (title, about) in SWITCHES.items()
    ]
    grid: Component = AgGrid(
        id="channel-table",
        getRowId="params.data.name",
        columnDefs=[
            {
                "field": "name",
                "headerName": "Channel",
                "rowDrag": True,
                "flex": 6,
                "tooltipField": "name",
            },
            {"field": "steps", "headerName": "Filter", "flex": 5, "tooltipField": "steps"},
            *switches,
            {"field": "group", "headerName": "Scale", "width": 44},
        ],
        defaultColDef={"sortable": False, "suppressMovable": True, "resizable": False},
        dashGridOptions={
            "rowDragManaged": True,
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "enableBrowserTooltips": True,
            "suppressScrollOnNewData": True,
            "rowSelection": {"mode": "multiRow"},
            "selectionColumnDef": {"width": 26, "minWidth": 26},
        },
        style={"height": "100%"},
    )
    return grid


def _to(component: str, name: str) -> Output:
    """Several of this window's callbacks write to it."""
    return Output(component, name, allow_duplicate=True)


FORM = {
    "draft": _to("channel-draft", "data"),
    "texts": [_to(f"channel-{name}", "value") for name in FIELDS],
    "blanks": [_to(f"channel-{name}", "placeholder") for name in FIELDS],
    "targets": _to("channel-targets", "children"),
    "controls": _to("channel-steps", "className"),
    "problem": _to("channel-problem", "children"),
}
TABLE = {"rows": _to("channel-table", "rowData"), "ticks": _to("channel-table", "selectedRows")}


def _form(draft: Draft, recording: Recording) -> Json:
    values, ticked = draft.values(recording), draft.ticked
    common = [next(iter(own)) if len(own) == 1 else None for own in values.values()]
    unit = "Hz" if draft.steps.unit == "seconds" else "cycles a sample"
    targets = ticked[0] if len(ticked) == 1 else counted(len(ticked), "ticked channel")
    controls = {
        "sound": recording._origin.is_waveform,
        "ticked": ticked,
        "several": len(ticked) > 1,
        "derived": {*ticked} - {*recording.channels},
        "windowed": values["window"],
        draft.steps.unit: True,
    }
    return {
        "draft": draft.model_dump(mode="json"),
        "texts": ["" if value is None else f"{value:.15g}" for value in common],
        "blanks": ["mixed" if len(own) > 1 else "none" for own in values.values()],
        "targets": f"Filter {targets if ticked else 'all channels'}, in {unit}",
        "controls": " ".join(f"has-{name}" for name, is_so in controls.items() if is_so),
        "problem": "",
    }


@callback(
    output=FORM
    | TABLE
    | {"scopes": Output("channel-scope", "options"), "scope": Output("channel-scope", "value")},
    inputs=[opened("channel-dialog")],
    state=[RECORDING],
    prevent_initial_call=True,
)
def open_window(_opened: object, recording_id: str) -> Json:
    recording = workbench().recording(recording_id)
    with reading(recording_id) as (db, entry):
        lanes, study = lanes_of(db, entry, recording), find_study(db, entry.study)
    steps = in_own_unit(entry.settings.steps, recording)
    names = channel_names(recording, steps)
    rows = [own.model_dump() | {"name": names[own.index]} for own in lanes]
    is_asked = study.recordings > 1 or entry.settings.own_channels
    return _form(Draft(recording=entry.id, steps=steps), recording) | {
        "rows": in_step(rows, steps, recording),
        "ticks": [],
        "scopes": {"study": "For the whole study"} if is_asked else {},
        "scope": [] if entry.settings.own_channels else ["study"],
    }


@callback(
    output=FORM,
    inputs=[Input("channel-table", "selectedRows")],
    state=[DRAFT],
    prevent_initial_call=True,
)
def tick(rows: Rows | Json | None, stored: Json | None) -> Json:
    if not stored or not isinstance(rows, list):
        raise PreventUpdate
    draft, ticked = Draft.model_validate(stored), [row["name"] for row in rows]
    if sorted(ticked) == sorted(draft.ticked):  # their values have changed, perhaps by typing
        raise PreventUpdate
    return _form(
        draft.model_copy(update={"ticked": ticked}), workbench().recording(draft.recording)
    )


@callback(
    FORM["draft"],
    TABLE["rows"],
    FORM["problem"],
    [Input(f"channel-{name}", "value") for name in FIELDS],
    DRAFT,
    ROWS,
    prevent_initial_call=True,
)
def type_step(*values: Any) -> tuple[Any, Any, str]:
    *texts, stored, rows = values
    draft = Draft.model_validate(stored)
    recording = workbench().recording(draft.recording)
    try:
        steps = draft.typed(recording, texts)
        checked_steps(steps, recording)
    except InputError as error:
        return no_update, no_update, str(error)
    if steps == draft.steps:
        return no_update, no_update, ""
    draft.steps = steps
    return draft.model_dump(mode="json"), in_step(rows, steps, recording), ""


@callback(
    output=FORM | TABLE,
    inputs={
        "_clicks": [
            Input(name, "n_clicks")
            for name in ("remove-derived", *(f"derive-{kind}" for kind in KINDS))
        ]
    },
    state={"stored": DRAFT, "rows": ROWS},
    prevent_initial_call=True,
)
def derive(_clicks: list[int], stored: Json, rows: Rows) -> Json:
    """A new channel is ticked, so that its window and its filter can be typed at once."""
    draft = Draft.model_validate(stored)
    recording, before = workbench().recording(draft.recording), draft.steps
    kind = next((own for own in get_args(DerivedKind) if ctx.triggered_id == f"derive-{own}"), None)
    if kind:
        draft.steps = with_derived(before, recording, kind, draft.ticked)
    else:
        draft.steps = without_derived(before, draft.ticked)
    checked_steps(draft.steps, recording)
    draft.ticked = [own.name for own in draft.steps.derived[len(before.derived) :]]
    rows = in_step(rows, draft.steps, recording)
    return _form(draft, recording) | {"rows": rows, "ticks": {"ids": draft.ticked}}


@callback(
    TABLE["rows"],
    [Input(name, "n_clicks") for name in (*SHORTCUTS, "rank-channels", "share-scale")],
    ROWS,
    DRAFT,
    State("picture", "data"),
    prevent_initial_call=True,
)
def change_rows(*values: Any) -> Rows:
    *_, rows, draft, shown = values
    if ctx.triggered_id == "share-scale":
        return grouped(rows, draft["ticked"])
    if ctx.triggered_id == "rank-channels":
        picture = workbench().pictures.get(shown.get("key", ""))
        shares = picture.shares if picture else {}
        return sorted(rows, key=lambda row: -shares.get(row["index"], 0))
    _, switch, on = SHORTCUTS[ctx.triggered_id]
    return [row | {switch: on} for row in rows]


@callback(
    Input("apply-channels", "n_clicks"),
    [State(f"channel-{name}", "value") for name in FIELDS],
    ROWS,
    DRAFT,
    State("channel-scope", "value"),
    prevent_initial_call=True,
)
def apply(*values: Any) -> None:
    """The fields are read again, since the last key may not have reached the draft."""
    _, *texts, rows, stored, scope = values
    draft = Draft.model_validate(stored)
    steps = draft.typed(workbench().recording(draft.recording), texts)
    channels = [ChannelSettings.model_validate(row) for row in rows]
    workbench().arrange_channels(draft.recording, channels, steps, everywhere=bool(scope))
    tell()


call_script(
    "previewChannels",
    Input("channel-draft", "data"),
    Input("channel-table", "virtualRowData"),
    Input("channel-table", "cellValueChanged"),  # a switch changes its row in place
)
