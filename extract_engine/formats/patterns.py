"""A learned pattern as a file: JSON, so that opening one can run no code."""

import json
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from ..core.arrays import Floats, Interval
from ..core.clips import Clip
from ..core.hints import Hints
from ..core.recording import Recording
from ..core.result import Pattern
from ..core.steps import Steps
from ..errors import InputError
from ..filtering.checking import check_steps
from .files import write_file
from .limits import MAX_PATTERN_BYTES, check_bytes, check_memory

FORMAT = "extract-labeler pattern"
VERSION = 3  # adds the steps. A pattern with none is written as 2, which earlier releases read
BYTES_A_CHARACTER = 8  # once the numbers are objects
REMEDY = "Save the pattern again."


def write_pattern(pattern: Pattern, path: str | PathLike[str]) -> None:
    """Save a result's pattern, with clips of what it learned from, for `extract(pattern=…)`."""
    write_file(path, pattern_bytes(pattern))


def pattern_bytes(pattern: Pattern) -> bytes:
    if not pattern._clips:
        raise InputError("This pattern has no instances, so there is nothing to save.")
    document = {
        "format": FORMAT,
        "version": VERSION if pattern._steps else 2,
        "rows": [
            {"channel": channel, "shape": _listed(shape, 4), "weights": _listed(weights, 4)}
            for channel, shape, weights in zip(
                pattern.channels, pattern.shapes, pattern.weights, strict=True
            )
        ],
        "clips": [_as_entry(clip) for clip in pattern._clips],
    }
    if pattern._steps:
        document["steps"] = asdict(pattern._steps)
    return json.dumps(document, separators=(",", ":"), allow_nan=False).encode()


def read_pattern(path: str | PathLike[str]) -> Pattern:
    """Open a pattern that `write_pattern` or the app saved."""
    try:
        size = Path(path).stat().st_size
        check_bytes(size, MAX_PATTERN_BYTES, f"The pattern {path}", "Check that it is a pattern")
        check_memory(BYTES_A_CHARACTER * size, "Save a pattern of fewer channels")
        document = json.loads(Path(path).read_bytes())
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"The pattern {path} cannot be opened: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a pattern file, or it is cut off. {REMEDY}") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} is not a pattern file. Give one that Extract Labeler saved.")
    if document.get("version") not in (1, 2, VERSION):
        raise InputError(
            f"{path} has pattern format {document.get('version')!r}, and this release reads "
            f"up to format {VERSION}. Update Extract Labeler."
        )
    try:
        rows = document["rows"]
        return Pattern(
            np.array([row["weights"] for row in rows] or np.zeros((0, 0)), np.float32),
            [str(row["channel"]) for row in rows],
            [np.array(row["shape"], np.float32) for row in rows],
            _clips_of_format_1(document["instances"])
            if document["version"] == 1
            else tuple(map(_clip, document["clips"])),
            _steps(document["steps"]) if document["version"] == VERSION else Steps(),
        )
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The pattern file {path} is damaged ({error}). {REMEDY}") from error


def _steps(entry: Any) -> Steps:
    try:
        steps = TypeAdapter(Steps).validate_python(entry)
        check_steps(steps)
    except ValidationError as error:
        raise ValueError(f"its steps: {error.errors()[0]['msg']}") from error
    except InputError as error:
        raise ValueError(f"its steps: {error}") from error
    return steps


def _listed(values: Floats, digits: int | None = None) -> list[float | None]:
    rounded = values if digits is None else values.astype(float).round(digits)
    return [value if np.isfinite(value) else None for value in rounded.tolist()]


def _as_entry(clip: Clip) -> dict[str, Any]:
    recording, hints = clip.recording, clip.hints
    return {
        "rate": recording.rate,
        "typical": clip.typical,
        "breaks": hints.breaks,
        "examples": hints.examples,
        "rejected": hints.rejected,
        "reviewed": hints.reviewed,
        "channels": [
            {
                "name": name,
                "categories": recording.categories.get(index),
                "values": _listed(recording.values[:, index]),
            }
            for index, name in enumerate(recording.channels)
        ],
    }


def _clip(entry: Any) -> Clip:
    recording = _recording(entry)
    size, typical = len(recording.values), int(entry["typical"])
    examples, rejected, reviewed = (
        _intervals(entry[key], size) for key in ("examples", "rejected", "reviewed")
    )
    breaks = tuple(sorted(map(int, entry["breaks"])))
    if not examples or not all(0 <= sample <= size for sample in (typical, *breaks)):
        raise ValueError("a clip has no example, or is shorter than it says")
    hints = Hints(size, examples=examples, rejected=rejected, reviewed=reviewed, breaks=breaks)
    return Clip(recording, hints, typical)


def _clips_of_format_1(instances: Any) -> tuple[Clip, ...]:
    """It held one recording's instances, each with a little context and nothing else."""
    parts = [_recording(entry) for entry in instances]
    if not parts:
        return ()
    examples, breaks = [], [0]
    for entry, part in zip(instances, parts, strict=True):
        ((start, end),) = _intervals([(entry["start"], entry["end"])], len(part.values))
        examples.append((breaks[-1] + start, breaks[-1] + end))
        breaks.append(breaks[-1] + len(part.values))
    joined = replace(parts[0], values=np.concatenate([part.values for part in parts]))
    return (
        Clip(joined, Hints(breaks[-1], examples=tuple(examples), breaks=tuple(breaks[1:-1])), 0),
    )


def _intervals(pairs: Any, size: int) -> tuple[Interval, ...]:
    intervals = tuple(sorted((int(start), int(end)) for start, end in pairs))
    if not all(0 <= start < end <= size for start, end in intervals):
        raise ValueError("a region lies outside its values")
    return intervals


def _recording(entry: Any) -> Recording:
    channels, rate = entry["channels"], entry["rate"]
    values = np.array([channel["values"] for channel in channels], float).T
    if values.ndim != 2:
        raise ValueError("a clip has no values")
    if rate is not None and not 0 < rate < np.inf:
        raise ValueError(f"a rate is {rate}")
    categories = {
        index: list(map(str, channel["categories"]))
        for index, channel in enumerate(channels)
        if channel["categories"] is not None
    }
    return Recording(values, [str(channel["name"]) for channel in channels], rate, [], categories)
