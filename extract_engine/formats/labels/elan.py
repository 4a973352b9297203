"""ELAN's .eaf, in and out."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import count
from mimetypes import guess_type
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ...errors import InputError
from ..names import filmed
from ..recordings.binary.audio import is_sound
from ..recordings.table import counted, unique_names
from .entries import (
    ATTRIBUTE,
    Bounds,
    Convention,
    Entry,
    LabelSheet,
    as_number,
    label_name,
    shifted,
)
from .extras import with_cells
from .labelled import LabelledRecording, attribute_names
from .markup import xml_bytes
from .tiers import Span, by_time, is_state, on_tiers

ELAN_START = re.compile(r"\s*(<\?xml[^>]*>\s*)?<ANNOTATION_DOCUMENT")
_ELAN_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
}
# ELAN counts whole milliseconds. This property of the header keeps a fast recording's samples.
EXACT_TIMES = "extract-labeler exact milliseconds"
# An annotation must have a length, so a point is a millisecond on a tier of its own type.
INTERVAL_TYPE, POINT_TYPE = "default-lt", "point"
ONE_TO_ONE = "Symbolic_Association"


def read_elan(text: str) -> LabelSheet:
    """An annotation with no text takes its tier's name. One that refers to it is an extra."""
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"The ELAN file is damaged: {error}. Save it again.") from error
    slots = {own.get("TIME_SLOT_ID"): own.get("TIME_VALUE") for own in root.iter("TIME_SLOT")}
    written = root.findtext(f"HEADER/PROPERTY[@NAME='{EXACT_TIMES}']") or ""
    exact = {key: times for key, *times in (own.split(",") for own in written.split())}
    entries, untimed, referring = [], 0, _referring(root)
    for tier in root.iter("TIER"):
        name = tier.get("TIER_ID", "")
        is_point = tier.get("LINGUISTIC_TYPE_REF") == POINT_TYPE
        for number, own in enumerate(tier.iterfind("ANNOTATION/ALIGNABLE_ANNOTATION"), start=1):
            start, end = (slots.get(own.get(f"TIME_SLOT_REF{side}", "")) for side in "12")
            if start and end:
                first, last, *_ = *exact.get(own.get("ANNOTATION_ID", ""), []), "", ""
                start, end = _unless_moved(first, start), _unless_moved(last, end)
                bounds = Bounds(start, "" if is_point else end, Convention("elapsed", "ms"))
                label = label_name((own.findtext("ANNOTATION_VALUE") or "").strip() or name)
                place = f"Annotation {number} of tier {name}"
                entry = Entry(place, (bounds,), label, state=is_state(name, label))
                cells = referring.pop(own.get("ANNOTATION_ID", ""), {})
                entries.append(with_cells(entry, cells.items()))
            else:
                untimed += 1
    untimed += sum(map(len, referring.values()))
    note = f"Left out {counted(untimed, 'annotation')} that ELAN gives no times of their own."
    notes = [note] if untimed else []
    return LabelSheet("elan", _in_each_file(by_time(entries), root, notes), notes)


