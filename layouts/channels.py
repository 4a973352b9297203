"""The window that hides, reorders and overlays channels, and chooses which are searched."""

from typing import Any

from dash import Input, Output, State, callback, ctx, html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from extract_engine.storage.settings import ChannelSettings

from .context import RECORDING, WINDOW, tell, workbench
from .controls import button, dialog, opened

Rows = list[dict[str, Any]]
SWITCHES = {"shown": "Show", "overlaid": "Overlay", "searched": "Search"}
SHORTCUTS = {
    "show-all": ("Show all", "shown", True),
    "show-none": ("Show none", "shown", False),
    "search-all": ("Search all", "searched", True),
    "search-none": ("Search none", "searched", False),
}
HINT = "Drag a row by its handle to reorder. An overlaid channel shares the lane of the one above."
ROWS = State("channel-table", "virtualRowData")


def window() -> Component:
    switches = [
        {"field": name, "headerName": title, "cellDataType": "boolean", "editable": True}
        for name, title in SWITCHES.items()
    ]
    grid = AgGrid(
        id="channel-table",
        columnDefs=[
            {"field": "name", "headerName": "Channel", "rowDrag": True, "flex": 2},
            *switches,
        ],
        defaultColDef={"sortable": False, "suppressMovable": True, "resizable": False, "flex": 1},
        dashGridOptions={"rowDragManaged": True, "rowHeight": 28, "headerHeight": 30},
        style={"height": "min(50vh, 380px)"},
    )
    return dialog(
        "channel-dialog",
        "Channels",
        [html.P(HINT, className="caption"), grid],
        [
            *(button(title, name, kind="small") for name, (title, *_) in SHORTCUTS.items()),
            button(
                "Best first", "rank-channels", kind="small", title="Sort by how much each matters"
            ),
            html.Span(className="spacer"),
            button("Apply", "apply-channels", kind="primary"),
        ],
    )


@callback(
    Output("channel-table", "rowData"),
    opened("channel-dialog"),
    [Input(name, "n_clicks") for name in SHORTCUTS],
    Input("rank-channels", "n_clicks"),
    ROWS,
    State("picture", "data"),
    RECORDING,
    prevent_initial_call=True,
)
def fill_table(*values: Any) -> Rows:
    *_, rows, shown, recording_id = values
    if ctx.triggered_id == "rank-channels":
        picture = workbench().pictures.get(shown.get("key", ""))
        shares = picture.shares if picture else {}
        return sorted(rows, key=lambda row: -shares.get(row["index"], 0))
    if ctx.triggered_id in SHORTCUTS:
        _, switch, on = SHORTCUTS[ctx.triggered_id]
        return [row | {switch: on} for row in rows]
    names = workbench().recording(recording_id).channels
    return [
        channel.model_dump() | {"name": names[channel.index]}
        for channel in workbench().entry(recording_id).settings.channels
    ]


@callback(Input("apply-channels", "n_clicks"), ROWS, RECORDING, WINDOW, prevent_initial_call=True)
def apply(_clicks: int, rows: Rows, recording_id: str, window: str) -> None:
    workbench().arrange_channels(recording_id, [ChannelSettings.model_validate(r) for r in rows])
    tell()
