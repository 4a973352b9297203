"""A recording as a sound: pieces to play, and spectrograms."""

from collections import defaultdict
from typing import Annotated

import numpy as np
from flask import Blueprint, Response
from pydantic import BaseModel, Field

from extract_engine.core.hints import check_band
from extract_engine.errors import InputError
from extract_engine.workspace.sound.playing import piece
from extract_engine.workspace.sound.spectrogram import spectrograms
from extract_engine.workspace.sound.waves import Wave, is_audio, wave_of

from ..context import workbench
from .bodies import parsed, queried
from .views import raw

routes = Blueprint("sound", __name__, url_prefix="/_editor")
Place = Annotated[float, Field(gt=-(2**48), lt=2**48)]
Seconds = Annotated[float, Field(ge=0, lt=1e9)]
MOST_CELLS = 2**22


class Piece(BaseModel):
    start: Seconds
    end: Seconds
    speed: Annotated[float, Field(ge=0.01, le=4)]


class Spectrograms(BaseModel):
    stretches: list[tuple[str, Place, Place]]  # each with its recording
    rows: Annotated[int, Field(ge=1, le=1024)]
    columns: Annotated[int, Field(ge=1, le=4096)]
    low: float
    high: float
    channel: int | None = None


@routes.get("/recordings/<recording_id>/piece")
def sound_piece(recording_id: str) -> Response:
    asked = queried(Piece)
    if not is_audio(workbench().entry(recording_id)):
        raise InputError("The recording is no sound, so it cannot be played.")
    file = piece(_wave(recording_id), asked.start, asked.end, asked.speed)
    return Response(file, mimetype="audio/wav")


@routes.post("/spectrogram")
def pictures() -> Response:
    asked = parsed(Spectrograms)
    shape, band = (asked.rows, asked.columns), check_band((asked.low, asked.high))
    if len(asked.stretches) * asked.rows * asked.columns > MOST_CELLS:
        raise InputError("That is too much to draw at once.")
    places = defaultdict(list)
    for place, (recording_id, start, end) in enumerate(asked.stretches):
        if start >= end:
            raise InputError("A stretch must end after it starts.")
        places[recording_id].append(place)
    drawn = np.empty((len(asked.stretches), *shape), np.uint8)
    for recording_id, own in places.items():
        spans = [asked.stretches[place][1:] for place in own]
        drawn[own] = spectrograms(_wave(recording_id, asked.channel), spans, shape, band)
    return raw(drawn)


def _wave(recording_id: str, channel: int | None = None) -> Wave:
    return wave_of(workbench().workspace, workbench().entry(recording_id), channel)
