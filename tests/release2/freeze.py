"""How frozen/ was written. It runs only with release 2 (commit 9823ba9) on PYTHONPATH.

All recordings are generated. Three of them are release 1's.
"""

import csv
import io
import json
import shutil
import sys
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import c3d
import numpy as np
import polars as pl
import wfdb

import extract_engine as engine
from extract_engine.storage import catalog, labels
from extract_engine.storage.regions import StoredRegion, new_id, read_regions
from extract_engine.storage.settings import ChannelSettings
from extract_engine.workspace.edits.changes import Edit
from extract_engine.workspace.exports import SELECTIONS, export
from extract_engine.workspace.sound.bands import set_band
from extract_engine.workspace.video import aligning, attaching, filming
from extract_engine.workspace.workbench import Workbench
from tests.formats.recordings import test_instruments as instruments
from tests.formats.writing import written, zipped

EARLIER = Path(__file__).parents[1] / "release1/frozen/recordings"
STEPS = (100, 330, 520, 790, 1010, 1230)  # each is 60 samples long
YEAR_2200 = 7_258_118_400  # when the recording is deleted, so that it never leaves the bin
THEIRS = b"label,start,end\nstep,100,160\nstep,345,400\nstep,1120,1180\n"


def short_walk(seed, *names):
    """The first three steps. A third channel is a battery that runs down."""
    values = np.random.default_rng(seed).normal(0, 0.02, (620, 3))
    phase = np.linspace(0, np.pi, 60)[:, None]
    for start in STEPS[:3]:
        values[start : start + 60, :2] += np.sin(phase) ** 0.5 * np.sin((4, 3) * phase)
    values[:, 2] = 90 - np.arange(620) // 250
    table = pl.DataFrame({"time": np.arange(620) / 100} | dict(zip(names, values.T, strict=False)))
    return table.write_csv(float_precision=2).encode()


def write_recordings(folder):
    values = instruments.VALUES
    np.savetxt(folder / "values.txt", values, "%.2f")
    for suffix, write in {
        "h5": instruments.hdf5,
        "tdms": instruments.tdms,
        "feather": instruments.feather,
        "xdf": instruments.xdf,
    }.items():
        (folder / f"trial.{suffix}").write_bytes(written(write))
    table = pl.DataFrame({"time": np.arange(40) / 20, "a": values[:, 0], "b": values[:, 1]})
    table.write_json(folder / "trial.json")
    table.write_ndjson(folder / "trial.jsonl")
    wfdb.wrsamp("trial", 20, ["mV"] * 2, ["a", "b"], values, fmt=["16"] * 2, write_dir=str(folder))
    wfdb.wrann("trial", "atr", np.array([5, 30]), ["N", "V"], write_dir=str(folder))
    writer = c3d.Writer(point_rate=20)
    for row in values:
        writer.add_frames((np.float32([[*row, 0, 0, 0]]), np.zeros((0, 0))))
    writer.set_point_labels(["heel"])
    (folder / "trial.c3d").write_bytes(written(writer.write))
    (folder / "tone.mp3").write_bytes(instruments.sound("MP3"))
    (folder / "tone.m4a").write_bytes(written(instruments.m4a))
    sensors = {"Accelerometer.csv": "a", "Gyroscope.csv": "b"}
    files = {name: table.select("time", own).write_csv() for name, own in sensors.items()}
    (folder / "sensors.zip").write_bytes(zipped(files))
    rows = [
        f"{1_700_000_000 + n // 20},{n % 20 * 50},{sensor},{value},{n * 7 % 5}"
        for n, row in enumerate(values)
        for sensor, value in zip("ab", row, strict=True)
    ]
    lines = ["A logger", "sec,ms,sensor,value,spare", "0,0,a,99,0", *rows, ""]
    (folder / "long.csv").write_text("\n".join(lines))
    lifts = filming.lifting_figure(np.linspace(0, 1, 3))
    (folder / "walk.webm").write_bytes(filming.encode(lifts, 1))


