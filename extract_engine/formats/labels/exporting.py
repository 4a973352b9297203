"""The export formats, and writing labels in any of them."""

import io
import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike

from ...core.hints import check_band
from ...core.labels import STATUSES, Label
from ...core.recording import Recording
from ...errors import InputError
from ..files import Content, write_content, write_file, write_zip
from ..recordings.table import listed, loose_spelling, unique_names
from .background import intervals, with_background
from .catalogue import EXPORT_FORMATS
from .edge_impulse import write_structured_labels
from .elan import write_elan
from .label_studio import are_sounds, write_config, write_tasks
from .labelled import LabelledRecording
from .losses import losses
from .sample_writers import padded_instances, write_labelled_recording, write_plain_recording
from .table_writers import write_audacity, write_bids, write_csv, write_raven
from .textgrid import write_textgrid

__all__ = ["EXPORT_FORMATS", "ExportFile", "LabelledRecording", "export_labels", "write_labels"]

STEM_BYTES = 150  # of the 255 that a file's name may have
_DEVICE_NAME = re.compile(r"(?i)^(?=(con|prn|aux|nul|(com|lpt)\d) *(\.|$))")  # of Windows


@dataclass(frozen=True)
class ExportFile:
    """Whatever refuses an export has been checked. Samples are read only as it is written."""

    name: str
    media_type: str
    content: Content
    losses: list[str] = field(default_factory=list, kw_only=True)  # what the format cannot hold

    @property
    def data(self) -> bytes:
        write_content(output := io.BytesIO(), self.content)
        return output.getvalue()


def write_labels(
    path: str | PathLike[str],
    labels: Iterable[Label],
    recording: Recording,
    *,
    name: str = "",
    format: str = "csv",  # noqa: A002
) -> None:
    """Write a recording's labels to a file, replacing it in one step.

    What the format cannot hold is told in a Python warning.

    Args:
        path: the file to write.
        labels: "csv" keeps them all. The other formats take the proposed and accepted ones,
            and excluded time as "BAD_excluded".
        recording: gives the times.
        name: the recording's file name, for the formats that hold it.
        format: "csv", "audacity", "raven", "bids", "elan", "textgrid", "label-studio",
            "label-studio-config", "label-studio-project", "edge-impulse", "label-column",
            "instances" or "instances-background".

    Raises:
        InputError: with the cause and the remedy.
    """
    file = export_labels(format, [LabelledRecording(name, recording, list(labels))])
    write_file(path, file.content)
    for loss in file.losses:
        warnings.warn(loss, stacklevel=2)


def export_labels(key: str, items: Sequence[LabelledRecording]) -> ExportFile:
    """One file. A format that holds a single recording gives a zip archive for several."""
    if key not in EXPORT_FORMATS:
        raise InputError(f"There is no format {key!r}. Use one of {', '.join(EXPORT_FORMATS)}.")
    own = EXPORT_FORMATS[key]
    for item in items:
        check_labels(item)
    whole = given = items
    if key != "csv":
        given = items = [replace(item, labels=item.without_statuses()) for item in items]
    if key == "instances-background":
        items = with_background(whole)
    elif key == "instances":
        items = [replace(item, labels=intervals(item)) for item in items]
    stems, media_type = file_stems(item.name for item in items), own.media_type
    name = own.file_name(stems[0] if len(items) == 1 else "recordings")
    if key in _FOR_MANY:
        content = _FOR_MANY[key](items)
    elif len(items) == 1:
        content = _FOR_ONE[key](items[0])
    else:
        files = dict(zip(map(own.file_name, stems), map(_FOR_ONE[key], items), strict=True))
        name, media_type = f"recordings.{key}.zip", "application/zip"
        content = partial(write_zip, files)
    return ExportFile(name, media_type, content, losses=_told_once(key, given))


def _told_once(key: str, items: Sequence[LabelledRecording]) -> list[str]:
    names = defaultdict(list)
    for item in items:
        for loss in losses(key, item):
            names[loss].append(item.name)
    return [f"{listed(own, 1)}: " * (len(items) > 1) + loss for loss, own in names.items()]


def check_labels(item: LabelledRecording) -> None:
    samples = len(item.recording.values)
    for label in item.labels:
        if not isinstance(label, Label) or label.status not in STATUSES:
            raise InputError(f"{label!r} is not a Label with a status of {', '.join(STATUSES)}.")
        if label.band is not None:
            check_band(label.band)
        if not all(isinstance(own, str) for pair in label.attributes.items() for own in pair):
            raise InputError(f"The attributes {label.attributes!r} must be texts under names.")
        has_length = not (label.is_mark or label.is_point)
        if not 0 <= label.start <= label.end - has_length <= samples - 1:
            raise InputError(
                f"({label.start}, {label.end}) is not a region of this recording. "
                f"It needs 0 ≤ start < end ≤ {samples}."
            )


def file_stems(names: Iterable[str]) -> list[str]:
    """Names without their suffix, and without what a file system or an HTTP header acts on."""
    stems = []
    for name in names:
        stem = re.sub(r"(\.[A-Za-z]\w{1,6})?(\.(gz|bz2|xz|zip))?$", "", name, count=1)
        stem = re.sub(r"[^\w .()+-]", "_", unicodedata.normalize("NFC", stem))
        stem = stem.encode()[:STEM_BYTES].decode(errors="ignore").strip(". ")
        stems.append(_DEVICE_NAME.sub("_", stem) or "recording")
    return unique_names(stems, loose_spelling)


def _label_studio_project(items: Sequence[LabelledRecording]) -> Content:
    """It counts rows in the file's order, keeps quotes in names, and ignores their case."""
    files: dict[str, Content] = {}
    if not are_sounds(items):
        names = ["sample", *dict.fromkeys(own for item in items for own in item.recording.channels)]
        bare = (re.sub(r'^\W+|[\s,"]+', " ", own).strip() for own in names)
        unique = unique_names((re.sub(r"^(?=\d)", "channel ", own) for own in bare), str.lower)
        plain = dict(zip(names, unique, strict=True))

        def copy(item: LabelledRecording) -> Recording:
            return Recording(item.recording.values, [plain[own] for own in item.recording.channels])

        pairs = zip(file_stems(item.name for item in items), items, strict=True)
        items = [replace(own, name=f"{stem}.csv", source=partial(copy, own)) for stem, own in pairs]
        files = {item.name: partial(write_plain_recording, item) for item in items}
    files |= {"tasks.json": write_tasks(items), "interface.xml": write_config(items)}
    return partial(write_zip, files)


_FOR_MANY: dict[str, Callable[[Sequence[LabelledRecording]], Content]] = {
    "csv": write_csv,
    "label-studio": write_tasks,
    "label-studio-config": write_config,
    "label-studio-project": _label_studio_project,
    "edge-impulse": write_structured_labels,
}
_FOR_ONE: dict[str, Callable[[LabelledRecording], Content]] = {
    "audacity": write_audacity,
    "raven": write_raven,
    "bids": write_bids,
    "elan": write_elan,
    "textgrid": write_textgrid,
    "label-column": lambda item: partial(write_labelled_recording, item),
    "instances": padded_instances,
    "instances-background": padded_instances,
}
