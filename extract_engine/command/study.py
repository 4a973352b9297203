"""The jobs as one study: which of them teach, and what they teach the others."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from tqdm import tqdm

from ..core.labels import DEFAULT_LABEL, Label
from ..errors import InputError
from ..formats.recordings.reader import open_recording
from ..formats.sheets.rows import RecordingRows
from ..study.learning import learn
from ..study.panel import Member, choose_panels
from ..study.roles import Roles, check_states, roles_of
from ..study.search import Finding, Question
from .job import Job, Task
from .pairing import without_recording
from .runners import Run


class Study:
    """Who teaches is told from the rows alone, so a finished run resumes without a search."""

    def __init__(self, jobs: list[Job]) -> None:
        self.jobs = jobs
        self._by_name = {job.name: job for job in jobs}
        settings = jobs[0].settings
        # The published method and a saved pattern take each recording by itself.
        learns = len(jobs) > 1 and settings.method == "auto" and not settings.pattern
        panels = choose_panels(own for job in jobs if learns for own in _members(job))
        self._roles = _roles(jobs, panels) if learns else None
        wanted = self._with_families([settings.label] if settings.label else panels)
        self._panels = {label: own for label, own in panels.items() if label in wanted}

    def teachers(self, job: Job) -> list[str]:
        return [member.name for label in self._labels(job) for member in self._panels[label]]

    def taught(self, jobs: Sequence[Job], run: Run) -> list[Task]:
        """Learn the labels of these jobs. One with no rows is searched for every label."""
        labels = {job.name: self._labels(job) for job in jobs}
        # Labels that share a recording compete, so each is learned as in a run from the start.
        references = learn(self._panels, partial(self._ask, run)) if any(labels.values()) else []
        return [
            Task(
                job,
                tuple(own for own in references if own.label in labels[job.name]),
                roles=self._roles,
            )
            for job in jobs
        ]

    def _labels(self, job: Job) -> list[str]:
        names = [_name(job, own.label) for own in job.entries if own.status != "excluded"]
        if not names:
            return [label for label, own in self._panels.items() if own[0].examples]
        return [label for label in self._with_families(names) if label in self._panels]

    def _with_families(self, labels: Iterable[str]) -> list[str]:
        return (self._roles or Roles()).with_families(labels)

    def _ask(self, run: Run, questions: Sequence[Question]) -> list[dict[str, Finding]]:
        """A recording that fails here teaches nothing. It is reported when its own turn comes."""
        tasks = [
            Task(self._by_name[own.name], question=own, roles=self._roles) for own in questions
        ]
        # Shown on a terminal only.
        outcomes = tqdm(run(tasks), "Learning", len(tasks), leave=False, disable=None)
        answers = {task.question: outcome.answer for task, outcome in outcomes}
        return [answers[question] for question in questions]


def _roles(jobs: Sequence[Job], panels: Mapping[str, Sequence[Member]]) -> Roles:
    """From the rows alone. Rows that only their recording can place count if it teaches."""
    teachers = {member.name for own in panels.values() for member in own if member.examples}
    study: dict[str, list[Label]] = {}
    for job in jobs:
        rows, status = [own for own in job.entries if own.bounds], job.settings.labels_status
        with suppress(InputError):  # it is reported when the recording's own turn comes
            labels = without_recording(rows, status)
            if labels is None and job.name in teachers:
                recording = open_recording(job.path, job.settings.options).recording
                unit = job.settings.labels_unit
                labels = RecordingRows(rows).labels(recording, [], status=status, unit=unit)
            study[job.name] = [replace(own, label=_name(job, own.label)) for own in labels or ()]
    states = jobs[0].settings.states
    roles = roles_of(study, states=states.names, gaps=states.gaps)
    check_states(roles, study)
    return roles


def _name(job: Job, label: str) -> str:
    return job.settings.label or label if label == DEFAULT_LABEL else label


def _members(job: Job) -> Iterator[Member]:
    rows: Counter[tuple[str, str]] = Counter()
    # A row with no length marks an interval if its label has any, and is else a point.
    lasting = {own.label for own in job.entries if own.bounds and own.bounds[0].has_length}
    for entry in (own for own in job.entries if own.count != 0):
        is_exact = entry.bounds and (entry.bounds[0].has_length or entry.label not in lasting)
        status = entry.status or (job.settings.labels_status if is_exact else "weak")
        rows[_name(job, entry.label), status] += 1
    for label in dict.fromkeys(label for label, _ in rows):
        examples = rows[label, "accepted"]
        if examples or rows[label, "weak"]:
            yield Member(job.name, label, examples, bool(examples and rows[label, "reviewed"]))