def write_results(folder):
    walk = engine.read_recording(EARLIER / "walk.csv")
    steps = [engine.Label("step", start, start + 60, "accepted", 1.0) for start in STEPS]
    for key in ("elan", "textgrid"):
        engine.write_labels(folder / key, steps, walk, name="walk.csv", format=key)
    noted = [
        engine.Label("step", 0, 450, "reviewed"),
        engine.Label("step", 100, 160, "accepted", 1.0, note='=slow, "é"\nagain', unsure=True),
        engine.Label("step", 330, 390, "accepted", 1.0, band=(2, 9)),
    ]
    engine.write_labels(folder / "noted.csv", noted, walk, name="walk.csv")
    hints = {"examples": [(100, 160), (330, 390)], "reviewed": [(0, 450)], "rejected": [(620, 680)]}
    engine.write_pattern(engine.extract(walk, **hints).pattern, folder / "walk.pattern.json")


class Annotator:
    def __init__(self, bench, name, content, label=None):
        self.bench, self.id = bench, bench.take_file(io.BytesIO(content), name)
        bench.jobs.wait()
        self.dataset = bench.entry(self.id).dataset
        with bench.workspace.writing() as db, catalog.changing_settings(db, self.id) as settings:
            settings.auto_update = False
            first = labels.read_labels(db, self.dataset)[0]
            labels.change_label(db, self.dataset, first._replace(name=label or first.name))
        self.label = first.id

    def send(self, *changes, action="change"):
        seen = self.bench.entry(self.id).revision
        self.bench.edit(self.id, Edit(id=new_id(), action=action, changes=changes, seen=seen))
        self.bench.jobs.wait()

    def draw(self, start, end, status="accepted", label=None, **more):
        region = StoredRegion(new_id(), label or self.label, start, end, status, drawn=True, **more)
        self.send((None, region))

    def regions(self, *statuses):
        with self.bench.workspace.reading() as db:
            return [own for own in read_regions(db, self.id).values() if own.status in statuses]

    def change(self, sample, **fields):
        kept = self.regions("proposed", "accepted")
        (region,) = (own for own in kept if own.start <= sample < own.end)
        self.send((region, region._replace(**fields)))

    def propose(self):
        self.bench.propose(self.id)
        self.bench.jobs.wait()

    def set(self, **fields):
        with self.bench.workspace.writing() as db, catalog.changing_settings(db, self.id) as own:
            for name, value in fields.items():
                setattr(own.of(self.label), name, value)

    def rows(self):
        text = export(self.bench.workspace, self.id, "csv", "everything").data.decode()
        return list(csv.DictReader(io.StringIO(text)))

    def state(self):
        return {"rows": self.rows(), "second": [own[2:4] for own in self.regions("second")]}


def annotate_walk(walk, video):
    """Returns its state after each edit. The last two are undone."""
    bench = walk.bench
    with bench.workspace.writing() as db:
        pause, slip = (labels.label_named(db, walk.dataset, own) for own in ("=pause é", "slip"))
        labels.change_label(db, walk.dataset, pause._replace(colour=labels.COLOURS["purple"]))
    attaching.attach_video(bench.workspace, walk.id, io.BytesIO(video), "walk.webm")
    walk.set(length=(45, 80), count=6)
    walk.draw(100, 160, pinned=True)
    walk.draw(330, 390)
    walk.draw(1300, 1340, label=slip.id, note="hidden with its label")
    with bench.workspace.writing() as db:
        labels.delete_label(db, walk.dataset, slip.id)
        for moment in ((1.0, 0.5), (3.0, 2.75)):
            aligning.match_moment(db, walk.id, moment)
    history = [walk.state()]
    for act in (
        lambda: walk.change(550, status="accepted"),
        lambda: walk.draw(0, 600, "reviewed"),
        lambda: walk.change(820, status="rejected", note="a stumble"),
        lambda: walk.change(360, note='=slow, "é"\nagain'),
        lambda: walk.change(550, unsure=True),
        lambda: walk.change(1260, status="spare", held=True),
        lambda: walk.draw(950, 1350, "weak", expected=2),
        lambda: walk.draw(1040, 1040, "weak"),
        lambda: bench.take_labels(walk.id, io.BytesIO(THEIRS), "second"),
        lambda: walk.change(360, settled=True, unsure=True),
        lambda: walk.draw(200, 280, label=pause.id),
        lambda: walk.draw(620, 700, label=pause.id, note="undone"),
        lambda: walk.draw(0, 900, "reviewed", label=pause.id),
    ):
        act()
        history.append(walk.state())
    walk.send(action="undo")
    walk.send(action="undo")
    return history


