"""The Dash app, built from the panels in layouts/. `python app.py` starts it."""

import sys

from dash import Dash

from extract_engine.workspace.workbench import Workbench
from layouts import context, page
from layouts.controls import ASSETS
from layouts.markup import PlainDash
from layouts.routes import (
    api,
    guard,
    intake,
    lanes,
    measurements,
    outdated,
    review,
    scripts,
    sound,
    study,
    video,
    views,
)

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icons/logo.svg">{%css%}
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app(
    workbench: Workbench, token: str | None = None, *, frame_token: str | None = None
) -> Dash:
    """With a `token`, every request needs it. Without one, only loopback names are served.

    With a `frame_token`, a notebook on this machine may show the page, and sign in with that.
    """
    app = PlainDash(
        __name__,
        title="Extract Labeler",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        assets_path_ignore=["editor"],  # modules, which import one another
        suppress_callback_exceptions=True,  # the pattern panel is added once the editor runs
        on_error=context.report_error,
    )
    app.layout = page.layout()
    context.attach(app.server, workbench)
    app.server.config["IS_SHARED"] = bool(token)
    guard.protect(app.server, token, frame_token)
    panels = views, lanes, review, measurements, sound, video, study
    for module in (api, intake, *panels, scripts, outdated):
        app.server.register_blueprint(module.routes)
    app.take_callbacks()
    return app


if __name__ == "__main__":
    from extract_engine.command.main import main

    sys.exit(main(["serve", *sys.argv[1:]]))
