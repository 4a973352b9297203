"""The export formats, and writing labels in any of them."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike

from ...core.hints import check_band
from ...core.labels import STATUSES, Label
from ...core.recording import Recording
from ...errors import InputError
from ..files import write_file
from ..recordings.table import unique_names
from .background import with_background
from .catalogue import EXPORT_FORMATS, ExportFormat
from .edge_impulse import write_structured_labels
from .label_studio import write_config, write_tasks
from .labelled import LabelledRecording
from .sample_writers import write_instances, write_labelled_recording
from .table_writers import write_audacity, write_bids, write_csv, write_raven
from .tiers import write_elan, write_textgrid

__all__ = [
    "EXPORT_FORMATS",
    "ExportFile",
    "ExportFormat",
    "LabelledRecording",
    "export_labels",
    "write_labels",
]

_FOR_MANY: dict[str, Callable[[Sequence[LabelledRecording]], bytes]] = {
    "csv": write_csv,
    "label-studio": write_tasks,
    "label-studio-config": write_config,
    "edge-impulse": write_structured_labels,
}
_FOR_ONE: dict[str, Callable[[LabelledRecording], bytes]] = {
    "audacity": write_audacity,
    "raven": write_raven,
    "bids": write_bids,
    "elan": write_elan,
    "textgrid": write_textgrid,
    "label-column": write_labelled_recording,
    "instances": write_instances,
    "instances-background": write_instances,
}


@dataclass(frozen=True)
class ExportFile:
    name: str
    media_type: str
    data: bytes


def write_labels(
    path: str | PathLike[str],
    labels: Iterable[Label],
    recording: Recording,
    *,
    name: str = "",
    format: str = "csv",  # noqa: A002
) -> None:
    """Write a recording's labels to a file, replacing it in one step.

    Args:
        path: the file to write.
        labels: "csv" keeps them all. The other formats take the proposed and accepted ones.
        recording: gives the times.
        name: the recording's file name, for the formats that hold it.
        format: "csv", "audacity", "raven", "bids", "elan", "textgrid", "label-studio",
            "label-studio-config", "edge-impulse", "label-column", "instances" or
            "instances-background".

    Raises:
        InputError: with the cause and the remedy.
    """
    write_file(path, export_labels(format, [LabelledRecording(name, recording, list(labels))]).data)


def export_labels(key: str, items: Sequence[LabelledRecording]) -> ExportFile:
    """One file. A format that holds a single recording gives a zip archive for several."""
    if key not in EXPORT_FORMATS:
        raise InputError(f"There is no format {key!r}. Use one of {', '.join(EXPORT_FORMATS)}.")
    own = EXPORT_FORMATS[key]
    for item in items:
        check_labels(item)
    if key == "instances-background":
        items = with_background(items)
    elif key != "csv":
        items = [replace(item, labels=item.instances()) for item in items]
    stems = unique_names(_safe_stem(item.name) for item in items)
    name = own.file_name(stems[0] if len(items) == 1 else "recordings")
    if key in _FOR_MANY:
        return ExportFile(name, own.media_type, _FOR_MANY[key](items))
    if len(items) == 1:
        return ExportFile(name, own.media_type, _FOR_ONE[key](items[0]))
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for stem, item in zip(stems, items, strict=True):
            archive.writestr(own.file_name(stem), _FOR_ONE[key](item))
    return ExportFile(f"recordings.{key}.zip", "application/zip", output.getvalue())


def check_labels(item: LabelledRecording) -> None:
    samples = len(item.recording.values)
    for label in item.labels:
        if not isinstance(label, Label) or label.status not in STATUSES:
            raise InputError(f"{label!r} is not a Label with a status of {', '.join(STATUSES)}.")
        if label.band is not None:
            check_band(label.band)
        if not 0 <= label.start <= label.end - (not label.is_mark) <= samples - 1:
            raise InputError(
                f"({label.start}, {label.end}) is not a region of this recording. "
                f"It needs 0 ≤ start < end ≤ {samples}."
            )


def _safe_stem(name: str) -> str:
    """A name without its suffix, and without what a path or an HTTP header would act on."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,6})?(\.(gz|bz2|xz|zip))?$", "", name, count=1)
    return re.sub(r"[^\w .()+-]", "_", stem).strip(". ")[:150] or "recording"
