"""Uploads, edits, the state that a page follows, and exports."""

import io
import re
from contextlib import ExitStack
from dataclasses import asdict
from tempfile import SpooledTemporaryFile
from typing import Any
from urllib.parse import quote

from flask import Blueprint, Response, current_app, request, send_file
from pydantic import BaseModel

from extract_engine.errors import InputError
from extract_engine.formats.files import write_content
from extract_engine.formats.recordings.timing.lookup import sample_at
from extract_engine.storage import catalog, studies
from extract_engine.storage.errors import NotFoundError
from extract_engine.storage.files import load_recording, original_path
from extract_engine.workspace.edits.edit import parse_edit
from extract_engine.workspace.exports import export, export_summary
from extract_engine.workspace.intake import choices
from extract_engine.workspace.intake.bundles import bundles_among
from extract_engine.workspace.intake.label_import import ImportOptions
from extract_engine.workspace.intake.uploads import own_regions, received
from extract_engine.workspace.jobs.searching import PROPOSING
from extract_engine.workspace.views import previews
from extract_engine.workspace.views.snapshot import describe_signal, describe_state
from extract_engine.workspace.workbench import WARMING

from ..context import reading, workbench
from .bodies import parsed, queried

routes = Blueprint("api", __name__, url_prefix="/_editor")
Json = dict[str, Any]
LARGEST_EDIT = 2**26  # bytes: every one of 200,000 regions changed at once
PROBLEMS_TOLD, LONGEST_PROBLEM = 3, 400  # of an export: a proxy takes few kilobytes of headers
EXPORT_MEMORY = 2**25  # bytes


class Dropped(BaseModel):
    names: list[str]
    headers: dict[str, str] = {}  # the text of each WFDB header among them


class Choices(BaseModel):
    options: Json | None = None  # None: those of the stored reading
    role: tuple[str, str] | None = None  # a column, and the role to give it


@routes.post("/uploads")
def upload() -> Json:
    """The body is the file. If it may hold labels, it is taken only with `as=recording`."""
    name, is_meant = request.args.get("name", ""), request.args.get("as") == "recording"
    recording_id = workbench().take_file(request.stream, name, is_recording=is_meant)
    return {"recording": recording_id}


@routes.post("/uploads/bundles")
def find_bundles() -> Json:
    dropped = parsed(Dropped)
    return {"bundles": bundles_among(dropped.names, dropped.headers)}


@routes.post("/uploads/together")
def upload_together() -> Json:
    """The body is a form of files. If they are not one recording, none is in the reply."""
    if not (files := [(own.filename or "", own.stream) for own in request.files.getlist("files")]):
        raise InputError("The upload holds no files.")
    return {"recording": workbench().take_together(files, request.args.get("name", ""))}


@routes.post("/recordings/<recording_id>/reading/preview")
def preview_reading(recording_id: str) -> Json:
    bench, asked = workbench(), parsed(Choices)
    entry = bench.entry(recording_id)
    path = original_path(bench.workspace, entry.id)
    options = entry.reading.options if asked.options is None else asked.options
    options = choices.keeping_audio(entry, options)
    if asked.role:
        options = choices.with_role(path, options, *asked.role)
    stored = bench.recording(entry.id) if entry.signal else None
    with bench.workspace.reading() as db:
        regions = own_regions(db, entry.id)
        labels_for = None if regions else choices.labels_for(db, entry, path)
    shown = previews.describe_reading(path, entry, stored, options)
    return shown | {"ownRegions": regions, "labelsFor": labels_for, "fileName": entry.file_name}


@routes.get("/recordings/<recording_id>/reading/offer")
def offer_reading(recording_id: str) -> Json:
    return {"offer": choices.offer(workbench().workspace, workbench().entry(recording_id))}


@routes.post("/recordings/<recording_id>/reading")
def read_again(recording_id: str) -> Json:
    """The reply names another recording if the result is a copy."""
    entry, options = workbench().entry(recording_id), parsed(Choices).options
    options = entry.reading.options if options is None else options
    result = workbench().entry(workbench().read_again(entry.id, options))
    if not result.signal:
        raise InputError(result.reading.problem)
    return {"recording": result.id}


@routes.get("/recordings/<recording_id>/original")
def original(recording_id: str) -> Response:
    path = original_path(workbench().workspace, workbench().entry(recording_id).id)
    if not path.is_file():
        raise NotFoundError("The recording's original file is missing.")
    return send_file(path, "application/octet-stream")


@routes.delete("/recordings/<recording_id>")
def delete(recording_id: str) -> Json:
    workbench().delete(recording_id)
    return {}


@routes.post("/recordings/<recording_id>/labels/preview")
def preview_labels(recording_id: str) -> Json:
    bench, options = workbench(), queried(ImportOptions)
    with received(bench.workspace, request.stream) as path:
        return previews.describe_labels(bench.workspace, bench.entry(recording_id), path, options)


