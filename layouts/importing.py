"""The window that imports a label file."""

from dash import Input, dcc, html
from dash.development.base_component import Component

from .context import call_script
from .controls import command_button, dialog, group

FORMATS = (
    "The label CSV, Audacity, Raven, BIDS, Label Studio, TRAINSET, or any table with a start and "
    "an end. A label file can also be dropped on the page. Imported rows keep their own status."
)
STATUSES = {
    "weak": "Weak labels: the event is somewhere in here",
    "accepted": "Exact instances",
    "second": "A second opinion, to compare with mine",
}
UNITS = {"": "Work it out", "samples": "Samples", "seconds": "Seconds"}


def window() -> Component:
    return dialog(
        "import-dialog",
        "Import or compare labels",
        [
            html.P(FORMATS, className="caption"),
            group("Take it as", dcc.RadioItems(STATUSES, "weak", id="import-status")),
            group(
                "Unit of plain numbers", dcc.RadioItems(UNITS, "", id="import-unit", inline=True)
            ),
        ],
        [
            html.Span(className="spacer"),
            command_button("import-labels", "Choose a file", kind="primary"),
        ],
    )


call_script("chooseImport", Input("import-status", "value"), Input("import-unit", "value"))
