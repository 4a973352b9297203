"""What the demos open with, and that the rest follows from it."""

from collections import Counter

import numpy as np

from extract_engine.notebook.keeping import stored_labels
from extract_engine.workspace.intake.demos import DEMOS
from extract_engine.workspace.intake.unattended import add_demo


def opened(bench, key):
    added = add_demo(bench.workspace, bench.searching, key)
    bench.jobs.wait()
    with bench.workspace.reading() as db:
        return [own for own in stored_labels(db, added) if own.is_instance]


def test_every_heartbeat_gets_the_waves_that_the_first_shows(bench):
    demo, found = DEMOS["heartbeats"], opened(bench, "heartbeats")
    assert Counter(own.label for own in found) == dict.fromkeys(demo.shown, demo.events)
    lead = demo.generate()[:, 0]
    tops = [own.start + lead[own.start : own.end].argmax() for own in found if own.label == "beat"]
    peaks = [own.start for own in found if own.label == "R peak"]
    np.testing.assert_allclose(peaks, tops, atol=2)


def test_the_activities_follow_from_one_bout_of_each(bench):
    def by_sample(bouts):
        names = np.full(len(DEMOS["activities"].generate()), "", object)
        for own in bouts:
            names[own.start : own.end] = own.label
        return names

    found = opened(bench, "activities")
    assert all(own.state for own in found)
    assert np.mean(by_sample(found) == by_sample(DEMOS["activities"].bouts())) > 0.97
