"""The window that accepts or shifts many regions in one step."""

from dash import Input, State, dcc, html
from dash.development.base_component import Component

from .context import call_script
from .controls import attributes, button, choice, command_button, dialog, field, group, opened

EDGES = {"start": "starts", "end": "ends", "both": "both"}


def window() -> Component:
    threshold = dcc.Input(id="least-confidence", value="0.8", autoComplete="off")
    amount = dcc.Input(id="shift-amount", placeholder="such as -5", autoComplete="off")
    accepting = [
        field("Confidence at least", threshold),
        button("Accept these", "accept-above"),
        button("Accept all", "accept-all", kind="primary"),
    ]
    shifting = [field("By samples", amount), button("Shift", "shift-all")]
    setting = [button("Set for those in view", "set-in-view"), button("Set for all", "set-all")]
    describing = [
        html.H3("Set an attribute"),
        html.Div([choice("bulk-value", "Field and value", {}), *setting], className="row"),
        html.Small("Those that it is set for count as accepted."),
    ]
    recutting = [
        command_button("recut", "Re-cut accepted regions"),
        html.Small("They take the edges that the pinned one implies."),
    ]
    reviewing = [
        command_button("mark-reviewed", "Mark as reviewed"),
        command_button("clear-reviewed", "Mark as unseen"),
    ]
    return dialog(
        "bulk-dialog",
        "All regions of the chosen label",
        [
            html.H3("Accept proposals"),
            html.Div(accepting, className="row bottom"),
            html.H3("Shift edges"),
            group("Which", dcc.RadioItems(EDGES, "start", id="shift-edges", inline=True)),
            html.Div(shifting, className="row bottom"),
            html.Small("A negative number moves them earlier. Shifted regions count as accepted."),
            html.Div(describing, id="bulk-fields", hidden=True),
            html.H3("Follow the seed"),
            html.Div(recutting, className="row"),
            html.H3("The time in view"),
            html.Div(reviewing, className="row", **attributes(data_closes="")),
        ],
    )


call_script("previewAccepting", Input("least-confidence", "value"), opened("bulk-dialog"))
call_script("acceptAll", Input("accept-all", "n_clicks"))
call_script("acceptAbove", Input("accept-above", "n_clicks"), State("least-confidence", "value"))
call_script(
    "shiftAll",
    Input("shift-all", "n_clicks"),
    State("shift-edges", "value"),
    State("shift-amount", "value"),
)
