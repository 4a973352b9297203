"""The review toolbar and the table of regions. assets/editor/review/table.mjs fills the table."""

from dash import html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from . import measurements
from .controls import attributes, choice, command_button, opener

SNAPS = {"": "No snap", "peak": "To a peak", "trough": "To a trough", "onset": "To an onset"}


def layout() -> Component:
    clusters: list[list[Component]] = [
        [command_button("previous"), command_button("next")],
        [
            command_button("accept", "Accept"),
            command_button("reject", "Reject"),
            command_button("take-theirs", "Take theirs"),
            command_button("pin", "Pin"),
            command_button("unsure"),
        ],
        [
            *(command_button(name) for name in ("new", "split", "merge", "exclude", "snap")),
            choice("snap-to", "What a point snaps to when it is placed or dragged", SNAPS),
            html.Div(id="fields", className="row", hidden=True),
        ],
        [
            choice("listing", "What the table lists, and review steps through", {}),
            command_button("table", "Table", kind="quiet"),
            command_button("order"),
            *measurements.switches(),
            opener(
                "bulk-dialog",
                "Change many regions, or the reviewed time, at once",
                "layers",
                "All…",
            ),
        ],
    ]
    toolbar = html.Div(
        [html.Div(cluster, className="cluster") for cluster in clusters], className="toolbar"
    )
    grid = AgGrid(
        id="region-table",
        getRowId="params.data.id",
        defaultColDef={"suppressMovable": True, "resizable": False},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "readOnlyEdit": True,  # an edit comes back from the store like any other
            "stopEditingWhenCellsLoseFocus": True,
            "suppressScrollOnNewData": True,
            "suppressNoRowsOverlay": True,
            "loading": False,
            "enableBrowserTooltips": True,
        },
        style={"height": "100%"},
    )
    comparison = [
        html.Span(id="agreement", className="name"),
        command_button("close-comparison", "Close second opinion", kind="small quiet"),
    ]
    return html.Section(
        [
            toolbar,
            html.Div(comparison, id="comparison", className="row apart second"),
            measurements.strip(),
            html.Div(grid, className="table"),
        ],
        className="review",
        **attributes(aria_label="Regions"),
    )
