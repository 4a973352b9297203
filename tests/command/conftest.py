import csv
import io
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np
import pytest

from extract_engine.command import propose
from extract_engine.command.job import run_task
from extract_engine.command.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    def regions(self, **wanted):
        rows = (row for row in self.rows if wanted.items() <= row.items())
        return [(int(row["start"]), int(row["end"])) for row in rows]


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command in this process, from a folder of its own."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def in_this_process(monkeypatch):
    """Spares a test the start of new processes, and lists the recordings that got a result."""
    names = []

    def run(tasks):
        for task in tasks:
            names.extend([] if task.question else [task.job.name])
            yield task, run_task(task)

    monkeypatch.setattr(propose, "runner", lambda *_, **__: nullcontext(run))
    return names


@pytest.fixture
def write_walk(tmp_path):
    """Write a generated recording at 100 Hz, and give the bounds of its five steps."""

    def write(name="walk.csv", seed=0):
        steps = [(start, start + 60) for start in (100, 330, 520, 790, 1010)]
        values = np.random.default_rng(seed).normal(0, 0.02, 1400)
        phase = np.linspace(0, np.pi, 60)
        for start, end in steps:
            values[start:end] += np.sin(phase) * np.sin(4 * phase)
        rows = (f"{50 + n / 100:.2f},{value:.4f}\n" for n, value in enumerate(values))
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text("time,x\n" + "".join(rows))
        return steps

    return write
