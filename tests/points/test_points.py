from itertools import pairwise

import numpy as np
import pytest

from extract_engine import Label, Recording, extract_all
from extract_engine.core.inputs import as_recording
from extract_engine.core.recording import Origin
from extract_engine.core.signal import prepare_signal
from extract_engine.points.peeling import peel
from extract_engine.points.snapping import snap
from extract_engine.points.surroundings import surroundings_of, widening_edges
from tests.planted import plant


def knock(second=1.0):
    time = np.arange(30)[:, None]
    return 3 * np.exp(-time / 6) * np.cos(time / 2) * [1, second]


def knocks(count=12, **options):
    values, truth = plant([knock()] * count, **options)
    return values, [start for start, _ in truth]


def point(at, status="accepted", name="knock"):
    return Label(name, at, at, status)


def places(labels):
    assert all(own.is_point for own in labels)
    return [own.start for own in labels]


def found_in(values, *labels):
    return extract_all({"": values}, {"": labels})[""]


def test_one_click_gives_the_rest_to_the_sample_despite_drift():
    values, truth = knocks()
    found = found_in(values + np.linspace(0, 40, len(values))[:, None], point(truth[3]))
    assert places(found) == truth
    assert [own.start for own in found if own.status == "accepted"] == [truth[3]]
    assert min(own.confidence for own in found) > 0.9


def test_a_rejected_point_takes_its_look_alikes_along():
    values, truth = plant([knock(), knock(second=0.65)] * 8)
    starts = [start for start, _ in truth]
    assert places(found_in(values, point(starts[0]))) == starts
    assert places(found_in(values, point(starts[0]), point(starts[1], "rejected"))) == starts[::2]


def test_reviewed_time_and_time_outside_the_spans_get_no_points():
    values, truth = knocks()
    known = Label("knock", 0, truth[1] + 9, "reviewed"), Label("knock", 0, truth[8] - 9)
    assert places(found_in(values, point(truth[0]), point(truth[1]), *known)) == truth[:8]


def test_a_count_settles_whether_faint_points_count():
    values, truth = plant([knock(), knock() * 0.4] * 6)
    starts = [start for start, _ in truth]
    assert places(found_in(values, point(starts[0]))) == starts[::2]
    found = places(found_in(values, point(starts[0]), Label("knock", 0, len(values), count=12)))
    assert len(found) >= 10
    assert {*found} <= {*starts}


def test_every_peak_of_a_steady_rhythm_is_found():
    values = np.cos(np.arange(2000) * 2 * np.pi / 40) + np.random.default_rng(0).normal(
        0, 0.01, 2000
    )
    found = [at for at in places(found_in(values, point(400))) if 100 < at < 1900]
    assert found == pytest.approx(range(120, 1900, 40), abs=1)


@pytest.mark.parametrize("count", [12, 500])  # a long recording teaches by a clip
def test_a_click_teaches_other_recordings_whatever_their_gain(count):
    (first, truth), (second, other) = knocks(count), knocks(seed=1)
    noise = np.random.default_rng(0).normal(0, 0.1, second.shape)
    found = extract_all({"a": first, "b": 9 * second + 5, "c": noise}, {"a": [point(truth[2])]})
    assert places(found["b"]) == other
    assert not [own for own in found["c"] if own.confidence > 0.6]


def test_a_lone_event_gives_no_points():
    values, (at,) = knocks(1, gaps=(2000, 2000))
    assert places(found_in(values, point(at))) == [at]


def test_points_in_a_waveform_are_found_within_a_few_milliseconds():
    tone = np.sin(np.arange(800))[:, None] * np.linspace(1, 0, 800)[:, None]
    values, truth = plant([tone] * 6, gaps=(3000, 6000), noise=0.01)
    sound = Recording(values, ["sound"], 8000, _origin=Origin(8000, is_waveform=True))
    found = places(found_in(sound, point(truth[0][0])))
    assert np.abs(np.subtract(found, [start for start, _ in truth])).max() <= 32


def test_the_surroundings_and_the_filter_are_as_defined():
    rng, edges = np.random.default_rng(0), widening_edges(20, 4)
    signal = prepare_signal(as_recording(rng.standard_normal((5000, 2))))
    padded = np.pad(signal.values, ((0, 0), (30, 30)), "edge")
    around, chosen = surroundings_of(signal, edges), np.array([0, 3, 2047, 2048, 4999])
    slow = [
        [[row[30 + at + a : 30 + at + b].mean() for a, b in pairwise(edges)] for row in padded]
        for at in chosen
    ]
    weights = rng.standard_normal((2, len(edges) - 1))
    assert around.at(chosen) == pytest.approx(np.array(slow), abs=1e-4)
    assert around.filtered(weights)[chosen] == pytest.approx((slow * weights).sum((1, 2)), abs=1e-4)


def test_peeling_takes_the_highest_that_is_left():
    scores, peak = np.random.default_rng(0).random(300) * 2, np.array([0.1, 0.3, 0.5, 0.3, 0.1])
    left, slow = np.pad(scores, 2), []
    left[51:54] = -np.inf
    while left.max() >= 0.8:
        slow.append(at := left.argmax())
        left[at - 2 : at + 3] -= peak
        left[at - 1 : at + 2] = -np.inf
    assert (peel(scores, np.array([50]), peak, 2, 0.8)[0] + 2).tolist() == slow


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("at", [96, 104])
def test_snapping(sign, at):
    values = np.random.default_rng(0).normal(0, 0.01, 200)
    values[100:111] += sign * (5 - np.abs(np.arange(-5, 6)))
    values[92] = np.nan
    assert snap(values, at, 15, "peak" if sign > 0 else "trough") == 105
    assert snap(values, at, 15, "onset") == 100


@pytest.mark.parametrize("values", [np.zeros(50), np.full(50, np.nan), np.arange(50.0)])
def test_a_point_stays_where_there_is_no_peak(values):
    assert [snap(values, at, 8, "peak") for at in (0, 20, 49)] == [0, 20, 49]
