"""A learned pattern as a file: JSON, so that opening one can run no code."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.clips import Clip
from ..core.recording import Recording
from ..core.result import Pattern
from ..errors import InputError
from .files import write_file

FORMAT = "extract-labeler pattern"
VERSION = 1
REMEDY = "Save the pattern again."


def write_pattern(pattern: Pattern, path: str | PathLike[str]) -> None:
    """Save a result's pattern, with up to 24 of its instances, for `extract(pattern=…)`."""
    write_file(path, pattern_bytes(pattern))


def pattern_bytes(pattern: Pattern) -> bytes:
    if not pattern._clips:
        raise InputError("This pattern has no instances, so there is nothing to save.")
    document = {
        "format": FORMAT,
        "version": VERSION,
        "rows": [
            {"channel": channel, "shape": _listed(shape, 4), "weights": _listed(weights, 4)}
            for channel, shape, weights in zip(
                pattern.channels, pattern.shapes, pattern.weights, strict=True
            )
        ],
        "instances": [
            {
                "start": clip.start,
                "end": clip.end,
                "rate": clip.recording.rate,
                "channels": [
                    {
                        "name": name,
                        "categories": clip.recording.categories.get(index),
                        "values": _listed(clip.recording.values[:, index]),
                    }
                    for index, name in enumerate(clip.recording.channels)
                ],
            }
            for clip in pattern._clips
        ],
    }
    return json.dumps(document, separators=(",", ":"), allow_nan=False).encode()


def read_pattern(path: str | PathLike[str]) -> Pattern:
    """Open a pattern that `write_pattern` or the app saved."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"The pattern {path} cannot be opened: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a pattern file, or it is cut off. {REMEDY}") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} is not a pattern file. Give one that Extract Labeler saved.")
    if document.get("version") != VERSION:
        raise InputError(
            f"{path} has pattern format {document.get('version')!r}, and this release reads "
            f"format {VERSION}. Update Extract Labeler."
        )
    try:
        rows = document["rows"]
        return Pattern(
            np.array([row["weights"] for row in rows] or np.zeros((0, 0)), np.float32),
            [str(row["channel"]) for row in rows],
            [np.array(row["shape"], np.float32) for row in rows],
            tuple(map(_clip, document["instances"])),
        )
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The pattern file {path} is damaged ({error}). {REMEDY}") from error


def _listed(values: Floats, digits: int | None = None) -> list[float | None]:
    rounded = values if digits is None else values.astype(float).round(digits)
    return [value if np.isfinite(value) else None for value in rounded.tolist()]


def _clip(entry: Any) -> Clip:
    channels = entry["channels"]
    values = np.array([channel["values"] for channel in channels], float).T
    start, end, rate = int(entry["start"]), int(entry["end"]), entry["rate"]
    if values.ndim != 2 or not 0 <= start < end <= len(values):
        raise ValueError("an instance lies outside its values")
    if rate is not None and not 0 < rate < np.inf:
        raise ValueError(f"a rate is {rate}")
    categories = {
        index: list(map(str, channel["categories"]))
        for index, channel in enumerate(channels)
        if channel["categories"] is not None
    }
    names = [str(channel["name"]) for channel in channels]
    return Clip(Recording(values, names, rate, [], categories), start, end)
