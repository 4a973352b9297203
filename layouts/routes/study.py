"""A study's table, the next recording, a sample's check, and the report."""

import io
from typing import Annotated, Any

from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel, Field

from extract_engine.storage.studies import find_study
from extract_engine.workspace.studies import actions, checking, table
from extract_engine.workspace.studies.report import report

from ..context import workbench
from .bodies import parsed

routes = Blueprint("study", __name__, url_prefix="/_editor/studies/<study>")
Json = dict[str, Any]


class Asking(BaseModel):
    window: str = ""
    author: str = ""
    recording: str | None = None  # that is open there
    visited: list[str] = []  # by "Next", the latest last


class Size(BaseModel):
    proposals: Annotated[int, Field(ge=1, le=10**6)]
    extends: bool = False  # the last sample, and does not replace it


@routes.before_request
def check_study() -> None:
    with workbench().workspace.reading() as db:
        find_study(db, (request.view_args or {})["study"])


@routes.get("/table")
def rows(study: str) -> Json:
    overview = table.overview_of(workbench().workspace, study)
    visits, held = workbench().presence.visits(), workbench().searching.held()
    return table.describe_overview(overview, visits, held)


@routes.post("/next")
def next_in_need(study: str) -> Json:
    asking, overview = parsed(Asking), table.overview_of(workbench().workspace, study)
    taken = {*workbench().presence.shown(but_in=asking.window), asking.recording or ""}
    if not (need := table.next_need(overview, asking.author, taken, asking.visited)):
        others = sum(need.recording != asking.recording for need in overview.needs)
        return {"others": others}
    return {
        "id": need.recording,
        "name": next(own.name for own in overview.recordings if own.id == need.recording),
        "label": next((int(k) for k, name in overview.names.items() if name == need.label), None),
        "reason": need.reason,
    }


@routes.post("/actions")
def act(study: str) -> Json:
    actions.act(workbench().workspace, workbench().searching, study, parsed(actions.Action))
    return {}


@routes.post("/sample")
def draw(study: str) -> Json:
    size = parsed(Size)
    (checking.extend if size.extends else checking.draw)(
        workbench().workspace, study, size.proposals, workbench().searching.held()
    )
    return {}


@routes.get("/sample")
def progress(study: str) -> Json:
    elsewhere = workbench().presence.shown(but_in=request.args.get("window", ""))
    return checking.progress(workbench().workspace, study, request.args.get("recording"), elsewhere)


@routes.post("/sample/end")
def end(study: str) -> Json:
    checking.end(workbench().workspace, study)
    workbench().searching.resume()
    return {}


@routes.get("/estimates")
def estimates(study: str) -> Json:
    return {"results": checking.results(workbench().workspace, study)}


@routes.get("/report")
def download_report(study: str) -> Response:
    page = io.BytesIO(report(workbench().workspace, study).encode())
    return send_file(page, "text/html", as_attachment=True, download_name="report.html")
