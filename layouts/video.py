"""The video's panel. assets/editor/media/video.mjs and aligning.mjs run it."""

from dash import html
from dash.development.base_component import Component

from extract_engine.formats.limits import GIGABYTE
from extract_engine.workspace.video.attaching import MAX_VIDEO_BYTES, REMEDY

from .controls import attributes, button, command_button, icon

INVITATION = (
    "Drop a video of this recording anywhere on the page. MP4, MOV or WebM, up to "
    f"{MAX_VIDEO_BYTES // GIGABYTE} GB."
)
MATCHING = "Find a sharp moment, such as a clap, in the video. Then click it in the signal."
DRIFT = "Keep the earlier match too, and stretch the video between the two"


def layout() -> Component:
    head = [
        html.H2("Video", id="video-name", className="name"),
        button("Align", "video-align", kind="small quiet", **attributes(aria_expanded="false")),
        html.Button(
            icon("close"),
            className="button bare",
            title="Close the video (Y)",
            **attributes(data_command="video", aria_label="Close the video"),
        ),
    ]
    asking = [
        html.P("The recording has no times. To follow the video, it needs its rate."),
        html.Div([button("Set the rate", "video-set-rate", kind="small")], className="row"),
    ]
    verdicts = [
        button("These match", "video-match", kind="small primary"),
        button("Mend drift", "video-drift", kind="small", title=DRIFT),
        button("Cancel", "video-cancel", kind="small"),
    ]
    aligning = [
        html.P(MATCHING),
        html.Div(verdicts, className="row"),
        html.Div(id="video-offset-row", className="row"),
        html.P(id="video-alignment", className="caption"),
    ]
    files = [
        command_button("add-video", "Choose a video", kind="small"),
        button("Remove", "video-remove", kind="small danger"),
    ]
    return html.Section(
        [
            html.Div(head, className="panel-head"),
            html.Video(id="video", preload="auto", tabIndex=0, **attributes(aria_label="Video")),
            html.P(INVITATION, id="video-invitation", className="caption"),
            html.P(id="video-problem", className="warning", **attributes(data_remedy=REMEDY)),
            html.P(id="video-outside", className="caption"),
            html.Div(asking, id="video-asking"),
            html.Div(aligning, id="video-aligning"),
            html.Div(files, id="video-files", className="row"),
        ],
        id="video-panel",
        className="panel",
        **attributes(aria_label="Video"),
    )
