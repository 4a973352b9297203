"""The learned pattern as the page gets it, and as it is saved."""

import json

import numpy as np
import pytest

from extract_engine.storage import catalog
from extract_engine.workspace.jobs.pattern_file import pattern_to_save
from extract_engine.workspace.views import pictures
from tests.planted import plant as plant_events
from tests.planted import wave, waves
from tests.stocked import first_label, plant


def as_csv(values):
    rows = (",".join("" if np.isnan(value) else f"{value:.4f}" for value in row) for row in values)
    return "\n".join(["left,right", *rows]).encode()


def stock(bench, values, instances, others=()):
    regions = [*((*own, "accepted") for own in instances), *others]
    entry = plant(bench.workspace, regions, content=as_csv(values))
    return entry, first_label(bench.workspace, entry).id


def pictured(bench, values, instances, others=(), method="auto"):
    entry, label = stock(bench, values, instances, others)
    with bench.workspace.writing() as db, catalog.changing_settings(db, entry.id) as settings:
        settings.method = method
    bench.explain(entry.id, label)
    bench.jobs.wait()
    reply = bench.explain(entry.id, label)
    assert reply["state"] == "ready", reply
    return bench.pictures.get(reply["key"]), bench.recording(entry.id)


def test_a_row_occurs_at_the_instances_and_at_one_that_was_missed(bench):
    values, truth = waves()
    picture, recording = pictured(bench, values, truth[:-1])
    first = pictures.describe_picture(picture, recording)["rows"][0]
    assert (first["inside"], first["elsewhere"]) == (5, 1)
    occurs = pictures.evidence(picture, (0, len(values)), len(values))[1]
    assert all(0 < occurs[start:end].mean() < pictures.FULL / 2 for start, end in truth)
    assert not any(occurs[start - 30] for start, _ in truth)


def test_the_typical_waveform_is_the_event_within_its_spread(bench):
    picture, recording = pictured(bench, *waves())
    described = pictures.describe_waveform(picture, recording.values[:, 0], "a")
    typical, (low, high) = np.mean(described["typical"], axis=0), described["spread"]
    assert np.corrcoef(typical[32:160], wave(128)[:, 0])[0, 1] > 0.98
    assert np.all((low <= typical) & (typical <= high))


def test_an_instance_is_told_how_it_differs(bench):
    values, truth = plant_events([*[wave(80)] * 8, wave(120), -wave(80)])
    picture, recording = pictured(bench, values, truth)
    usual, longer, upturned = (
        pictures.describe_instance(picture, recording.values[:, 0], span) for span in truth[-3:]
    )
    assert (usual["difference"], longer["difference"]) == ("typical", "50% longer")
    assert upturned["difference"] == f"unusual {picture.rows[upturned['odd']].name}"


@pytest.mark.parametrize(
    ("method", "others"), [("auto", []), ("auto", [(0, 300, "reviewed")]), ("paper", [])]
)
@pytest.mark.parametrize("span", [(0, 1), (100, 180), (0, 600), (597, 600), (310, 330)])
def test_any_one_instance_has_a_picture(bench, span, method, others):
    values = waves()[0][:600]
    values[300:350, 0] = np.nan
    picture, recording = pictured(bench, values, [span], others, method)
    described = [
        pictures.describe_picture(picture, recording),
        pictures.describe_waveform(picture, recording.values[:, 0], "a"),
        pictures.describe_instance(picture, recording.values[:, 0], span),
    ]
    assert json.loads(json.dumps(described, allow_nan=False))[0]["rows"]


def test_the_saved_pattern_carries_what_was_rejected_reviewed_and_borrowed(bench):
    lent, lent_truth = waves(seed=1)
    stock(bench, lent, lent_truth)
    values, truth = waves()
    others = [(*truth[-1], "rejected"), (0, truth[1][1], "reviewed")]
    entry, label = stock(bench, values, truth[:2], others)
    borrowed, own = pattern_to_save(bench.workspace, bench.jobs, entry.id, label)._clips
    assert list(borrowed.hints.examples) == lent_truth
    assert (own.hints.rejected, own.hints.reviewed) == ((truth[-1],), ((0, truth[1][1]),))
    assert set(truth[:2]) <= set(own.hints.examples)
