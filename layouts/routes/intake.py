"""A dropped folder or sheet: its files, its previews, and one reading for files that are alike."""

from typing import Any

from flask import Blueprint, request
from pydantic import BaseModel

from extract_engine.errors import InputError
from extract_engine.formats.sheets.reading import is_study_sheet
from extract_engine.workspace.intake.alike import files_like, remember_reading
from extract_engine.workspace.intake.folders import Plan, plan_drop
from extract_engine.workspace.intake.label_batches import describe_batch
from extract_engine.workspace.intake.label_import import ImportOptions
from extract_engine.workspace.intake.sheets import SheetChoices, describe_sheet, remarks_on
from extract_engine.workspace.intake.uploads import received

from ..context import workbench
from .bodies import parsed

routes = Blueprint("intake", __name__, url_prefix="/_editor")
Json = dict[str, Any]


class Listing(BaseModel):
    sizes: dict[str, int]  # by path
    headers: dict[str, str] = {}
    study: str | None = None


@routes.post("/drops")
def begin() -> Json:
    """The reply lists the paths to send in each request, in their order."""
    bench, listing = workbench(), parsed(Listing)
    drop = bench.drops.begin(plan_drop(bench.workspace, **dict(listing)))
    return {"drop": drop.id, "parcels": [list(parcel.members) for parcel in drop.parcels]}


@routes.post("/drops/sheet")
def begin_with_sheet() -> Json:
    """The body is the file. Unless it was `chosen` as a sheet, it may turn out to be none."""
    bench, query = workbench(), request.args
    with received(bench.workspace, request.stream) as file:
        if "chosen" not in query and not is_study_sheet(file):
            return {"drop": None}
        return bench.drops.begin_with_sheet(file, query["name"], query.get("study")).finish()


@routes.post("/drops/<drop_id>/parcels/<int:number>")
def take_parcel(drop_id: str, number: int) -> Json:
    """The body is the file itself, or a form of several."""
    drop = workbench().drops.find(drop_id)
    if number >= len(drop.parcels):
        raise InputError("The drop has no such file.")
    count = len(drop.parcels[number].members)
    files = request.files.getlist("files") if count > 1 else [request]
    if len(files) != count:
        raise InputError("The upload lacks some of its files.")
    drop.take(drop.parcels[number], [file.stream for file in files])
    return {}


@routes.post("/drops/<drop_id>/finish")
def finish(drop_id: str) -> Json:
    return workbench().drops.find(drop_id).finish()


@routes.post("/drops/<drop_id>/end")
def end(drop_id: str) -> Json:
    workbench().drops.end(drop_id)
    return {}


@routes.post("/drops/<drop_id>/sheets/<int:number>/preview")
def preview_sheet(drop_id: str, number: int) -> Json:
    drop = workbench().drops.find(drop_id)
    sheet = drop.sheet(number, parsed(SheetChoices))
    return describe_sheet(workbench().workspace, drop.study, sheet)


@routes.post("/drops/<drop_id>/sheets/<int:number>")
def take_sheet(drop_id: str, number: int) -> Json:
    drop = workbench().drops.find(drop_id)
    sheet = drop.sheet(number, parsed(SheetChoices))
    return {"summary": remarks_on(drop.take_sheet(sheet, request.args.get("author", "")))[0]}


@routes.post("/drops/<drop_id>/labels/preview")
def preview_labels(drop_id: str) -> Json:
    batch = workbench().drops.find(drop_id).batch
    return describe_batch(workbench().workspace, batch, parsed(ImportOptions))


@routes.post("/drops/<drop_id>/labels")
def take_labels(drop_id: str) -> Json:
    return {"summary": workbench().drops.find(drop_id).take_labels(parsed(ImportOptions))[0]}


@routes.get("/recordings/<recording_id>/reading/alike")
def list_alike(recording_id: str) -> Json:
    return {"alike": files_like(workbench().workspace, workbench().entry(recording_id))}


@routes.post("/recordings/<recording_id>/reading/alike")
def begin_reading_alike(recording_id: str) -> Json:
    """Its reading now holds for its study. The page then has each of the others read again."""
    bench = workbench()
    remember_reading(bench.workspace, recording_id)
    return {"drop": bench.drops.begin(Plan(bench.entry(recording_id).study, [], [])).id}


@routes.post("/drops/<drop_id>/readings/<recording_id>")
def read_alike(drop_id: str, recording_id: str) -> Json:
    workbench().drops.find(drop_id).read_like(request.args["like"], recording_id)
    return {}
