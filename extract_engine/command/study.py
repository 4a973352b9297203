"""The jobs as one study: which of them teach, and what they teach the others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from tqdm import tqdm

from ..core.labels import DEFAULT_LABEL
from ..study.learning import learn
from ..study.panel import Member, choose_panels
from ..study.search import Finding, Question
from .job import Job, Task
from .runners import Run


class Study:
    """Who teaches is told from the rows alone, so a finished run resumes without a search."""

    def __init__(self, jobs: list[Job]) -> None:
        self.jobs = jobs
        self._by_name = {job.name: job for job in jobs}
        settings = jobs[0].settings
        # The published method and a saved pattern take each recording by itself.
        learns = len(jobs) > 1 and settings.method == "auto" and not settings.pattern
        self._panels = choose_panels(own for job in jobs if learns for own in _members(job))

    def teachers(self, job: Job) -> list[str]:
        return [member.name for label in self._labels(job) for member in self._panels[label]]

    def taught(self, jobs: Sequence[Job], run: Run) -> list[Task]:
        """Learn the labels of these jobs. One with no rows is searched for every label."""
        labels = {job.name: self._labels(job) for job in jobs}
        # Labels that share a recording compete, so each is learned as in a run from the start.
        references = learn(self._panels, partial(self._ask, run)) if any(labels.values()) else []
        return [
            Task(job, tuple(own for own in references if own.label in labels[job.name]))
            for job in jobs
        ]

    def _labels(self, job: Job) -> list[str]:
        if not job.entries:
            return [label for label, own in self._panels.items() if own[0].examples]
        own = dict.fromkeys(_name(job, entry.label) for entry in job.entries)
        return [label for label in own if label in self._panels]

    def _ask(self, run: Run, questions: Sequence[Question]) -> list[dict[str, Finding]]:
        """A recording that fails here teaches nothing. It is reported when its own turn comes."""
        tasks = [Task(self._by_name[own.name], question=own) for own in questions]
        # Shown on a terminal only.
        outcomes = tqdm(run(tasks), "Learning", len(tasks), leave=False, disable=None)
        answers = {task.question: outcome.answer for task, outcome in outcomes}
        return [answers[question] for question in questions]


def _name(job: Job, label: str) -> str:
    return job.settings.label or label if label == DEFAULT_LABEL else label


def _members(job: Job) -> Iterator[Member]:
    rows: Counter[tuple[str, str]] = Counter()
    for entry in (own for own in job.entries if own.count != 0):
        is_region = entry.bounds and entry.bounds[0].end not in ("", entry.bounds[0].start)
        status = entry.status or (job.settings.labels_status if is_region else "weak")
        rows[_name(job, entry.label), status] += 1
    for label in dict.fromkeys(label for label, _ in rows):
        examples = rows[label, "accepted"]
        if job.settings.label in (None, label) and (examples or rows[label, "weak"]):
            yield Member(job.name, label, examples, bool(examples and rows[label, "reviewed"]))
