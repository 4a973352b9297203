import io

import av
import numpy as np
import pytest
import soundfile

from app import create_app
from extract_engine.storage import catalog
from extract_engine.storage.backup import back_up
from extract_engine.storage.housekeeping import tidy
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
        return self.client.post(self.url, query_string={"name": name}, data=content)

    def match(self, recording, video):
        return self.client.post(f"{self.url}/match", json={"recording": recording, "video": video})

    def video(self):
        return self.client.get(f"/_editor/status?recording={self.id}").json["state"]["video"]

    def files(self):
        return list(self.bench.workspace.recording_folder(self.id).glob("video-*"))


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


def test_moments_are_kept_corrected_and_checked(filmed):
    filmed.client.post(f"{filmed.url}/offset", json={"seconds": 9})
    for moment in [(2, 3), (2.2, 3), (30, 31), (50, 52)]:
        filmed.match(*moment)
    assert filmed.video()["moments"] == [[2.2, 3], [50, 52]]
    assert "apart in the signal" in filmed.match(60, 1).json["message"]
    filmed.add(VIDEO, "take.mp4")
    assert (filmed.video()["moments"], len(filmed.files())) == ([[2.2, 3], [50, 52]], 1)
    filmed.add(VIDEO, "another.mp4")
    assert filmed.video()["moments"] == []
    filmed.client.post(f"{filmed.url}/remove")
    assert (filmed.video(), filmed.files()) == (None, [])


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
