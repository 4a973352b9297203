"""A study's page and its windows. The scripts in assets/editor/study/ fill them."""

from dash import html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from .controls import attributes, button, choice, command_button, dialog

ACTIONS = {
    "search for": "Search for the label…",
    "assign": "Assign to…",
    "done": "Mark as done",
    "not done": "Mark as not done",
    "keep apart": "Keep out of the study’s learning",
    "learn": "Learn with the study",
    "delete": "Delete",
}
SAMPLING = (
    "You review a few stretches that are drawn at random, with the usual keys. From those, the app "
    "estimates how good all the other proposals are. They hold still until the check ends."
)
NAMING = "It goes with your decisions, and shows who has a recording. It is a name, not an account."


def layout() -> Component:
    head = [
        html.Div([html.H1(id="study-title", className="name"), html.P(id="study-left")]),
        button("Stop searching", "stop-searching", kind="small", hidden=True),
        html.Span(className="spacer"),
        command_button("add-folder", "Add a folder"),
        command_button("add-sheet", "Add a sheet"),
        command_button("check-sample", "Check a sample"),
    ]
    acting = [
        html.Span(id="chosen-count", role="status"),
        choice("study-action", "What to do with the selected recordings", ACTIONS),
        button("Apply", "study-apply"),
    ]
    tools = [
        html.Div(id="study-search"),
        html.Div(acting, id="study-acting", className="row", hidden=True),
    ]
    grid = AgGrid(
        id="study-table",
        getRowId="params.data.id",
        defaultColDef={"suppressMovable": True, "filter": True, "cellDataType": False},
        dashGridOptions={
            "rowHeight": 28,
            "headerHeight": 30,
            "animateRows": False,
            "rowSelection": {"mode": "multiRow", "selectAll": "filtered"},
            "suppressScrollOnNewData": True,
            "loading": False,
            "enableBrowserTooltips": True,
        },
        style={"height": "100%"},
    )
    parts = [html.Div(head, className="row"), html.Div(tools, className="row")]
    return html.Section(
        [*parts, html.Div(grid, className="table")],
        className="study",
        **attributes(aria_label="Study"),
    )


def window() -> Component:
    sampling = dialog(
        "sample-dialog",
        "Check a sample",
        [html.P(SAMPLING, id="sample-purpose"), html.Div(id="sample-results", role="status")],
        [
            html.Label("About how many to check", id="sample-size-field", className="row"),
            button("End it here", "end-sample"),
            html.Span(className="spacer"),
            button("Check more", "extend-sample"),
            button("Start", "start-sample"),
            button("Close", "close-sample", **attributes(data_closes="")),
        ],
    )
    naming = dialog(
        "name-dialog",
        "What is your name?",
        [html.Div(id="name-field", className="field"), html.Small(NAMING)],
        [html.Span(className="spacer"), button("Save", "save-name", kind="primary")],
    )
    return html.Div([sampling, naming], className="windows")
