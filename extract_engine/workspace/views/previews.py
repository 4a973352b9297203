"""What the page shows of a recording's file or a label file before it is taken."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.labels import Label
from ...core.recording import Recording, time_text
from ...errors import InputError
from ...formats.labels.importing import read_as_written
from ...formats.labels.kinds import file_kind
from ...formats.recordings.preview import SHOWN_ROWS, Preview, first_lines, preview
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import load_recording
from ..intake.choices import ROLE_OPTIONS, Options, checked
from ..intake.label_import import Import, ImportOptions, describe_extras, place_sheet
from .signal import envelope

Json = dict[str, Any]
SHOWN_COLUMNS = 200
PLOTTED_SAMPLES = 400  # few enough that single rows can be told apart
PLOTTED_CHANNELS, PLOT_BINS = 6, 600
DRAWN_LABELS = 5000


def describe_reading(path: Path, entry: Entry, stored: Recording | None, options: Options) -> Json:
    """The file as these options read it. With its own options, the facts are those stored."""
    shown, used = _preview(path, options), (entry.reading.report or {}).get("options", {})
    if shown.is_partial and shown.question and (answer := used.get(shown.question[0])):
        shown = _preview(path, options | {shown.question[0]: answer})  # the whole file settled it
    given = {options.get(option): role for role, option in ROLE_OPTIONS.items()}
    reply: Json = {
        "options": options,
        "lines": shown.lines or ([] if shown.columns else first_lines(path)),
        "namesLine": shown.names_line,
        "firstLine": shown.first_line,
        "columns": [
            asdict(own) | {"role": given.get(own.name, own.role)}
            for own in shown.columns[:SHOWN_COLUMNS]
        ],
        "moreColumns": max(0, len(shown.columns) - SHOWN_COLUMNS),
        "rows": [row[:SHOWN_COLUMNS] for row in shown.rows],
        "problem": shown.problem,
        "question": shown.question,
        "report": shown.report and asdict(shown.report),
        "isPartial": shown.is_partial,
        "warnings": [],
        "plot": None,
    }
    if recording := shown.recording:
        is_sound = recording._origin.sound_rate is not None
        samples = len(recording.values) if is_sound else PLOTTED_SAMPLES
        reply |= {"warnings": recording.warnings, "plot": _plot(recording, samples)}
    if options != entry.reading.options:
        return reply
    if stored is None:  # the cause may lie beyond what a preview looks at
        refusal = {"problem": entry.reading.problem, "question": entry.reading.question}
        return reply if shown.problem else reply | refusal
    is_outdated = recording is not None and (
        recording.channels != stored.channels
        or (not shown.is_partial and len(recording.values) != len(stored.values))
    )
    return reply | {
        "report": entry.reading.report,
        "isPartial": False,
        "warnings": stored.warnings,
        "isOutdated": is_outdated,
    }


def describe_labels(workspace: Workspace, near: Entry, path: Path, options: ImportOptions) -> Json:
    """Where a label file's rows would land, drawn on the first recording that gets any."""
    observations, extras = [], {}
    try:
        observations = (sheet := read_as_written(path, options.observation)).observations
        extras = describe_extras(sheet, options)
        found, problem = place_sheet(workspace, near, sheet, options), ""
    except InputError as error:
        found, problem = Import([(near, [])]), str(error)
    entry, labels = found.parts[0]
    recording = load_recording(workspace, entry)
    return {
        "lines": first_lines(path),
        "plot": _plot(recording, len(recording.values)),
        "recording": entry.name,
        "kind": file_kind(path),
        "observations": observations,
        **extras,
        "problem": problem,
        "warnings": found.warnings,
        "rows": [
            [own.label, own.start, own.end, time_text(recording, own.start), _remarks(own)]
            for own in labels[:SHOWN_ROWS]
        ],
        "spans": [(own.start, own.end) for own in labels[:: 1 + len(labels) // DRAWN_LABELS]],
        "count": len(labels),
        "routes": [
            {"id": own.id, "name": own.name, "rows": len(rows)} for own, rows in found.parts
        ],
    }


def _remarks(label: Label) -> str:
    kinds = ["point"] * label.is_point + ["state"] * label.state
    return ", ".join([label.status, *kinds, *(f"{k}: {v}" for k, v in label.attributes.items())])


def _preview(path: Path, options: Options) -> Preview:
    try:
        return preview(path, checked(options))
    except InputError as error:  # in the options themselves
        return replace(preview(path), recording=None, report=None, problem=str(error))


def _plot(recording: Recording, samples: int) -> Json:
    """For the first channels, each bin's lowest and highest value, scaled to 0 … 100."""
    samples, names = min(samples, len(recording.values)), recording.channels[:PLOTTED_CHANNELS]
    step = -(-samples // PLOT_BINS)
    lanes = []
    for bins in envelope(
        [recording.values[:, own] for own in range(len(names))], (0, samples), step
    ):
        places, sides = np.nonzero(np.isfinite(bins))
        halves = bins[places, sides] / 2  # so that no difference overflows
        size = np.ptp(halves) if len(halves) else 0
        heights = (halves - halves.min()) / size * 100 if size else np.full(len(halves), 50)
        lanes.append(np.column_stack([places * step, heights.round(1)]).tolist())
    return {"samples": samples, "names": names, "lanes": lanes, "channels": len(recording.channels)}