def _referring(root: Element) -> dict[str, dict[str, str]]:
    """By an annotation's id: the texts that refer to it, under their tiers' names."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for tier in root.iter("TIER"):
        kind = tier.get("LINGUISTIC_TYPE_REF", "")
        name = kind if kind.startswith(ATTRIBUTE) else tier.get("TIER_ID", "")
        for own in tier.iterfind("ANNOTATION/REF_ANNOTATION"):
            cells = found[own.get("ANNOTATION_REF", "")]
            cells[name] = f"{cells.get(name, '')} {own.findtext('ANNOTATION_VALUE') or ''}".strip()
    return found


def _in_each_file(entries: list[Entry], root: Element, notes: list[str]) -> list[Entry]:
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


def write_elan(item: LabelledRecording) -> bytes:
    date = "1970-01-01T00:00:00+00:00"  # required; the same labels, the same file
    root = Element(
        "ANNOTATION_DOCUMENT", _ELAN_SCHEMA, AUTHOR="", DATE=date, FORMAT="3.0", VERSION="3.0"
    )
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    _link_media(header, item)
    order, exact = SubElement(root, "TIME_ORDER"), []
    tiers = on_tiers(item, _milliseconds)
    for name, spans in tiers.items():
        kind = POINT_TYPE if spans[0].label.is_point else INTERVAL_TYPE
        tier = SubElement(root, "TIER", LINGUISTIC_TYPE_REF=kind, TIER_ID=name)
        for span in spans:
            start, end, _ = span
            own = {"ANNOTATION_ID": f"a{len(order) // 2 + 1}"}
            first, last = _milliseconds(start, end)
            times = f"{first}={1000 * start:.6f},{last}={1000 * end:.6f}"
            exact.append(f"{own['ANNOTATION_ID']},{times}")
            for side, time in enumerate((first, last), start=1):
                slot = own[f"TIME_SLOT_REF{side}"] = f"ts{len(order) + 1}"
                SubElement(order, "TIME_SLOT", TIME_SLOT_ID=slot, TIME_VALUE=str(time))
            annotation = SubElement(SubElement(tier, "ANNOTATION"), "ALIGNABLE_ANNOTATION", own)
            SubElement(annotation, "ANNOTATION_VALUE").text = span.text
    _add_attribute_tiers(root, tiers)
    clock, rate = item.recording._clock, item.recording.rate or 0
    if exact and (rate > 1000 or (clock and np.diff(clock.seconds).min() < 0.00101)):
        SubElement(header, "PROPERTY", NAME=EXACT_TIMES).text = " ".join(exact)
    _add_types(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + xml_bytes(root)


def _add_attribute_tiers(root: Element, tiers: dict[str, list[Span]]) -> None:
    """Each refers to the annotations of its parent, which are numbered in this order."""
    fields = [
        (name, field)
        for name, spans in tiers.items()
        for field in attribute_names(own.label for own in spans)
    ]
    names = unique_names([*tiers, *(f"{name} {field}" for name, field in fields)])[len(tiers) :]
    numbers = count(1)
    ids = {name: [f"a{next(numbers)}" for _ in spans] for name, spans in tiers.items()}
    for name, (parent, field) in zip(names, fields, strict=True):
        kind = ATTRIBUTE + field
        tier = SubElement(root, "TIER", LINGUISTIC_TYPE_REF=kind, PARENT_REF=parent, TIER_ID=name)
        for key, span in zip(ids[parent], tiers[parent], strict=True):
            if value := span.label.attributes.get(field):
                own = {"ANNOTATION_ID": f"a{next(numbers)}", "ANNOTATION_REF": key}
                annotation = SubElement(SubElement(tier, "ANNOTATION"), "REF_ANNOTATION", own)
                SubElement(annotation, "ANNOTATION_VALUE").text = value


def _add_types(root: Element) -> None:
    used = [own.get("LINGUISTIC_TYPE_REF", "") for own in root.iter("TIER")]
    for kind in dict.fromkeys([INTERVAL_TYPE, *used]):
        own = SubElement(root, "LINGUISTIC_TYPE", LINGUISTIC_TYPE_ID=kind, TIME_ALIGNABLE="true")
        if kind.startswith(ATTRIBUTE):
            own.attrib |= {"TIME_ALIGNABLE": "false", "CONSTRAINTS": ONE_TO_ONE}
    if any(kind.startswith(ATTRIBUTE) for kind in used):
        SubElement(root, "CONSTRAINT", STEREOTYPE=ONE_TO_ONE, DESCRIPTION="One value for each")


def _milliseconds(start: float, end: float) -> tuple[int, int]:
    return round(1000 * start), max(round(1000 * start) + 1, round(1000 * end))


def _link_media(header: Element, item: LabelledRecording) -> None:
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
