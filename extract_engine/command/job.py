"""The work on one recording. A task and its outcome can be sent between processes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.hints import about
from ..core.inputs import check_takes_band
from ..core.labels import DEFAULT_LABEL, Band, Label
from ..core.recording import Recording
from ..core.steps import Steps
from ..errors import InputError
from ..filtering.applying import apply_steps
from ..formats.labels.entries import Bounds, Convention, Entry
from ..formats.labels.exporting import LabelledRecording, export_labels
from ..formats.labels.placing import place
from ..formats.recordings.options import ReadOptions
from ..formats.recordings.reader import open_recording
from ..formats.recordings.timing.units import usual_step
from ..formats.sheets.rows import RecordingRows
from ..proposing.finder import Finder
from ..proposing.label_hints import empty_weak_labels
from ..study.known import excluded_of, hints_of, masked, with_families
from ..study.references import Reference, shown_labels
from ..study.roles import Roles, check_states, roles_of
from ..study.search import Finding, Question, Search
from .console import explain
from .ranges import Range

KEPT_REFERENCES = 32  # in each process


@dataclass(frozen=True)
class SavedPattern:
    digest: str  # of its file; stands for the examples when settings are compared
    clips: tuple[Clip, ...] = field(repr=False, compare=False)
    steps: Steps = field(default=Steps(), repr=False)


@dataclass(frozen=True)
class States:
    names: tuple[str, ...] = ()
    epoch: Range | None = None
    gaps: bool | None = None


@dataclass(frozen=True)
class Settings:
    """What is the same for every recording."""

    options: ReadOptions
    length: Range | None
    examples: tuple[Range, ...]
    count: int | None
    label: str | None
    labels_status: Literal["weak", "accepted"]
    labels_unit: str | None
    method: str
    random_state: int
    format: str
    pattern: SavedPattern | None = None
    seed: Range | None = field(default=None, repr=False)  # so that older journals still match
    band: Band | None = field(default=None, repr=False)
    states: States = field(default=States(), repr=False)


@dataclass(frozen=True)
class Job:
    path: Path
    name: str  # in the recording column
    entries: tuple[Entry, ...]  # its rows of the label file
    settings: Settings


@dataclass(frozen=True)
class Task:
    """A job with what the study teaches it. With a question, it is asked to teach in turn."""

    job: Job
    references: tuple[Reference, ...] = ()
    question: Question | None = None
    roles: Roles | None = None  # the study's, if the recording is not taken by itself


@dataclass(frozen=True)
class Outcome:
    data: bytes = b""  # the export
    notes: list[str] = field(default_factory=list)
    error: str | None = None
    answer: dict[str, Finding] = field(default_factory=dict)  # to the task's question


def run_task(task: Task) -> Outcome:
    """Never raises for a bad file, so that the other recordings go on."""
    notes: list[str] = []
    try:
        recording, known, search = _prepare(task, notes)
        if task.question:
            return Outcome(answer=search.answer(task.question))
        found = search.instances(search.propose(map(_as_first_received, task.references)), known)
        notes += _remarks(known, found)
        item = LabelledRecording(task.job.name, recording, found)
        file = export_labels(task.job.settings.format, [item])
        return Outcome(file.data, notes + file.losses)
    except InputError as error:
        return Outcome(notes=notes, error=explain(error))
    except MemoryError:
        return Outcome(notes=notes, error="Memory ran out. Try fewer --jobs, or fewer channels.")


@lru_cache(maxsize=KEPT_REFERENCES)
def _as_first_received(reference: Reference) -> Reference:
    """Each task brings a copy, but the engine keeps its work on a reference with the object."""
    return reference


def _prepare(task: Task, notes: list[str]) -> tuple[Recording, list[Label], Search]:
    job, settings = task.job, task.job.settings
    recording = open_recording(job.path, settings.options).recording
    notes += recording.warnings
    if settings.band:
        check_takes_band(recording)
    known, seed, excluded = _known_labels(task, recording, notes)
    roles = _roles(task, known, excluded, recording)
    length = _length_in_samples(settings.length, recording) if settings.length else None
    hints = hints_of(
        known, len(recording.values), length=length, count=settings.count, band=settings.band
    )
    if seed:
        hints[seed.label] = replace(hints[seed.label], seed=(seed.start, seed.end))
    if not known:
        names = shown_labels(task.references, recording.channels) or [
            settings.label or DEFAULT_LABEL
        ]
        hints = dict.fromkeys(names, hints[DEFAULT_LABEL])
    searched = apply_steps(recording, settings.pattern.steps) if settings.pattern else recording
    finder = Finder(masked(searched, excluded), random_state=settings.random_state)
    pattern = settings.pattern.clips if settings.pattern else ()
    hints = with_families(hints, roles)
    search = Search(job.name, finder, searched.channels, hints, settings.method, pattern)
    return recording, known, replace(search, roles=roles, excluded=excluded)


def _roles(
    task: Task, known: list[Label], excluded: Sequence[Interval], recording: Recording
) -> Roles:
    states = task.job.settings.states
    labels = [*known, *(Label("", *own, "excluded") for own in excluded)]
    own = roles_of(labels, states=states.names, gaps=states.gaps)
    check_states(own, {"": known}, is_whole_study=task.roles is None)
    if study := task.roles:
        names = tuple(dict.fromkeys(study.states + own.states))
        own = replace(study, points=study.points | own.points, states=names)
    if states.epoch is None:
        return own
    if not own.states:
        raise InputError("--epoch is for states. Name them with --states.")
    return replace(own, epoch=states.epoch.second * samples_in_unit(states.epoch, recording))


def _remarks(known: list[Label], found: list[Label]) -> Iterator[str]:
    if not found:
        yield "Nothing was found. Give an instance with --example, or try --length."
    for weak in empty_weak_labels([*(own for own in known if not own.is_instance), *found]):
        where = f"mark at {weak.start}" if weak.is_mark else f"span {weak.start}:{weak.end}"
        yield f"Review the '{weak.label}' {where}: no instance was found in it."
    for span in (own for own in known if own.status == "weak" and own.count):
        starts = (own.start for own in found if own.label == span.label)
        inside = sum(span.start <= start < span.end for start in starts)
        fewest, most = about(span.count or 0)
        if inside and not fewest <= inside <= most:
            yield f"Review '{span.label}': found {inside} where about {span.count} were expected."


def _known_labels(
    task: Task, recording: Recording, notes: list[str]
) -> tuple[list[Label], Label | None, Sequence[Interval]]:
    """All of them, the one that is the seed, and the excluded time."""
    job, settings, status = task.job, task.job.settings, task.job.settings.labels_status
    known = [own if own.is_mark else replace(own, status=status) for own in recording.weak_labels]
    rows = RecordingRows(list(job.entries))
    known += rows.labels(recording, notes, status=status, unit=settings.labels_unit)
    excluded, known = excluded_of(known), [own for own in known if own.status != "excluded"]
    names = list(dict.fromkeys(label.label for label in known))
    if settings.label and settings.label in names:
        roles = task.roles or roles_of(known, states=settings.states.names)
        family = roles.family(settings.label)
        known = [label for label in known if label.label in family]
    elif settings.label and names == [DEFAULT_LABEL]:
        known = [replace(label, label=settings.label) for label in known]
    elif settings.label and names:
        raise InputError(f"No label is called '{settings.label}'. Use {', '.join(names[:20])}.")
    elif (settings.examples or settings.pattern or settings.seed) and len(names) > 1:
        raise InputError("There are several labels. Say with --label which one is meant.")
    name = settings.label or next(iter(names), DEFAULT_LABEL)
    examples = [_as_entry("The example", example, name) for example in settings.examples]
    seeds = place(
        [_as_entry("The seed", settings.seed, name)] if settings.seed else [], recording, notes
    )
    known += place(examples, recording, notes) + seeds
    return list(dict.fromkeys(known)), next(iter(seeds), None), excluded


def _as_entry(title: str, example: Range, label: str) -> Entry:
    convention = Convention("elapsed" if example.in_seconds else "samples")
    bounds = Bounds(str(example.first), str(example.second), convention)
    return Entry(title, (bounds,), label, status="accepted")


def _length_in_samples(length: Range, recording: Recording) -> Interval:
    scale = samples_in_unit(length, recording)
    return max(round(length.first * scale), int(length.in_seconds)), round(length.second * scale)


def samples_in_unit(length: Range, recording: Recording) -> float:
    rate = recording.rate
    if rate is None and recording._clock is not None:
        rate = 1 / usual_step(recording._clock.seconds)
    scale = rate if length.in_seconds else 1
    if scale is None:
        raise InputError("The length is in time, but the rate is not known. Give it with --rate.")
    return scale
