from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from extract_engine import (
    InputError,
    Label,
    Recording,
    measure_labels,
    read_recording,
    summarise_labels,
)
from extract_engine.measuring import levels

RAMP = Recording(np.c_[np.arange(1000.0), -np.ones(1000)], ["x", "y"], 100.0)
BEATS = [
    Label("beat", 300, 420, "proposed"),
    Label("beat", 100, 200, "accepted"),
    Label("R", 130, 130, "accepted"),
    Label("T", 160, 190, "accepted"),
    Label("R", 340, 340, "proposed"),
    Label("beat", 450, 500, "rejected"),
    Label("", 500, 700, "excluded"),
    Label("beat", 800, 880, "proposed"),
]


def test_each_instance_has_its_times_its_parts_and_its_levels():
    frame = measure_labels(BEATS, RAMP, channels=["x", "y"])
    second, first, peak, *_, rejected, excluded, last = frame.drop(frame.columns[:11]).to_dicts()
    assert first == pytest.approx(
        {"duration_s": 1, "interval_s": None, "time_of_R_s": 0.3, "time_of_T_s": 0.6}
        | {"duration_of_T_s": 0.3, "R_to_T_s": 0.3, "min_of_x": 100, "max_of_x": 199}
        | {"mean_of_x": 149.5, "rms_of_x": np.sqrt(np.mean(np.arange(100, 200) ** 2))}
        | {"min_of_y": -1, "max_of_y": -1, "mean_of_y": -1, "rms_of_y": 1}
    )
    assert (second["interval_s"], second["time_of_R_s"]) == pytest.approx((2, 0.4))
    assert second["time_of_T_s"] is second["R_to_T_s"] is None
    assert (peak["duration_s"], peak["mean_of_x"]) == (None, 130)
    assert {*rejected.values(), *excluded.values()} == {None}
    assert last["interval_s"] is None, "beats may have come in the excluded time"


def test_without_a_rate_times_are_in_samples():
    untimed = replace(RAMP, rate=None)
    assert measure_labels(BEATS, untimed)["duration_samples"][:2].to_list() == [120, 100]
    assert summarise_labels(BEATS, untimed)["per_1000_samples"][0] == 3.75


def test_a_summary_counts_neither_excluded_time_nor_what_lies_in_it():
    labels = {"a": [*BEATS, Label("beat", 550, 650, "accepted")], "b": []}
    frame = summarise_labels(labels, {"a": RAMP, "b": RAMP}, library="pandas")
    beats = frame[frame.label == "beat"].set_index("recording")
    assert beats["count"].to_dict() == {"a": 3, "b": 0, "(all)": 3}
    assert beats.per_minute.tolist() == pytest.approx([22.5, 0, 10])
    assert beats.share_of_time["a"] == pytest.approx(3 / 8)
    assert (beats.duration_s_mean["(all)"], beats.duration_s_sd["a"]) == pytest.approx((1, 0.2))


def test_a_pause_in_the_clock_does_not_count(tmp_path):
    rows = (f"{n / 100 + 60 * (n >= 200):.2f},{n % 7}\n" for n in range(600))
    (tmp_path / "paused.csv").write_text("time,x\n" + "".join(rows))
    recording = read_recording(tmp_path / "paused.csv")
    labels = [Label("a", start, start + 100, "accepted") for start in (100, 200, 400)]
    frame = measure_labels(labels, recording)
    assert frame["duration_s"].to_list() == pytest.approx([1, 1, 1])
    assert frame["interval_s"].to_list() == pytest.approx([None, None, 2])
    [row] = summarise_labels(labels, recording).to_dicts()
    assert (row["per_minute"], row["share_of_time"]) == pytest.approx((30, 0.5))


def test_levels_match_numpy_across_blocks_and_missing_values(monkeypatch):
    monkeypatch.setattr(levels, "BLOCK_VALUES", 14)
    rng = np.random.default_rng(0)
    values = np.where(rng.random((200, 3)) < 0.2, np.nan, rng.normal(size=(200, 3)))
    values[190:] = np.nan
    starts, ends = np.array([[0, 100], [37, 58], [192, 199]]).T
    found = levels.levels(values, [2, 0], starts, ends)
    for index in range(2):
        own = values[starts[index] : ends[index], [2, 0]]
        slow = (
            np.nanmin(own, 0),
            np.nanmax(own, 0),
            np.nanmean(own, 0),
            np.nanmean(own**2, 0) ** 0.5,
        )
        assert_allclose(found[:, :, index], np.transpose(slow))
    assert np.isnan(found[:, :, 2]).all()


def test_no_labels_give_empty_frames():
    assert len(measure_labels([], RAMP, channels=["x"])) == len(summarise_labels([], RAMP)) == 0


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (RAMP, "no channel 'z'.* x, y"),
        (replace(RAMP, channels=["x", "z"], categories={1: ["on"]}), "holds texts"),
        (None, "Give the recording"),
    ],
)
def test_what_cannot_be_measured_is_refused(recording, message):
    with pytest.raises(InputError, match=message):
        measure_labels(BEATS, recording, channels=["z"])
