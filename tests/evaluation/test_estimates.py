import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.stats import binomtest, chi2

from benchmarks.sampling import generated_study, shows_95
from extract_engine import InputError
from extract_engine.evaluation.error_rates import Clusters
from extract_engine.evaluation.estimate_text import describe_estimate, describe_sample
from extract_engine.evaluation.estimates import Count, estimate
from extract_engine.evaluation.sampling import Unchecked, draw_sample, extend_sample


def checked_whole(proposals, final, accepted=None):
    sample = draw_sample([Unchecked("a", 1000, [(0, 1000)], proposals, accepted or {})], 1000)
    return estimate(sample, dict.fromkeys(range(sample.drawn), final))


def seen(own):
    return own.label, own.checked, own.right.seen, own.missed.seen, own.edges_off.seen


@pytest.mark.parametrize("count", [0, 1, 7, 50])
def test_lone_items_give_the_exact_binomial_and_poisson_bounds(count):
    errors, items = (np.arange(50) < count).astype(float), np.ones(50)
    exact = binomtest(count, 50).proportion_ci()
    assert Clusters(errors, items, 1, True).bounds(1e12) == pytest.approx(tuple(exact), abs=1e-6)
    high = chi2.ppf(0.975, 2 * count + 2) / 2 / 51
    assert Clusters(errors, items, 1, False).bounds(1e12)[1] == pytest.approx(high)


def test_errors_that_come_together_widen_the_bounds():
    items = np.full(40, 4.0)
    apart, together = ((np.arange(40) < 12 / size) * float(size) for size in (1, 4))
    (low, high), (lower, higher) = (
        Clusters(e, items, 1, True).bounds(1e6) for e in (apart, together)
    )
    assert lower < low < 12 / 160 < high < higher


def test_each_kind_of_decision_is_counted():
    proposals = {"step": [(start, start + 50) for start in range(0, 1000, 200)]}
    final = {
        "step": [(0, 50), (203, 260), (390, 460), (700, 750), (900, 950)],
        "hop": [(100, 150), (800, 850)],
    }
    findings = checked_whole(proposals, final, accepted={"step": [(900, 950)]})
    assert [seen(own) for own in findings.labels] == [("hop", 0, 0, 2, 0), ("step", 5, 3, 1, 3)]
    assert seen(findings.overall) == (None, 5, 3, 3, 3)
    assert findings.overall.missed == Count(3, 0, 0, 0)
    assert describe_sample(findings).endswith("That is all that was unreviewed.")
    assert describe_estimate(findings, findings.labels[1]) == [
        "In the sample, 3 of 5 proposals were right, 1 instance was missed and 3 edges were off."
    ]
    assert json.loads(json.dumps(asdict(findings))) == asdict(findings)


def test_an_instance_across_several_stretches_is_missed_once():
    proposals = {"step": [(start, start + 10) for start in range(0, 1000, 50)]}
    assert checked_whole(proposals, proposals | {"rest": [(5, 990)]}).overall.missed.seen == 1


def test_a_moved_point_is_right_but_off():
    points = [(at, at) for at in range(50, 1000, 100)]
    final = [(55, 55), (151, 151), (295, 295), *points[3:]]
    assert seen(checked_whole({"peak": points}, {"peak": final}).labels[0]) == ("peak", 10, 9, 1, 1)


@pytest.mark.parametrize("size", [1, 100, 980])
def test_a_sample_with_no_error_claims_no_certainty(size):
    findings = generated_study(10, 100, 0, 1, seed=0).check(size, seed=0)
    own = findings.overall
    assert own.right.low < own.right.likely == own.others
    assert min(own.missed.high, own.edges_off.high) > 0
    text = " ".join(describe_estimate(findings, own))
    assert "at least" in text
    assert "100%" not in text


@pytest.mark.parametrize(
    ("recordings", "wrong", "run"), [(20, 0.1, 1), (20, 0.1, 50), (100, 0.03, 10), (1, 0.4, 20)]
)
def test_the_intervals_hold_the_truth_and_are_not_idly_wide(recordings, wrong, run):
    study = generated_study(recordings, 1000 // recordings, wrong, run, seed=1)
    held, _, width = study.coverage(100, draws=30)
    assert held.min() >= 0.9
    assert width < 0.35


def test_checking_400_of_10_000_that_are_99_percent_right_shows_95():
    assert shows_95(generated_study(100, 100, 0.01, 1, seed=0), draws=10) == 1
    assert shows_95(generated_study(100, 100, 0.06, 1, seed=0), draws=3) == 0


def test_stretches_of_a_few_recordings_say_little_about_the_others():
    study = generated_study(40, 50, 0, 1, seed=0)
    sample = draw_sample(study.recordings, 1000)
    finished = {place: study.truth[own.recording] for place, own in enumerate(sample.stretches)}
    of_four = [place for place in finished if int(sample.order[place].recording) < 4]
    narrow, spread = (
        estimate(sample, {place: finished[place] for place in places}).overall
        for places in (of_four, range(len(of_four)))
    )
    assert narrow.right.low / narrow.others < 0.6 < 0.88 < spread.right.low / spread.others


def test_checking_as_much_more_as_advised_gives_about_the_margin():
    study = generated_study(50, 100, 0.2, 1, seed=0)

    def check(sample, margin):
        finished = {place: study.truth[own.recording] for place, own in enumerate(sample.stretches)}
        return estimate(sample, finished, margin=margin)

    sample = draw_sample(study.recordings, 150)
    findings = check(sample, 0.04)
    assert (
        "within 4 percentage points, check about"
        in describe_estimate(findings, findings.overall)[-1]
    )
    own = check(extend_sample(sample, findings.overall.more), 0.05).overall
    assert (own.right.likely - own.right.low) / own.others == pytest.approx(0.04, abs=0.007)
    assert own.more == 0
    findings = check(sample, 0.001)
    assert describe_estimate(findings, findings.overall)[-1].endswith("review the rest.")


def test_a_label_that_the_sample_did_not_reach_is_unknown():
    study = generated_study(10, 100, 0, 1, seed=0)
    rare = replace(study.recordings[0], recording="rare", proposals={"hop": [(5, 9), (20, 29)]})
    sample = draw_sample([*study.recordings, rare], 20)
    places = [place for place, own in enumerate(sample.stretches) if own.recording != "rare"]
    findings = estimate(sample, {own: study.truth[sample.order[own].recording] for own in places})
    assert findings.labels[1].right == Count(0, None, 0, 2)
    sentences = describe_estimate(findings, findings.labels[1])
    assert "Nothing is known yet about the 2 other proposals." in sentences


@pytest.mark.parametrize(
    ("finished", "margin", "message"),
    [({}, 0.05, "is finished"), ({99: {}}, 0.05, "number 99"), ({0: {}}, 5, "between 0 and 1")],
)
def test_bad_input_names_its_cause(finished, margin, message):
    sample = draw_sample(generated_study(1, 100, 0, 1, seed=0).recordings, 20)
    with pytest.raises(InputError, match=message):
        estimate(sample, finished, margin=margin)