def annotate_sound(sound):
    bench = sound.bench
    assert bench.read_again(sound.id, {"audio": "waveform"}) == sound.id
    bench.jobs.wait()
    entry = bench.entry(sound.id)
    recording = bench.recording(sound.id)
    with bench.workspace.writing() as db:
        first = labels.read_labels(db, entry.dataset)[0]
        labels.change_label(db, entry.dataset, first._replace(name="call"))
        set_band(db, entry, recording, first.id, (500, 2500))
        catalog.update_entry(db, sound.id, done=True)
    sound.draw(1600, 3200, label=first.id)
    sound.propose()


def write_workspace(bench, recordings, exports):
    files = {
        "walk.csv": ((EARLIER / "walk.csv").read_bytes(), "step"),
        "run.csv": ((EARLIER / "run.csv").read_bytes(), "step"),
        "calls.wav": ((EARLIER / "calls.wav").read_bytes(), None),
        "alone.csv": (short_walk(1, "x", "y"), "step"),
        "knee.csv": (short_walk(2, "angle"), "step"),
        "wrist.csv": (short_walk(3, "a", "b"), "step"),
        "battery.csv": (short_walk(4, "x", "y", "battery"), "stride"),
        "untouched.csv": (short_walk(5, "force"), None),
        "deleted.csv": (short_walk(6, "x", "y"), "step"),
    }
    people = {name: Annotator(bench, name, *given) for name, given in files.items()}
    walk, run, sound, alone, knee, wrist, battery, _, deleted = people.values()
    history = annotate_walk(walk, (recordings / "walk.webm").read_bytes())
    annotate_sound(sound)
    bench.apply(walk.id, [run.id])
    bench.jobs.wait()
    bench.arrange_channels(
        battery.id,
        [
            ChannelSettings(index=1),
            ChannelSettings(index=0, overlaid=True),
            ChannelSettings(index=2, shown=False, searched=False),
        ],
    )
    bench.jobs.wait()
    knee.set(length=(50, 70))
    wrist.set(count=3)
    for annotator in (alone, knee, wrist, battery, deleted):
        annotator.draw(330, 390, note=f"in {bench.entry(annotator.id).name}")
        annotator.propose()
    deleted_rows = deleted.rows()
    with bench.workspace.writing() as db:
        with catalog.changing_settings(db, knee.id) as settings:
            settings.method, settings.auto_update = "paper", True
        with patch("time.time", return_value=YEAR_2200):
            catalog.delete(db, deleted.id)

    for selection in SELECTIONS:
        file = export(bench.workspace, None, "csv", selection)
        (exports / f"{selection}.csv").write_bytes(file.data)
    for key in ("raven", "elan", "textgrid", "instances"):
        (exports / f"{key}.zip").write_bytes(export(bench.workspace, None, key, "accepted").data)
    facts = {
        "ids": {name: own.id for name, own in people.items()},
        "history": history,
        "deleted": deleted_rows,
        "near misses": {
            name: [region[2:4] for region in own.regions("spare")]
            for name, own in people.items()
            if own is not deleted
        },
    }
    (exports / "facts.json").write_text(json.dumps(facts))


if __name__ == "__main__":
    root = Path(sys.argv[1])
    for name in ("recordings", "results", "exports"):
        (root / name).mkdir(parents=True)
    write_recordings(root / "recordings")
    write_results(root / "results")
    with closing(Workbench(root / "workspace")) as bench:
        write_workspace(bench, root / "recordings", root / "exports")
    for path in (root / "workspace").iterdir():
        if path.name not in ("recordings", "workspace.sqlite"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
