"""What a caller passes to `annotate`, checked before anything is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..core.hints import check_hints
from ..core.inputs import as_recording
from ..core.labels import DEFAULT_LABEL, Label
from ..core.recording import Recording
from ..core.result import Region, Result
from ..errors import InputError
from ..formats.labels.exporting import check_labels
from ..formats.labels.frames import labels_from_frame
from ..formats.labels.labelled import LabelledRecording
from ..formats.limits import check_shape
from ..storage.catalog import LONGEST_PATH, check_name
from ..storage.regions import check_note
from ..study.roles import check_states, roles_of

UNNAMED = "recording"


class Given(NamedTuple):
    name: str
    recording: Recording
    labels: list[Label]


def checked(data: Any, labels: Any, states: object) -> tuple[list[Given], bool]:
    """Also returns whether the data came by name."""
    if isinstance(states, str) or not isinstance(states, Iterable | None):
        raise InputError("`states` must be a list of labels' names, as in ['walking', 'sitting'].")
    declared = () if states is None else tuple(states)
    if is_study := isinstance(data, Mapping):
        given = _study(data, {} if labels is None else labels, declared)
    else:
        given = [_one(UNNAMED, data, labels, declared)]
    known = {own.name: own.labels for own in given}
    roles = roles_of(known, states=declared)
    check_states(replace(roles, states=declared), known)
    return given, is_study


def _study(data: Mapping[Any, Any], labels: Any, states: tuple[str, ...]) -> list[Given]:
    if not data or not all(isinstance(name, str) for name in data):
        raise InputError("`data` must map names to recordings, as in {'walk': values}.")
    if "recording" in getattr(labels, "columns", ()):
        labels = _by_recording(labels)
    if not isinstance(labels, Mapping):
        raise InputError("The recordings are by name, so `labels` must be by name too.")
    if unknown := [name for name in labels if name not in data]:
        raise InputError(f"`labels` has {unknown[0]!r}, which is not in `data`. Check the name.")
    given = []
    for name, own in data.items():
        try:
            check_name(name, LONGEST_PATH)
            check_name(name.replace("\\", "/").rpartition("/")[2])  # as that of a file in folders
            given.append(_one(name, own, labels.get(name), states))
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
    return given


def _by_recording(frame: Any) -> dict[str, Any]:
    names = np.asarray(frame["recording"]).astype(str)
    rows = getattr(frame, "iloc", frame)
    return {name: rows[np.flatnonzero(names == name)] for name in np.unique(names).tolist()}


def _one(name: str, data: object, known: Any, states: tuple[str, ...]) -> Given:
    recording = as_recording(data)
    if recording.values.dtype.kind not in "biuf":
        raise InputError("A Recording's values must be numbers. Pass text in a frame.")
    check_shape(*recording.values.shape)
    labels = _labels(known, recording)
    for own in labels:
        _check_types(own)
    check_labels(LabelledRecording(name, recording, labels))
    for own in labels:
        check_name(own.label.strip() or DEFAULT_LABEL)
        check_note(own.note)
        check_hints(len(recording.values), count=own.count)
    return Given(name, recording, [_plain(own, states) for own in labels])


def _labels(known: Any, recording: Recording) -> list[Label]:
    if known is None:
        return []
    if hasattr(known, "columns"):
        return labels_from_frame(known, recording) if len(known) else []
    if isinstance(known, Result):
        known = known.regions
    if isinstance(known, str | Mapping) or not isinstance(known, Iterable):
        raise InputError("A recording's labels must be a list of `Label`, or a frame.")
    return [
        Label(DEFAULT_LABEL, own.start, own.end, "proposed", own.confidence)
        if isinstance(own, Region)
        else own
        for own in known
    ]


def _check_types(label: object) -> None:
    if not isinstance(label, Label):
        raise InputError(f"{label!r} is not a Label.")
    if not isinstance(label.label, str):
        raise InputError(f"The label's name {label.label!r} is no text. Pass it through str().")
    if not all(isinstance(own, Real) and own % 1 == 0 for own in (label.start, label.end)):
        raise InputError(f"({label.start!r}, {label.end!r}) is not in whole samples. Round it.")
    if label.confidence is not None and not 0 <= label.confidence <= 1:
        raise InputError(f"The confidence {label.confidence} is not between 0 and 1.")


def _plain(label: Label, states: tuple[str, ...]) -> Label:
    """With Python's own numbers: SQLite would store NumPy's as bytes."""
    return replace(
        label,
        label=label.label.strip() or ("" if label.status == "excluded" else DEFAULT_LABEL),
        start=int(label.start),
        end=int(label.end),
        confidence=None if label.confidence is None else float(label.confidence),
        count=None if label.count is None else int(label.count),
        unsure=bool(label.unsure),
        state=label.state or label.label in states,
    )
