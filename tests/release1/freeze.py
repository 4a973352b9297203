"""How frozen/ was written. It runs only with release 1 (commit 108d1c5) on PYTHONPATH.

All recordings are generated.
"""

import bz2
import csv
import gzip
import io
import json
import lzma
import sys
import zipfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import edfio
import numpy as np
import polars as pl
import scipy.io
import soundfile
import xlsxwriter
from extract_engine.workspace.editing import Edit
from extract_engine.workspace.exporting import SELECTIONS, export
from extract_engine.workspace.regions import StoredRegion, new_id, read_regions

import extract_engine as engine
from extract_engine.formats.labels.catalogue import EXPORT_FORMATS
from extract_engine.workspace import catalog, labels, lending
from extract_engine.workspace.workbench import Workbench

STEPS = (100, 330, 520, 790, 1010, 1230)  # each is 60 samples long
CALLS = (20, 70, 130, 180)  # each is 20 hundredths of a second long
YEAR_2200 = 7_258_118_400  # when the recording is deleted, so that it never leaves the bin


def walk(seed):
    values = np.random.default_rng(seed).normal(0, 0.02, (1400, 2))
    phase = np.linspace(0, np.pi, 60)[:, None]
    for start in STEPS:
        values[start : start + 60] += np.sin(phase) ** 0.5 * np.sin((4, 3) * phase)
    rows = (f"{50 + n / 100:.2f},{x:.3f},{y:.3f}\n" for n, (x, y) in enumerate(values))
    return ("time,x,y\n" + "".join(rows)).encode()


def write_recordings(folder):
    (folder / "walk.csv").write_bytes(walk(0))
    (folder / "run.csv").write_bytes(walk(1))
    sound, time = np.random.default_rng(2).normal(0, 0.003, 18_000), np.arange(1600) / 8000
    for start in CALLS:
        sound[80 * start :][:1600] += 0.5 * np.sin(2 * np.pi * (600 + 4000 * time) * time)
    soundfile.write(folder / "calls.wav", sound, 8000)
    for suffix in ("flac", "ogg", "aiff"):
        soundfile.write(folder / f"call.{suffix}", sound[:4000], 8000)

    table = pl.DataFrame({"x": np.arange(40) * 7 % 11 / 4, "y": np.arange(40) * 5 % 13 / 2})
    text, values = table.write_csv().encode(), table.to_numpy()
    for suffix, pack in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
        (folder / f"table.csv.{suffix}").write_bytes(pack.compress(text))
    with zipfile.ZipFile(folder / "table.zip", "w") as archive:
        archive.writestr("table.csv", text)
    table.write_parquet(folder / "table.parquet")
    with xlsxwriter.Workbook(folder / "table.xlsx") as book:
        table.write_excel(book)
    np.save(folder / "table.npy", values)
    np.savez(folder / "table.npz", data=values, fs=10)
    scipy.io.savemat(folder / "table.mat", {"data": values, "fs": 10})
    edfio.Edf([edfio.EdfSignal(own.to_numpy(), 10, label=own.name) for own in table]).write(
        folder / "table.edf"
    )
    rows = [
        f"{n + 1:02}/02/2024;{100 * n * (n + 1) // 2 + 5};"
        f"{n * n % 7},5;{n % 3},25;{'é' * (3 <= n < 9)}"
        for n in range(12)
    ]
    odd = "\r\n".join(["1;2;3;4;5", "day;ticks;température;y;phase", *rows, ""])
    with zipfile.ZipFile(folder / "odd.zip", "w") as archive:
        archive.writestr("odd.csv", odd.encode("cp1252"))
        archive.writestr("table.csv", text)


def write_results(folder, recordings):
    recording = engine.read_recording(recordings / "walk.csv")
    steps = [engine.Label("step", start, start + 60, "accepted", 1.0) for start in STEPS]
    for key in EXPORT_FORMATS:
        engine.write_labels(folder / key, steps, recording, name="walk.csv", format=key)
    result = engine.extract(recording, examples=[(100, 160)])
    engine.write_pattern(result.pattern, folder / "pattern")


