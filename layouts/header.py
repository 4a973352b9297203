"""The top bar: what is open, how far its review is, and whether it is saved."""

from dash import dcc, html
from dash.development.base_component import Component

from .controls import attributes, button, command_button, opener


def layout() -> Component:
    logo = html.Img(src="/assets/icons/logo.svg", alt="")
    facts = html.Button(
        id="file-facts",
        className="button quiet",
        title="See or change how the file was read",
        **attributes(data_opens="reading-dialog"),
    )
    recording = [
        html.H1(id="recording-title"),
        opener("recording-dialog", "Rename, mark done or delete this recording", "pencil"),
        facts,
        html.Span(className="spacer"),
        html.Progress(id="review-bar", **attributes(aria_label="Share reviewed")),
        html.Div([html.Div(id="review-count"), html.Div(id="seen-share")], className="counts"),
    ]
    editing = [command_button("undo"), command_button("redo")]
    return html.Header(
        [
            dcc.Link([logo, "Extract Labeler"], href="/", className="brand"),
            html.Div(recording, className="header-recording for-editor"),
            html.Span(id="save-state", role="status"),
            html.Div(editing, className="row for-editor"),
            command_button("video", "Video", kind="for-editor"),
            command_button("gallery", "Gallery", kind="for-editor"),
            command_button("next-recording", "Next"),
            command_button("export", "Export", kind="primary"),
            button("", "author", kind="quiet", title="Change your name", hidden=True),
            command_button("theme"),
            command_button("help"),
        ],
        className="header",
    )
