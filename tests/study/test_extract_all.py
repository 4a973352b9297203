import numpy as np
import polars as pl
import pytest

from extract_engine import InputError, Label, extract, extract_all, labels_to_frame
from tests.planted import f1, plant, wave, waves


def named(labels, name):
    return [own for own in labels if own.label == name]


def holds(label, values, count=None):
    return Label(label, 0, len(values), count=count)


def test_one_example_sets_the_edges_in_every_recording_and_stays_as_it_was():
    made = {name: waves(seed=seed) for seed, name in enumerate(["a", "b", "left out"])}
    halves = {
        name: [(start, (start + end) // 2) for start, end in truth]
        for name, (_, truth) in made.items()
    }
    recordings = {name: values for name, (values, _) in made.items()}
    example = Label("lift", *halves["a"][0], "accepted", 1.0, note="slow", unsure=True)
    labels = {"a": [example], "b": [holds("lift", recordings["b"], 6)]}
    found = extract_all(recordings, labels)
    assert [own for each in found.values() for own in each if own.status != "proposed"] == [example]
    assert [f1(named(found[name], "lift"), halves[name], 0.7) for name in made] == [1, 1, 1]
    assert found == extract_all(dict(reversed(recordings.items())), labels)


def test_a_recording_is_searched_for_its_own_labels_which_compete():
    events = [wave(80), -wave(80, cycles=4)] * 4
    (first, truth), (second, other) = plant(events), plant(events, seed=1)
    labels = {
        "shown": [Label("slow", *truth[0], "accepted"), Label("fast", *truth[1], "accepted")],
        "both": [
            holds("slow", second),
            holds("fast", second),
            Label("slow", *other[0], "rejected"),
        ],
        "one": [holds("fast", second, 4), Label("slow", 0, len(second), "reviewed")],
    }
    found = extract_all({"shown": first, "both": second, "one": second}, labels)
    assert f1(named(found["both"], "slow"), other[2::2]) == 1
    assert f1(named(found["both"], "fast"), other[1::2]) == 1
    assert f1(named(found["one"], "fast"), other[1::2]) == f1(found["one"], other[1::2]) == 1


def test_a_sheet_alone_is_enough():
    made = {f"S{seed}/walk": waves(seed=seed) for seed in range(5)}
    found = extract_all(
        {name: values for name, (values, _) in made.items()},
        {name: [holds("step", values, 6)] for name, (values, _) in made.items()},
    )
    assert [f1(named(found[name], "step"), made[name][1], 0.5) for name in made] == [1] * 5


def test_recordings_of_another_device_are_searched_alone():
    (first, truth), (second, other) = waves(), waves(channels=3, seed=1)
    frame = pl.DataFrame(second, ["x", "y", "z"])
    labels = {"a": [Label("step", *truth[0], "accepted")], "b": [holds("step", second, 6)]}
    found = extract_all({"a": first, "b": frame, "c": second}, labels)
    assert (
        f1(named(found["b"], "step"), other, 0.5) == f1(named(found["c"], "event"), other, 0.5) == 1
    )


@pytest.mark.parametrize(
    ("recordings", "labels", "message"),
    [
        ([np.zeros(99)], {}, "must map names"),
        ({"a": np.zeros(99)}, [], "must map the recordings' names"),
        ({"a": np.zeros(99)}, {"b": []}, "'b', which is not in"),
        ({"a": np.zeros(99)}, {"a": Label("x", 0, 9)}, "must be a list"),
        ({"a": np.zeros(99)}, {"a": [(0, 9)]}, "a: .* is not a Label"),
        ({"a": np.zeros(99)}, {"a": [Label("x", 0, 100)]}, "a: .* is not a region"),
        ({"a": np.zeros(99)}, {"a": [Label("x", 0, 99, count=-2)]}, "a: The count is -2"),
        ({"a": "walk.csv"}, {}, "a: .*read_recording"),
    ],
)
def test_bad_input_names_its_recording(recordings, labels, message):
    with pytest.raises(InputError, match=message):
        extract_all(recordings, labels)


def test_results_become_frames():
    values, truth = waves()
    timed = pl.DataFrame({"time": np.arange(len(values)) / 10, "x": values[:, 0]})
    recordings = {"a": timed, "flat": np.zeros(500)}
    found = extract_all(recordings, {"a": [Label("step", *truth[0], "accepted")]})
    frame = labels_to_frame(found, recordings)
    assert frame["recording"].to_list() == ["a"] * len(truth)
    assert float(frame["start_time"][0]) == truth[0][0] / 10
    assert labels_to_frame(found)["start"].equals(frame["start"])
    assert labels_to_frame(extract_all({})).columns == frame.columns
    with pytest.raises(InputError, match="a recording for each name"):
        labels_to_frame(found, timed)
    result = extract(values)
    rows = [("event", own.start, own.confidence) for own in result.regions]
    for own in (labels_to_frame(result), labels_to_frame(result.regions, values)):
        assert own.select("label", "start", "confidence").rows() == rows