@routes.post("/recordings/<recording_id>/labels")
def upload_labels(recording_id: str) -> Json:
    options = queried(ImportOptions)
    return {"remarks": workbench().take_labels(recording_id, request.stream, options)}


@routes.get("/status")
def status() -> Json:
    """What a page polls. The open recording's state is included if its revision is news."""
    recording_id, bench = request.args.get("recording"), workbench()
    window = request.args.get("window", "")
    bench.presence.note(window, recording_id, request.args.get("author", ""))
    bench.searching.attend(recording_id)
    # Jobs are read first, so that a page never sees one finished without seeing its result.
    busy = bench.jobs.progress(PROPOSING)
    outcome = bench.searching.outcomes.get(recording_id or "")
    with bench.workspace.reading() as db:
        reply: Json = {
            "library": f"{studies.stamp(db)} {sorted(busy.keys() - {recording_id})}",
            "warming": bool(bench.jobs.progress(WARMING)),
            "isShared": current_app.config["IS_SHARED"],
        }
        if study := request.args.get("study"):
            visits = sorted((own.recording, own.author) for own in bench.presence.visits())
            reply["library"] += f" {hash(tuple(visits))}"
            reply["study"] = studies.find_study(db, study)._asdict()
            bench.searching.study_in_view = study
        try:
            entry = catalog.find_entry(db, recording_id)
        except NotFoundError:
            return reply | {"gone": bool(recording_id)}
        reply["revision"] = entry.revision
        reply["study"] = studies.find_study(db, entry.study)._asdict()
        bench.searching.study_in_view = entry.study
        reply["progress"] = busy.get(entry.id)
        reply["failure"] = bench.jobs.failure((PROPOSING, entry.id))
        if outcome and outcome.id != request.args.get("outcome"):
            reply["outcome"] = asdict(outcome)
        if entry.revision != request.args.get("revision", type=int):
            recording = load_recording(bench.workspace, entry)
            reply["state"] = describe_state(db, entry, recording, window)
    return reply


@routes.get("/recordings/<recording_id>/signal")
def signal(recording_id: str) -> Json:
    with reading(recording_id) as (_, entry):
        recording = load_recording(workbench().workspace, entry)
        return describe_signal(workbench().workspace, entry) | {"warnings": recording.warnings}


@routes.post("/recordings/<recording_id>/edits")
def edit(recording_id: str) -> Json:
    if (request.content_length or 0) > LARGEST_EDIT:
        raise InputError("The edit is too large. Change fewer regions at once.")
    return workbench().edit(recording_id, parse_edit(request.get_data()))


@routes.post("/recordings/<recording_id>/cancel")
def cancel(recording_id: str) -> Json:
    workbench().cancel(recording_id)
    return {}


@routes.get("/recordings/<recording_id>/sample")
def sample(recording_id: str) -> Json:
    return {"sample": sample_at(workbench().recording(recording_id), request.args["time"])}


@routes.get("/export")
def download() -> Response:
    """Of the `recording`, or else of the `study`, or else of all."""
    query = request.args
    source, study = (workbench().workspace, query.get("recording")), query.get("study")
    measured = query.getlist("channel") if "measure" in query else None
    if query["format"] == "summary":
        file = export_summary(*source, query["selection"], study=study, measured=measured)
    else:
        what = query["format"], query["selection"]
        file = export(*source, *what, study=study, authors="authors" in query, measured=measured)
    # On disk if it is large, and whole before the first byte is sent, so that a failure is told.
    with ExitStack() as stack:
        folder = workbench().workspace.folder
        written = stack.enter_context(SpooledTemporaryFile(EXPORT_MEMORY, dir=str(folder)))
        try:
            write_content(written, file.content)
            size = written.seek(0, io.SEEK_END)
        except OSError as error:
            cause = f"The export cannot be written to {folder} ({error.strerror})."
            raise InputError(f"{cause} Make room there, or use the label CSV.") from error
        written.seek(0)
        stack.pop_all()  # the response closes it
    name = file.name
    if "study" in query and name.startswith("recordings."):
        with workbench().workspace.reading() as db:
            stem = re.sub(r"[^\w .()+-]", "_", studies.find_study(db, query["study"]).name)
        name = stem + name.removeprefix("recordings")
    response = send_file(written, file.media_type, as_attachment=True, download_name=name)
    response.content_length = size
    if problems := [own[:LONGEST_PROBLEM] for own in file.problems + file.losses]:
        told, untold = problems[:PROBLEMS_TOLD], len(problems) - PROBLEMS_TOLD
        more = [f"{untold:,} more: “extract-labeler export” names them all."] * (untold > 0)
        response.headers["Export-Problems"] = quote(" ".join(told + more), safe=" /")
    return response
