"""What is drawn along the time axis, for one stretch at a time and mostly as raw arrays."""

import io
from typing import Any, get_args

from flask import Blueprint, Response, request, send_file
from numpy.typing import NDArray

from extract_engine.core.arrays import Floats, Interval
from extract_engine.core.recording import Recording
from extract_engine.errors import InputError
from extract_engine.formats.patterns import pattern_bytes
from extract_engine.points.snapping import Landmark, snap
from extract_engine.storage.errors import NotFoundError
from extract_engine.workspace.jobs.pattern_file import pattern_to_save
from extract_engine.workspace.views import pictures, signal

from ..context import cache, workbench

routes = Blueprint("views", __name__, url_prefix="/_editor/recordings/<recording_id>")
MOST_COLUMNS = 4096


@routes.get("/extremum")
def extremum(recording_id: str) -> dict[str, int]:
    column = _column(recording_id)
    sample, reach = number("sample", 0, len(column)), number("reach", 1, len(column))
    return {"sample": signal.nearest_extremum(column, sample, reach)}


@routes.get("/snap")
def snapped(recording_id: str) -> dict[str, int]:
    column = _column(recording_id)
    sample, reach = number("sample", 0, len(column) - 1), number("reach", 1, len(column))
    for target in get_args(Landmark):
        if target == request.args.get("target"):
            return {"sample": snap(column, sample, reach, target)}
    raise InputError("A point snaps to a peak, a trough or an onset.")


@routes.get("/explanation")
def explanation(recording_id: str) -> dict[str, Any]:
    label, everywhere = number("label", 0, 2**62), request.args.get("scope") == "all"
    reply = workbench().explain(recording_id, label, everywhere=everywhere)
    picture = workbench().pictures.get(reply.get("key", ""))
    if picture is None:
        return reply
    return reply | pictures.describe_picture(picture, workbench().recording(recording_id))


@routes.get("/waveform/<key>")
def waveform(recording_id: str, key: str) -> dict[str, Any]:
    """The instances' typical waveform and its spread."""
    channels = workbench().channels(recording_id)
    channel = number("channel", 0, len(channels.names) - 1)
    name = f"waveform/{key}/{channel}"
    described: dict[str, Any] | None = cache.get(name)
    if described is None:
        picture, values = _picture(key, recording_id), channels.column(channel)
        described = pictures.describe_waveform(picture, values, channels.names[channel])
        cache.set(name, described)
    return described


@routes.get("/instance/<key>")
def instance(recording_id: str, key: str) -> dict[str, Any]:
    """One stretch, to be drawn over the pattern."""
    recording, picture = workbench().recording(recording_id), _picture(key, recording_id)
    return pictures.describe_instance(picture, _column(recording_id), span_of(recording))


@routes.get("/evidence/<key>")
def evidence(recording_id: str, key: str) -> Response:
    """The match score, then where each row of the pattern occurs."""
    span = span_of(workbench().recording(recording_id))
    columns = number("columns", 1, MOST_COLUMNS)
    return raw(pictures.evidence(_picture(key, recording_id), span, columns))


@routes.get("/pattern/<key>")
def pattern(recording_id: str, key: str) -> Response:
    bench, picture = workbench(), _picture(key, recording_id)
    if picture.kind != "interval":
        raise InputError("Only the pattern of a label with a start and an end can be saved.")
    saved = pattern_to_save(bench.workspace, bench.jobs, recording_id, picture.label)
    file = io.BytesIO(pattern_bytes(saved))
    stem = workbench().entry(recording_id).name.rsplit(".", 1)[0]
    return send_file(file, as_attachment=True, download_name=f"{stem}.pattern.json")


def _picture(key: str, recording_id: str) -> pictures.Picture:
    picture = workbench().pictures.get(key)
    if picture is None or picture.signal != workbench().entry(recording_id).signal:
        raise NotFoundError("That pattern is no longer kept. Reload the page.")
    return picture


def _column(recording_id: str) -> Floats:
    channels = workbench().channels(recording_id)
    return channels.column(number("channel", 0, len(channels.names) - 1))


def number(name: str, least: int, most: int) -> int:
    value = request.args.get(name, type=int)
    if value is None or not least <= value <= most:
        raise InputError(f"`{name}` must be a whole number from {least} to {most}.")
    return value


def span_of(recording: Recording) -> Interval:
    start = number("start", 0, len(recording.values) - 1)
    return start, number("end", start + 1, len(recording.values))


def raw(array: NDArray[Any]) -> Response:
    return Response(array.tobytes(), mimetype="application/octet-stream")
