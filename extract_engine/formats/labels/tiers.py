"""ELAN's .eaf and Praat's TextGrid, in and out. Both keep labels on tiers, where none overlap."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from mimetypes import guess_type
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import SubElement

import numpy as np

from ...errors import InputError
from ..names import filmed
from ..recordings.binary.audio import is_sound
from ..recordings.table import counted, unique_names
from ..recordings.timing.lookup import region_seconds
from .entries import Bounds, Convention, Entry, LabelSheet, as_number, label_name, shifted
from .labelled import LabelledRecording, decimal_text
from .markup import xml_bytes

ELAN_START = re.compile(r"\s*(<\?xml[^>]*>\s*)?<ANNOTATION_DOCUMENT")
TEXTGRID_START = re.compile(r'\s*File type = "ooTextFile[^"]*"\s+(Object class = )?"TextGrid"')
# Praat itself reads only the texts and the free-standing numbers, so long and short form are one.
_PRAAT_VALUE = re.compile(r'"((?:[^"]|"")*+)"|(?<!\S)([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?!\S)')
_ELAN_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
}
# ELAN counts whole milliseconds. This property of the header keeps a fast recording's samples.
EXACT_TIMES = "extract-labeler exact milliseconds"

Span = tuple[float, float, str]


def read_elan(text: str) -> LabelSheet:
    """An annotation with no text takes its tier's name."""
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"The ELAN file is damaged: {error}. Save it again.") from error
    slots = {own.get("TIME_SLOT_ID"): own.get("TIME_VALUE") for own in root.iter("TIME_SLOT")}
    written = root.findtext(f"HEADER/PROPERTY[@NAME='{EXACT_TIMES}']") or ""
    exact = {key: times for key, *times in (own.split(",") for own in written.split())}
    entries, untimed = [], 0
    for tier in root.iter("TIER"):
        name = tier.get("TIER_ID", "")
        for number, own in enumerate(tier.iterfind("ANNOTATION/*"), start=1):
            start, end = (slots.get(own.get(f"TIME_SLOT_REF{side}", "")) for side in "12")
            if start and end:
                first, last, *_ = *exact.get(own.get("ANNOTATION_ID", ""), []), "", ""
                start, end = _unless_moved(first, start), _unless_moved(last, end)
                bounds = Bounds(start, end, Convention("elapsed", "ms"))
                label = label_name((own.findtext("ANNOTATION_VALUE") or "").strip() or name)
                entries.append(Entry(f"Annotation {number} of tier {name}", (bounds,), label))
            else:
                untimed += 1
    note = f"Left out {counted(untimed, 'annotation')} that ELAN gives no times of their own."
    notes = [note] if untimed else []
    return LabelSheet("elan", _in_each_file(_by_time(entries), root, notes), notes)


def _in_each_file(entries: list[Entry], root: ElementTree.Element, notes: list[str]) -> list[Entry]:
    """A time in a linked file is the annotation's time plus that file's origin."""
    origins = {
        re.split(r"[/\\]", unquote(url))[-1]: as_number(own.get("TIME_ORIGIN", "0"))
        for own in root.iterfind("HEADER/*")
        if (url := own.get("MEDIA_URL") or own.get("LINK_URL"))
    }
    if len(set(origins.values())) < 2:
        origins = {"": next(iter(origins.values()), 0)}
        notes += [f"The media's offset of {own:g} ms was added." for own in origins.values() if own]
    # Beside a sound or a table, a video's clock is only another choice.
    others = [name for name in origins if filmed(name) == name]
    owners = {name: name for name in others}
    owners |= {name: [*others, filmed(name)][0] for name in origins if name not in others}
    return [
        replace(entry, bounds=(bounds,), recording=owner, observation=name)
        for name, owner in owners.items()
        for origin in [origins[name]]
        for entry in entries
        for own in entry.bounds
        for bounds in [Bounds(shifted(own.start, origin), shifted(own.end, origin), own.convention)]
    ]


def _unless_moved(exact: str, whole: str) -> str:
    written, _, time = exact.partition("=")
    return time if written == whole else whole


def read_textgrid(text: str) -> LabelSheet:
    """An interval with no text is a gap."""
    values = (own[2] or own[1].replace('""', '"') for own in _PRAAT_VALUE.finditer(text))
    entries = []
    try:
        *_, tiers = [next(values) for _ in range(5)]
        for _ in range(int(tiers)):
            kind, name, _, _, size = [next(values) for _ in range(5)]
            for number in range(1, int(size) + 1):
                start, end = next(values), next(values) if kind == "IntervalTier" else ""
                if (label := next(values).strip()) or not end:
                    bounds = Bounds(start, end, Convention("elapsed"))
                    place = f"Item {number} of tier {name}"
                    entries.append(Entry(place, (bounds,), label_name(label or name)))
    except (StopIteration, ValueError):
        raise InputError("The TextGrid is cut off or damaged. Save it again.") from None
    return LabelSheet("textgrid", _by_time(entries), [])


