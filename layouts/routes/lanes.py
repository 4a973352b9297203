"""The lanes: their values for one stretch at a time, their order and scales, and their dropouts."""

from dataclasses import asdict
from typing import Annotated, Any

from flask import Blueprint, Response, request
from pydantic import BaseModel, Field

from extract_engine.core.steps import Steps
from extract_engine.filtering.dropouts import find_dropouts
from extract_engine.storage.files import load_recording
from extract_engine.workspace import arranging
from extract_engine.workspace.channels import Channels
from extract_engine.workspace.views import signal

from ..context import cache, workbench, writing
from .bodies import parsed
from .views import number, raw, span_of

routes = Blueprint("lanes", __name__, url_prefix="/_editor/recordings/<recording_id>")
MOST_BINS = 2**22  # over all channels of one envelope
MOST_DROPOUTS = 1000


class Preview(BaseModel):
    steps: Steps


class LaneChanges(BaseModel):
    order: list[int] | None = None
    scales: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)] | None] = {}


@routes.route("/envelope", methods=["GET", "POST"])
def envelope(recording_id: str) -> Response:
    """Posted steps stand in for the saved ones, so that a page gets what it is showing."""
    bench, steps = workbench(), None
    entry = bench.entry(recording_id)
    if request.method == "POST":
        steps = arranging.checked_steps(parsed(Preview).steps, bench.recording(entry.id))
    channels = Channels(bench.workspace, entry, steps)
    start, end = span_of(channels.original)
    indices = request.args.getlist("channel", type=int)
    step = number("step", 1 + (end - start) * len(indices) // MOST_BINS, entry.samples)
    return raw(signal.envelope(channels.columns(indices), (start, end), step).astype("<f8"))


@routes.post("/lanes")
def change_lanes(recording_id: str) -> dict[str, Any]:
    asked = parsed(LaneChanges)
    with writing(recording_id) as (db, entry):
        if asked.order is not None:
            recording = load_recording(workbench().workspace, entry)
            arranging.move_lanes(db, entry, recording, asked.order)
        if asked.scales:
            arranging.scale_lanes(db, entry, asked.scales)
    return {}


@routes.get("/dropouts")
def dropouts(recording_id: str) -> dict[str, Any]:
    """The longest flat, clipped and missing stretches of the channels on which the search rests."""
    entry = workbench().entry(recording_id)
    channels = Channels(workbench().workspace, entry)
    sources = channels.sources(entry.settings.searched_channels())
    key = f"dropouts/{entry.signal}/{sources}"
    if (listed := cache.get(key)) is None:
        # The silences of a sound are no fault of its microphone.
        found = (
            []
            if channels.original._origin.sound_rate
            else find_dropouts(channels.original, sources)
        )
        longest = sorted(found, key=lambda own: own.start - own.end)[:MOST_DROPOUTS]
        cache.set(
            key, listed := [asdict(own) for own in sorted(longest, key=lambda own: own.start)]
        )
    return {"dropouts": listed}
