import io
import os

import av
import numpy as np
import pytest
import soundfile

from app import create_app
from extract_engine.storage import catalog
from extract_engine.storage.backup import back_up
from extract_engine.storage.housekeeping import tidy
from extract_engine.storage.regions import new_id
from extract_engine.workspace.video import attaching
from extract_engine.workspace.views.signal import CLOCK_ERROR, timeline
from tests.filmed import numbered_video
from tests.stocked import plant

VIDEO = numbered_video(2)


class Filmed:
    def __init__(self, bench):
        self.bench, self.client = bench, create_app(bench).server.test_client()
        self.id = plant(bench.workspace).id
        self.url = f"/_editor/recordings/{self.id}/video"
        assert self.add(VIDEO).json == {"taken": True}

    def add(self, content, name="take.webm"):
        return self.client.post(
            self.url, query_string={"name": name, "window": "page"}, data=content
        )

    def edit(self, **fields):
        url = f"/_editor/recordings/{self.id}/edits"
        return self.client.post(url, json={"id": new_id(), "window": "page", **fields})

    def match(self, *moment, mends_drift=False):
        choice = {"what": "video match", "moment": moment, "mends_drift": mends_drift}
        return self.edit(choice=choice)

    def video(self):
        return self.client.get(f"/_editor/status?recording={self.id}").json["state"]["video"]

    def files(self):
        return list(self.bench.workspace.recording_folder(self.id).glob("video-????????????"))


@pytest.fixture
def filmed(bench):
    return Filmed(bench)


def other_video(container, codec):
    file = io.BytesIO()
    with av.open(file, "w", format=container) as output:
        stream = output.add_stream(codec, rate=25, width=64, height=64)
        output.mux([*stream.encode(av.VideoFrame(64, 64, "yuv420p")), *stream.encode()])
    return file.getvalue()


def test_it_is_served_in_ranges_and_only_with_the_token(filmed):
    with filmed.client.get(filmed.url, headers={"Range": "bytes=10-"}) as reply:
        assert (reply.status_code, reply.mimetype, reply.data) == (206, "video/webm", VIDEO[10:])
    with filmed.client.get(filmed.url, headers={"Range": "bytes=3-8"}) as reply:
        assert reply.data == VIDEO[3:9]
    guarded = create_app(filmed.bench, "secret").server.test_client()
    assert guarded.get(filmed.url).status_code == 401


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (other_video("avi", "mpeg4"), "format AVI (Audio Video Interleaved). Convert it"),
        (other_video("mp4", "mpeg4"), "codec, MPEG-4 part 2. Convert it"),
        (VIDEO[:60], "damaged"),
        (b"", "damaged"),
    ],
    ids=["avi", "old codec", "cut", "empty"],
)
def test_a_refusal_names_the_cause_and_keeps_the_earlier_video(filmed, content, told):
    before = filmed.video()
    assert told in filmed.add(content).json["message"]
    assert (filmed.video(), len(filmed.files())) == (before, 1)


def test_a_sound_is_no_video_and_a_large_one_is_refused(filmed, monkeypatch):
    sound = io.BytesIO()
    soundfile.write(sound, np.zeros(800), 8000, format="WAV")
    assert filmed.add(sound.getvalue()).json == {"taken": False}
    monkeypatch.setattr(attaching, "MAX_VIDEO_BYTES", 100)
    assert "larger than the limit" in filmed.add(VIDEO).json["message"]


def test_matching_again_corrects_the_match_and_only_mending_drift_stretches(filmed):
    filmed.edit(choice={"what": "video offset", "seconds": 9})
    for moment in [(2, 3), (6, 5)]:
        filmed.match(*moment)
    assert filmed.video()["moments"] == [[6, 5]]
    for moment in [(30, 31), (50, 52)]:
        filmed.match(*moment, mends_drift=True)
    assert filmed.video()["moments"] == [[6, 5], [50, 52]]
    assert "apart in the signal" in filmed.match(60, 1, mends_drift=True).json["message"]
    filmed.edit(action="undo")
    assert filmed.video()["moments"] == [[6, 5], [30, 31]]


def test_replacing_or_removing_it_can_be_undone_for_thirty_days(filmed):
    filmed.match(2, 3)
    filmed.add(VIDEO, "take.mp4")
    aligned = filmed.video()
    assert aligned["moments"] == [[2, 3]]
    filmed.add(numbered_video(1), "another.mp4")
    assert filmed.video()["moments"] == []
    filmed.edit(choice={"what": "remove video"})
    tidy(filmed.bench.workspace)
    assert filmed.video() is None
    for _ in range(2):
        filmed.edit(action="undo")
    with filmed.client.get(filmed.url) as reply:
        assert (filmed.video(), reply.data) == (aligned, VIDEO)
    for marker in filmed.bench.workspace.recording_folder(filmed.id).glob("*.retired"):
        os.utime(marker, (1, 1))
    tidy(filmed.bench.workspace)
    assert [path.name for path in filmed.files()] == [aligned["file"]]


def test_a_backup_holds_the_video_or_names_it_as_missing(filmed, tmp_path):
    folder = filmed.bench.workspace.folder
    assert back_up(folder, tmp_path / "whole") == []
    assert [own.read_bytes() for own in (tmp_path / "whole").rglob("video-*")] == [VIDEO]
    filmed.files()[0].unlink()
    (problem,) = back_up(folder, tmp_path / "lacking")
    assert problem.startswith("lifts.csv is not whole: its video")
    assert "take.webm is missing" in filmed.client.get(filmed.url).json["message"]


def test_it_goes_to_the_bin_and_comes_back_with_its_recording(filmed):
    workspace = filmed.bench.workspace
    with workspace.writing() as db:
        catalog.delete(db, filmed.id)
    assert filmed.client.get(filmed.url).status_code == 404
    with workspace.writing() as db:
        catalog.restore(db, filmed.id)
    assert filmed.video()["name"] == "take.webm"
    with workspace.writing() as db:
        catalog.update_entry(db, filmed.id, deleted_at=1.0)
    tidy(workspace)
    assert filmed.files() == []


def test_the_page_knows_the_clock_where_samples_were_dropped(filmed):
    seconds = np.delete(np.arange(40_000) / 50, np.r_[105:108, 7013:7015, 30_001])
    rows = "".join(f"{own:.2f},{place % 7}\n" for place, own in enumerate(seconds))
    entry = plant(filmed.bench.workspace, content=f"time,x\n{rows}".encode())
    knots = timeline(filmed.bench.recording(entry.id))
    known = np.interp(np.arange(len(seconds)), knots["samples"], knots["seconds"])
    assert np.abs(known - seconds).max() <= CLOCK_ERROR
