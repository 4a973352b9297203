import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from extract_engine import Recording
from extract_engine.evaluation.ordering import order_by_need
from extract_engine.evaluation.summaries import LabelSummary, summarise
from extract_engine.evaluation.typical import SIZE, typical_instance


def exercise(seed=0, waves=(1, 2), length=60, rate=100, channels=("x", "y")):
    """A recording of ten instances, and their regions."""
    values = np.random.default_rng(seed).normal(0, 0.05, (21 * length, 2))
    regions = [(start, start + length) for start in range(length, 20 * length, 2 * length)]
    for start, end in regions:
        values[start:end] += np.sin(np.linspace(0, np.pi, length)[:, None] * waves)
    return Recording(values, list(channels), rate), regions


def summary(seed, label="squat", examples=0, found=10, confidence=0.9, expected=10, **kind):
    recording, regions = exercise(seed, **kind)
    proposals = [(*region, confidence) for region in regions[examples:found]]
    known = {"examples": regions[:examples], "proposals": proposals, "expected": expected}
    return summarise(recording, label, **known)


def kinds(study):
    return [(need.recording, need.kind) for need in order_by_need(study)]


def test_the_typical_instance_ignores_gain_offset_rate_and_the_order_of_channels():
    typical, alike = typical_instance(*exercise())
    other, regions = exercise(1, length=200)
    other = Recording(5 * other.values[:, ::-1] + [9, -300], ["y", "x"])
    assert typical @ typical_instance(other, regions)[0] > 0.95
    assert alike > 0.95
    assert abs(typical @ typical_instance(*exercise(waves=(4, 5)))[0]) < 0.4
    assert (
        typical_instance(other, [(a + 37 * n, b + 37 * n) for n, (a, b) in enumerate(regions[:8])])[
            1
        ]
        < 0.3
    )


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.1])
@pytest.mark.parametrize("regions", [[], [(0, 1)], [(0, 0), (49, 49)], [(0, 25), (25, 50)]])
def test_a_signal_with_nothing_in_it_gives_a_summary_that_can_be_stored(value, regions):
    own = summarise(
        Recording(np.full((50, 200), value), [*map(str, range(200))]), "a", examples=regions
    )
    assert own.typical == [0] * SIZE
    assert LabelSummary(**json.loads(json.dumps(asdict(own), allow_nan=False))) == own


def test_no_example_comes_first_then_a_count_or_an_odd_event_then_doubt():
    study = {
        "taught": [summary(0, examples=1, confidence=0.99)],
        "sure": [summary(1, confidence=0.95)],
        "doubtful": [summary(2, confidence=0.5)],
        "sure but odd": [summary(3, confidence=0.97, waves=(4, 5))],
        "few": [summary(4, confidence=0.97, found=6)],
        "new": [summary(5, "lunge", confidence=0.99)],
    }
    assert [(need.recording, need.reason) for need in order_by_need(study)][:4] == [
        ("new", "Draw a first example of “lunge” here."),
        ("few", "Found 6, but expected about 10 of “squat”."),
        (
            "sure but odd",
            "Unlike the rest: “squat” has another shape here than in the other recordings.",
        ),
        ("doubtful", "Review 10 proposals of “squat”."),
    ]
    assert kinds(study)[4:] == [("sure", "unreviewed"), ("taught", "unreviewed")]


def test_each_label_with_no_example_gets_one_typical_recording():
    study = {"odd": [summary(0, waves=(4, 5))], "empty": [summary(0, found=0)]}
    study |= {f"{label} {n}": [summary(n, label)] for label in ("squat", "hop") for n in (1, 2, 3)}
    first = [name for name, kind in kinds(study) if kind == "no example"]
    assert sorted(name.split()[0] for name in first) == ["hop", "squat"]
    assert dict(kinds(study))["empty"] == "count"


def test_a_finished_recording_is_left_out_but_still_teaches():
    finished = replace(summary(0, examples=10, expected=20), unseen=0)
    assert kinds({"finished": [finished], "odd": [summary(1, waves=(4, 5))]}) == [("odd", "unlike")]
    assert kinds({"unseen": [replace(finished, unseen=0.2, expected=None)]}) == [
        ("unseen", "unreviewed")
    ]
    assert order_by_need({}) == order_by_need({"no labels": []}) == []


def test_another_length_stands_out_but_another_rate_or_sensor_does_not():
    study = {str(n): [summary(n, examples=n == 0)] for n in range(3)}
    study["slow"] = [summary(3, length=180)]
    study["finer"] = [summary(4, length=180, rate=300)]
    study["elsewhere"] = [summary(5, waves=(4, 5), channels=("a", "b"))]
    first, *others = order_by_need(study)
    assert first.recording == "slow"
    assert (
        first.reason
        == "Unlike the rest: “squat” is 3 times as long here as in the other recordings."
    )
    assert {need.kind for need in others} == {"unreviewed"}


def test_a_recording_is_listed_once_with_its_most_pressing_label():
    both = [summary(0, examples=1, confidence=0.5), summary(1, "hop", examples=1, found=5)]
    (need,) = order_by_need({"both": both})
    assert (need.label, need.kind) == ("hop", "count")
    apart = order_by_need({own.label: [own] for own in both})
    assert need.work == pytest.approx(sum(own.work for own in apart), abs=0.02)


def test_a_channel_that_is_not_searched_does_not_count():
    recording, regions = exercise()
    spare = np.column_stack([np.arange(len(recording.values)), recording.values])
    wider = Recording(spare, ["battery", "x", "y"], recording.rate)
    plain = summarise(recording, "squat", examples=regions)
    assert summarise(wider, "squat", examples=regions, channels=[1, 2]) == plain