class Annotator:
    def __init__(self, bench, name, content):
        self.bench, self.id = bench, bench.take_file(io.BytesIO(content), name)
        bench.jobs.wait()
        with bench.workspace.writing() as db, catalog.changing_settings(db, self.id) as settings:
            settings.auto_update = False
        self.dataset = bench.entry(self.id).dataset

    def send(self, *changes, action="change"):
        seen = self.bench.entry(self.id).revision
        self.bench.edit(self.id, Edit(id=new_id(), action=action, changes=changes, seen=seen))
        self.bench.jobs.wait()

    def draw(self, label, start, end, status="accepted", **more):
        self.send((None, StoredRegion(new_id(), label, start, end, status, drawn=True, **more)))

    def review(self, sample, status):
        with self.bench.workspace.reading() as db:
            regions = read_regions(db, self.id, sample, sample).values()
        (region,) = (region for region in regions if region.status == "proposed")
        self.send((region, region._replace(status=status)))

    def name_label(self, name):
        with self.bench.workspace.writing() as db:
            first = labels.read_labels(db, self.dataset)[0]
            labels.change_label(db, self.dataset, first._replace(name=name))
        return first.id

    def rows(self):
        text = export(self.bench.workspace, self.id, "csv", "everything").data.decode()
        return list(csv.DictReader(io.StringIO(text)))


def write_workspace(bench, recordings, exports):
    first, second, sound = (
        Annotator(bench, name, (recordings / name).read_bytes())
        for name in ("walk.csv", "run.csv", "calls.wav")
    )
    deleted = Annotator(bench, "deleted.csv", walk(3))
    step = first.name_label("step")
    with bench.workspace.writing() as db:
        rest = labels.label_named(db, first.dataset, "=pause é").id
    first.draw(step, 100, 160, pinned=True)
    first.draw(step, 330, 390, pinned=True)
    history = [first.rows()]
    for act in (
        lambda: first.review(550, "accepted"),
        lambda: first.review(820, "rejected"),
        lambda: first.draw(step, 950, 1350, "weak", expected=2),
        lambda: first.draw(step, 1040, 1040, "weak"),
        lambda: first.draw(rest, 200, 280),
        lambda: first.draw(rest, 620, 700),
        lambda: first.draw(rest, 880, 940),
    ):
        act()
        history.append(first.rows())
    first.send(action="undo")
    first.send(action="undo")
    sound.draw(sound.name_label("call"), 20, 40)
    deleted.draw(step, 520, 580)
    deleted_rows = deleted.rows()
    with bench.workspace.writing() as db:
        lending.lend(db, catalog.find_entry(db, first.id), [second.id])
        catalog.update_entry(db, sound.id, done=True)
        with patch("time.time", return_value=YEAR_2200):
            catalog.delete(db, deleted.id)
    for annotator in (second, sound):
        bench.propose(annotator.id)
        bench.jobs.wait()

    for selection in SELECTIONS:
        (exports / f"{selection}.csv").write_bytes(
            export(bench.workspace, None, "csv", selection).data
        )
    (exports / "instances.zip").write_bytes(
        export(bench.workspace, None, "instances", "accepted").data
    )
    ids = {"walk.csv": first.id, "run.csv": second.id, "calls.wav": sound.id}
    facts = {"ids": ids | {"deleted.csv": deleted.id}, "history": history, "deleted": deleted_rows}
    (exports / "facts.json").write_text(json.dumps(facts))


if __name__ == "__main__":
    root = Path(sys.argv[1])
    for name in ("recordings", "results", "exports"):
        (root / name).mkdir(parents=True)
    write_recordings(root / "recordings")
    write_results(root / "results", root / "recordings")
    with closing(Workbench(root / "workspace")) as bench:
        write_workspace(bench, root / "recordings", root / "exports")
