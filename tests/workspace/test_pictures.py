"""The learned pattern as the page gets it, and as it is saved."""

import json

import numpy as np
import pytest

from extract_engine.storage import catalog, history, labels
from extract_engine.storage.regions import Change
from extract_engine.storage.roles import Role
from extract_engine.workspace.jobs.pattern_file import pattern_to_save
from extract_engine.workspace.views import pictures
from tests.planted import plant as plant_events
from tests.planted import wave, waves
from tests.stocked import first_label, plant, region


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
    return picture_of(bench, entry, label), bench.recording(entry.id)


def picture_of(bench, entry, label):
    bench.explain(entry.id, label)
    bench.jobs.wait()
    reply = bench.explain(entry.id, label)
    assert reply["state"] == "ready", reply
    return bench.pictures.get(reply["key"])


def add_label(bench, entry, name, places, **role):
    with bench.workspace.writing() as db:
        label = labels.add_label(db, entry.study, name).id
        labels.store_role(db, entry.study, label, Role(**role))
        history.change_regions(db, entry.id, [Change(None, region(label, *own)) for own in places])
    return label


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


def test_an_event_that_goes_both_ways_does_not_cancel(bench):
    values, truth = plant_events([wave(80), -wave(80)] * 4)
    picture, _ = pictured(bench, values, truth)
    described = pictures.describe_waveform(picture, values[:, 0], "left")
    typical = np.mean(described["typical"], axis=0)[32:160]
    assert described["turned"] == 4
    assert abs(np.corrcoef(typical, wave(128)[:, 0])[0, 1]) > 0.98
    assert np.ptp(typical) > 0.9 * np.ptp(wave(128)[:, 0])
    for span in truth[:2]:
        assert pictures.describe_instance(picture, values[:, 0], span)["difference"] == "typical"


@pytest.mark.parametrize("points", [[1, 150, 300, 420, 599], [300]])
def test_a_point_is_shown_amid_its_waveform_and_a_part_in_its_parent(bench, points):
    values = np.random.default_rng(0).normal(0, 0.1, (600, 2))
    values[points, 1] = 5
    entry, parent = stock(bench, values, [(280, 340)])
    label = add_label(bench, entry, "spike", [(at, at) for at in points], kind="point")
    described = pictures.describe_waveform(picture_of(bench, entry, label), values[:, 1], "right")
    assert np.argmax(described["typical"][1]) == pytest.approx(96, abs=1)
    part = add_label(bench, entry, "top", [(300, 300)], kind="point", parent=parent)
    assert picture_of(bench, entry, part) is picture_of(bench, entry, parent)


def test_states_are_shown_by_what_tells_them_apart(bench):
    values = np.random.default_rng(0).normal(size=(1200, 2))
    values[300:600, 1] += 6
    values[900:, 1] += 6
    entry, _ = stock(bench, values, [])
    low = add_label(bench, entry, "low", [(0, 300), (600, 900)], kind="state")
    high = add_label(bench, entry, "high", [(300, 600), (900, 1200)], kind="state")
    picture = picture_of(bench, entry, high)
    first = pictures.describe_picture(picture, bench.recording(entry.id))["rows"][0]
    assert picture.ranked_channels()[0][0] == 1
    assert max(first["quartiles"][str(low)]) < min(first["quartiles"][str(high)])
    assert pictures.evidence(picture, (400, 500), 1)[1] == pictures.FULL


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
