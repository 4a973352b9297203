"""`extract-labeler propose`."""

import hashlib
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from ..errors import InputError
from ..formats.files import write_file
from ..formats.labels.catalogue import EXPORT_FORMATS
from ..formats.labels.table_writers import joined_csv
from ..formats.patterns import read_pattern
from ..formats.recordings.table import counted
from .arguments import read_options
from .console import printable, say
from .folders import ResultFolder, find_recordings
from .job import Job, SavedPattern, Settings, States
from .known import entries_by_recording
from .runners import Outcomes, runner
from .study import Study


def run(parsed: Namespace) -> int:
    recordings = find_recordings(parsed.files)
    entries = entries_by_recording(parsed, recordings) if parsed.labels else {}
    settings = Settings(
        read_options(parsed),
        parsed.length,
        tuple(parsed.example),
        parsed.count,
        parsed.label,
        parsed.labels_status,
        parsed.labels_unit,
        parsed.method,
        parsed.random_state,
        parsed.format,
        _pattern(parsed.pattern) if parsed.pattern else None,
        parsed.seed,
        parsed.band,
        States(tuple(parsed.states), parsed.epoch, parsed.gaps and parsed.gaps == "yes"),
    )
    jobs = [
        Job(path.absolute(), name, tuple(entries.get(name, ())), settings)
        for name, path in recordings.items()
        if name in entries or not parsed.labels
    ]
    failures = (_into_folder if _wants_folder(parsed) else _into_one_file)(Study(jobs), parsed)
    if failures and len(jobs) > 1:
        say(f"{failures} of {counted(len(jobs), 'recording')} failed.")
    return 1 if failures else 0


def _pattern(path: Path) -> SavedPattern:
    if not (pattern := read_pattern(path))._clips:
        raise InputError(f"{path} has no instances. Save the pattern again.")
    return SavedPattern(
        hashlib.sha256(path.read_bytes()).hexdigest(), pattern._clips, pattern._steps
    )


def _wants_folder(parsed: Namespace) -> bool:
    if parsed.output is None or parsed.output == "-":
        return False
    output = Path(parsed.output)
    if output.is_dir() or parsed.output.endswith(("/", "\\")):
        return True
    is_file_name = output.suffix == Path(f"a{EXPORT_FORMATS[parsed.format].suffix}").suffix
    has_many = len(parsed.files) > 1 or parsed.files[0].is_dir()
    return has_many and not is_file_name and not output.exists()


def _into_folder(study: Study, parsed: Namespace) -> int:
    jobs = study.jobs
    folder = ResultFolder(Path(parsed.output), jobs, study.teachers)
    _refuse_to_replace_inputs(map(folder.path, jobs), jobs, parsed)
    waiting = [job for job in jobs if not folder.is_done(job)]
    if len(waiting) < len(jobs):
        say(f"{len(jobs) - len(waiting)} of {counted(len(jobs), 'recording')} already done.")
    return _run(study, waiting, parsed, folder.store) if waiting else 0


def _into_one_file(study: Study, parsed: Namespace) -> int:
    jobs = study.jobs
    if len(jobs) > 1 and parsed.format != "csv":
        raise InputError(f"{parsed.format} is written for one recording at a time. Use -o FOLDER/.")
    output = None if parsed.output in (None, "-") else Path(parsed.output)
    if output is not None:
        _refuse_to_replace_inputs([output], jobs, parsed)
        if not output.parent.is_dir():
            raise InputError(f"There is no folder {output.parent}. Create it first.")
    exports: dict[str, bytes] = {}
    failures = _run(study, jobs, parsed, lambda job, data: exports.update({job.name: data}))
    if exports:
        first, *others = (exports[job.name] for job in jobs if job.name in exports)
        data = joined_csv([first, *others]) if others else first
        if output is None:
            sys.stdout.buffer.write(data)
        else:
            write_file(output, data)
    return failures


def _refuse_to_replace_inputs(outputs: Iterable[Path], jobs: list[Job], parsed: Namespace) -> None:
    paths = parsed.labels, parsed.pattern, *(job.path for job in jobs)
    inputs = {path.resolve() for path in paths if path}
    for output in outputs:
        if output.resolve() in inputs:
            raise InputError(f"{output} is an input and would be replaced. Choose another -o.")


def _run(
    study: Study, jobs: Sequence[Job], parsed: Namespace, keep: Callable[[Job, bytes], None]
) -> int:
    """Learn, then run the jobs, passing each result on as it comes. Returns how many failed."""
    with runner(len(study.jobs), workers=parsed.jobs, scheduler=parsed.scheduler) as run_tasks:
        return _report(run_tasks(study.taught(jobs, run_tasks)), len(jobs), keep)


def _report(outcomes: Outcomes, total: int, keep: Callable[[Job, bytes], None]) -> int:
    failures = 0
    seconds_between_updates = 0.1 if sys.stderr.isatty() else 10  # a log keeps every update
    bar = tqdm(
        total=total,
        unit="recording",
        disable=total < 2,
        mininterval=seconds_between_updates,
    )
    with closing(outcomes), bar:
        for task, outcome in outcomes:
            job = task.job
            for note in outcome.notes:
                bar.write(printable(f"note: {job.name}: {note}"), file=sys.stderr)
            if outcome.error is None:
                keep(job, outcome.data)
            else:
                failures += 1
                bar.write(printable(f"error: {job.name}: {outcome.error}"), file=sys.stderr)
            bar.update()
    return failures
