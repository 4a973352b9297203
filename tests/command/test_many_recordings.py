import csv
import io
import os
import signal
from pathlib import Path

from distributed import Client, LocalCluster, WorkerPlugin

from extract_engine.command import folders, runners
from extract_engine.command.job import Job, Outcome, Settings, Task, run_task
from extract_engine.formats.recordings.options import ReadOptions

ARGUMENTS = ("--length", "45:80", "--method", "paper")


def results(folder="out"):
    paths = Path(folder).rglob("*.labels.csv")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


def test_a_folder_on_several_cores_goes_on_past_a_bad_file(command, write_walk):
    for seed, name in enumerate(["in/a.csv", "in/a.txt", "in/day 2/b.csv"]):
        write_walk(name, seed)
    Path("in/bad.csv").write_text("nothing here\n")
    Path("in/a.truth.csv").write_text("start,end\n1,9\n")
    run = command("propose", "in", "-o", "out", "--jobs", "2", *ARGUMENTS)
    assert run.status == 1
    assert "error: bad.csv: The file holds no rows of numbers" in run.err
    assert "4/4" in run.err
    assert set(results()) == {"a.csv.labels.csv", "a.txt.labels.csv", "day 2/b.labels.csv"}
    assert results()["a.txt.labels.csv"] == command("propose", "in/a.txt", *ARGUMENTS).out


def test_examples_keep_their_remarks_under_a_header_that_fits_every_recording(
    command, write_walk, in_this_process
):
    for name in "abc":
        write_walk(f"in/{name}.csv")

    def propose_with(note, *more):
        Path("known.csv").write_text(
            "recording,start,end,status,note,unsure\n"
            f'a.csv,100,160,accepted,,\nb.csv,100,160,accepted,,true\nc.csv,100,160,accepted,"{note}",\n'
        )
        return command("propose", "in", "--labels", "known.csv", *ARGUMENTS, *more)

    rows = list(csv.DictReader(io.StringIO(propose_with("a limp,\nleft").out)))
    assert [(row["note"], row["unsure"]) for row in rows if row["status"] == "accepted"] == [
        ("", ""),
        ("", "true"),
        ("a limp,\nleft", ""),
    ]
    assert {row["note"] + row["unsure"] for row in rows if row["status"] == "proposed"} == {""}
    propose_with("a limp", "-o", "out")
    propose_with("a stumble", "-o", "out")
    assert "a stumble" in results()["c.labels.csv"]


def test_a_run_resumes_and_redoes_only_what_changed(
    command, write_walk, in_this_process, monkeypatch
):
    for name in "abc":
        write_walk(f"in/{name}.csv")

    def redone(*more):
        in_this_process.clear()
        assert command("propose", "in", "-o", "out", *ARGUMENTS, *more).status == 0
        return in_this_process

    def interrupt_at_b(path, data, write_file=folders.write_file):
        if path.name.startswith("b"):
            raise KeyboardInterrupt
        write_file(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(folders, "write_file", interrupt_at_b)
        assert command("propose", "in", "-o", "out", *ARGUMENTS).status == 130
    with Path("out", folders.JOURNAL_NAME).open("a") as journal:
        journal.write('\n{"version": 1, "resu')
    assert redone() == ["b.csv", "c.csv"]
    assert redone() == []
    write_walk("in/a.csv", seed=1)
    Path("out/c.labels.csv").unlink()
    assert redone() == ["a.csv", "c.csv"]
    assert redone("--label", "step") == ["a.csv", "b.csv", "c.csv"]


def test_a_failed_write_leaves_the_earlier_result(command, write_walk, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    write_walk()
    Path("labels.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", disk_full)
    assert "No space left" in command("propose", "walk.csv", "-o", "labels.csv", *ARGUMENTS).err
    assert Path("labels.csv").read_text() == "earlier"
    assert {path.name for path in Path().iterdir()} == {"walk.csv", "labels.csv"}


def test_several_files_share_one_csv_and_one_label_file(command, write_walk, in_this_process):
    write_walk("one/walk.csv")
    write_walk("two/walk.csv")
    Path("known.csv").write_text("recording,start,end,status\ntwo/walk.csv,100,160,accepted\n")
    run = command("propose", "one/walk.csv", "two/walk.csv", "--labels", "known.csv", *ARGUMENTS)
    assert {row["recording"] for row in run.rows} == {"one/walk.csv", "two/walk.csv"}
    assert [row["recording"] for row in run.rows if row["status"] == "accepted"] == ["two/walk.csv"]
    assert "No rows for 1 recording, such as one/walk.csv" in run.err


class Fatal:
    """A job that ends the process which receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_file_that_kills_its_process_fails_alone(write_walk, tmp_path):
    write_walk()
    settings = Settings(ReadOptions(), None, (), None, None, "weak", None, "paper", 0, "csv")
    good, fatal = Task(Job(tmp_path / "walk.csv", "walk.csv", (), settings)), Fatal()
    with runners.runner(2, workers=1, scheduler=None) as run:
        outcomes = dict(run([fatal, good]))
    assert outcomes[good] == run_task(good)
    assert outcomes[fatal] == Outcome(error="The process died on this file, perhaps out of memory.")


def test_a_cluster_finishes_when_a_worker_is_killed_midway(command, write_walk, tmp_path):
    class DieOnSecondJob(WorkerPlugin):
        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 2:
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    for seed in range(6):
        write_walk(f"in/{seed}.csv", seed)
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        client.register_plugin(DieOnSecondJob())
        run = command(
            "propose", "in", "-o", "out", "--scheduler", cluster.scheduler_address, *ARGUMENTS
        )
    assert (run.status, Path("killed").exists()) == (0, True)
    assert results() == {
        f"{seed}.labels.csv": command("propose", f"in/{seed}.csv", *ARGUMENTS).out
        for seed in range(6)
    }


def test_a_cluster_with_no_workers_says_so_and_is_waited_for(command, write_walk, monkeypatch):
    def start_a_worker(note):
        notes.append(note)
        cluster.scale(1)

    write_walk()
    notes = []
    monkeypatch.setattr(runners, "say", start_a_worker)
    monkeypatch.setattr(runners, "WATCH_SECONDS", 0.05)
    with LocalCluster(
        n_workers=0, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    ) as cluster:
        run = command("propose", "walk.csv", "--scheduler", cluster.scheduler_address, *ARGUMENTS)
    assert (run.status, len(notes), "has no workers" in notes[0]) == (0, 1, True)
