"""The first screen: what the tool does, a drop zone, and generated demos."""

from dataclasses import replace

import numpy as np
from dash import ALL, Input, Output, callback, html
from dash.development.base_component import Component

from extract_engine.formats.limits import GIGABYTE, MAX_CHANNELS, MAX_FILE_BYTES
from extract_engine.storage.housekeeping import describe_strays
from extract_engine.workspace.intake.demos import DEMOS, EXERCISES, Demo
from extract_engine.workspace.intake.unattended import add_demo, add_demo_study

from .context import tell, workbench
from .controls import attributes, button, clicked_key, icon, mask

PURPOSE = (
    "Drop in a sensor recording in which something happens several times, and get the start and "
    "end of each instance to check and export."
)
FORMATS = (
    "CSV and other text, Excel, Parquet, JSON, NumPy, MATLAB, HDF5, EDF, WFDB, XDF, C3D, TDMS, "
    "AcqKnowledge, sound, or a phone's export"
)
LIMITS = f"Up to {MAX_FILE_BYTES // GIGABYTE} GB and {MAX_CHANNELS:,} channels each"
FOLDERS = "A folder becomes a study. It may hold a sheet of what is in each file."
STUDY = replace(
    DEMOS["arm-lifts"],
    title="A whole study",
    summary="Four subjects, three exercises and a sheet",
    channels=EXERCISES["lunge"],
)


def layout() -> Component:
    drop_zone = html.Button(
        [
            icon("upload"),
            html.Strong("Drop recordings or a folder here, or click to choose"),
            html.Span(FORMATS),
            html.Span(LIMITS),
        ],
        id="drop-zone",
        **attributes(data_command="add-files", data_largest=MAX_FILE_BYTES),
    )
    chooser = button("Choose a folder", "choose-folder", **attributes(data_command="add-folder"))
    strays = [
        icon("warning"),
        html.P(id="strays-text"),
        button("Take the recordings in again", "take-in"),
    ]
    return html.Div(
        [
            html.Div(strays, id="strays", hidden=True, role="alert"),
            html.H1("Label every repetition"),
            html.P(PURPOSE, className="lead"),
            drop_zone,
            html.Div(
                [chooser, html.Span(FOLDERS)],
                className="row folder-offer",
            ),
            html.H2("Or try a generated demo"),
            html.Div(
                [_card(*item) for item in (DEMOS | {"study": STUDY}).items()], className="demos"
            ),
        ],
        className="welcome",
    )


def _card(key: str, demo: Demo) -> Component:
    return html.Button(
        [
            html.Span(className="sparkline", style=mask(_sparkline(demo))),
            html.Strong(demo.title),
            html.Span(demo.summary),
        ],
        id={"type": "demo", "key": key},
        className="demo",
    )


def _sparkline(demo: Demo) -> str:
    values = demo.generate()[: 6 * demo.length : 2, 0]
    heights = np.interp(values, (values.min(), values.max()), (46, 2))
    places = np.linspace(0, 200, len(values))
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(places, heights, strict=True))
    line = f'<polyline points="{points}" fill="none" stroke="black" stroke-linejoin="round"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 48">{line}</svg>'


@callback(
    Output("strays-text", "children"),
    Output("strays", "hidden"),
    Input("library-on-welcome", "data"),
    prevent_initial_call=True,
)
def show_strays(_stamp: str) -> tuple[str, bool]:
    warning = describe_strays(workbench().workspace)
    return warning, not warning


@callback(
    Input("take-in", "n_clicks"),
    prevent_initial_call=True,
    running=[(Output("take-in", "disabled"), True, False)],
)
def take_in(_clicks: int) -> None:
    taken = workbench().take_in_strays()
    tell("If you exported their labels, drop those files in.", go_to=next(iter(taken), None))


@callback(Input({"type": "demo", "key": ALL}, "n_clicks"), prevent_initial_call=True)
def open_demo(_clicks: list[int]) -> None:
    if (key := clicked_key()) == "study":
        tell(go_to={"study": add_demo_study(workbench().drops)})
    else:
        tell(go_to=add_demo(workbench().workspace, workbench().searching, key))