def write_elan(item: LabelledRecording) -> bytes:
    date = "1970-01-01T00:00:00+00:00"  # required; the same labels, the same file
    root = ElementTree.Element(
        "ANNOTATION_DOCUMENT", _ELAN_SCHEMA, AUTHOR="", DATE=date, FORMAT="3.0", VERSION="3.0"
    )
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    _link_media(header, item)
    order, exact = SubElement(root, "TIME_ORDER"), []
    for name, spans in _tiers(item, _milliseconds).items():
        tier = SubElement(root, "TIER", LINGUISTIC_TYPE_REF="default-lt", TIER_ID=name)
        for start, end, label in spans:
            own = {"ANNOTATION_ID": f"a{len(order) // 2 + 1}"}
            first, last = _milliseconds(start, end)
            times = f"{first}={1000 * start:.6f},{last}={1000 * end:.6f}"
            exact.append(f"{own['ANNOTATION_ID']},{times}")
            for side, time in enumerate((first, last), start=1):
                slot = own[f"TIME_SLOT_REF{side}"] = f"ts{len(order) + 1}"
                SubElement(order, "TIME_SLOT", TIME_SLOT_ID=slot, TIME_VALUE=str(time))
            annotation = SubElement(SubElement(tier, "ANNOTATION"), "ALIGNABLE_ANNOTATION", own)
            SubElement(annotation, "ANNOTATION_VALUE").text = label
    clock, rate = item.recording._clock, item.recording.rate or 0
    if exact and (rate > 1000 or (clock and np.diff(clock.seconds).min() < 0.00101)):
        SubElement(header, "PROPERTY", NAME=EXACT_TIMES).text = " ".join(exact)
    SubElement(root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID="default-lt", TIME_ALIGNABLE="true")
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + xml_bytes(root)


def _milliseconds(start: float, end: float) -> tuple[int, int]:
    return round(1000 * start), max(round(1000 * start) + 1, round(1000 * end))


def _link_media(header: ElementTree.Element, item: LabelledRecording) -> None:
    """The files are looked for beside this one. Annotations keep the recording's times."""
    origins = {item.video.name: round(-1000 * item.video.offset)} if item.video else {}
    if item.name and (origins or is_sound(item.recording)):
        origins[item.name] = 0
    for name, origin in origins.items():
        file, kind = name.rpartition("/")[2], guess_type(name)[0] or "unknown"
        is_media = name != item.name or is_sound(item.recording)
        tag, key = ("MEDIA", "MEDIA_URL") if is_media else ("LINKED_FILE", "LINK_URL")
        link = {key: f"file:///{file}", f"RELATIVE_{key}": f"./{file}", "MIME_TYPE": kind}
        link |= {"TIME_ORIGIN": str(origin)} if origin else {}
        SubElement(header, f"{tag}_DESCRIPTOR", link)


def write_textgrid(item: LabelledRecording) -> bytes:
    duration = region_seconds(item.recording, 0, len(item.recording.values))[1]
    tiers = _tiers(item, lambda start, end: (start, end)) or {"labels": []}
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += [*_praat_range(0, duration), "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, spans) in enumerate(tiers.items(), start=1):
        intervals = list(_with_gaps(spans, duration))
        tier = ['class = "IntervalTier"', f"name = {_quoted(name)}", *_praat_range(0, duration)]
        tier.append(f"intervals: size = {len(intervals)}")
        for index, (start, end, label) in enumerate(intervals, start=1):
            own = (*_praat_range(start, end), f"text = {_quoted(label)}")
            tier += [f"intervals [{index}]:", *(f"    {line}" for line in own)]
        lines += [f"    item [{number}]:", *(f"        {line}" for line in tier)]
    return "".join(f"{line}\n" for line in lines).encode(errors="replace")


def _by_time(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: as_number(entry.bounds[0].start))


def _tiers(
    item: LabelledRecording, written: Callable[[float, float], tuple[float, float]]
) -> dict[str, list[Span]]:
    """One for each label, and more where its instances overlap once their times are written."""
    by_label: dict[str, list[list[Span]]] = defaultdict(list)
    for label in item.labels:
        start, end = region_seconds(item.recording, label.start, label.end)
        tiers = by_label[label.label]
        ended = (own for own in tiers if written(*own[-1][:2])[1] <= written(start, end)[0])
        if (free := next(ended, None)) is None:
            tiers.append(free := [])
        free.append((start, end, label_name(label.label)))
    every = [tier for tiers in by_label.values() for tier in tiers]
    return dict(zip(unique_names(tier[0][2] for tier in every), every, strict=True))


def _with_gaps(spans: list[Span], duration: float) -> Iterator[Span]:
    position = 0.0
    for span in spans:
        if position < span[0]:
            yield position, span[0], ""
        yield span
        position = span[1]
    if position < duration:
        yield position, duration, ""


def _praat_range(start: float, end: float) -> tuple[str, str]:
    return f"xmin = {decimal_text(start)}", f"xmax = {decimal_text(end)}"


def _quoted(text: str) -> str:
    return '"{}"'.format(text.replace('"', '""'))
