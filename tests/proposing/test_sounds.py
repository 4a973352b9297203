"""The search in sounds that were read as waveforms."""

import json
from pathlib import Path

import numpy as np
import pytest

from extract_engine import InputError, Label, extract, read_recording, write_labels, write_pattern
from extract_engine.core.framing import Framing
from extract_engine.core.hints import Hints
from extract_engine.core.proposal import Proposal
from extract_engine.core.result import Region
from extract_engine.proposing import finder as finding
from extract_engine.proposing.finder import Finder
from extract_engine.proposing.label_hints import hints_by_label
from extract_engine.proposing.sound_labels import without_doubles
from tests.planted import f1, intervals
from tests.sounds import calls, opened

REPORTED = Path(__file__).parents[3] / "shared" / "hard-files" / "reported"
SOUND, TRUTH = calls()
HINTS = {
    "none": {},
    "length": {"length": (1700, 3200)},
    "example": {"examples": [TRUTH[2]]},
    "seed": {"seed": TRUTH[2]},
    "marks": {"marks": [start + 900 for start, _ in TRUTH]},
    "spans": {"spans": [(start - 900, end + 1500) for start, end in TRUTH]},
    "reviewed": {"examples": TRUTH[:3], "reviewed": [(0, TRUTH[3][0] - 500)]},
    "band": {"band": (3000, 6000)},
}


@pytest.mark.parametrize("hint", HINTS)
def test_every_hint_finds_the_calls(tmp_path, hint):
    found = extract(opened(tmp_path, SOUND), **HINTS[hint])
    assert f1(found, TRUTH) == 1
    assert set(HINTS[hint].get("examples", ())) <= set(intervals(found))


def test_ultrasonic_calls_are_exported_within_a_millisecond(tmp_path):
    rate = 384_000
    sound, truth = calls(rate, seconds=0.005, hertz=(90_000, 40_000), count=12, every=0.04)
    recording = opened(tmp_path, sound, rate)
    found = intervals(extract(recording, examples=[truth[5]]))
    labels = [Label("bat", *own, "proposed") for own in found]
    write_labels(tmp_path / "bat.txt", labels, recording, format="audacity")
    exported = np.loadtxt(tmp_path / "bat.txt", usecols=(0, 1))
    np.testing.assert_allclose(exported, np.array(truth) / rate, atol=0.001)


@pytest.mark.parametrize("audio", ["waveform", "mfcc"])
@pytest.mark.parametrize("other", ["opposite", "noisy", "dead"])
def test_a_second_channel_does_not_hide_the_calls(tmp_path, audio, other):
    noise = np.random.default_rng(1).standard_normal(len(SOUND))
    second = {"opposite": -SOUND, "noisy": 2 * noise, "dead": 0 * noise}[other]
    recording = opened(tmp_path, np.c_[second, SOUND], audio=audio)
    truth = [
        (round(a * recording.rate / 16_000), round(b * recording.rate / 16_000)) for a, b in TRUTH
    ]
    assert f1(extract(recording, examples=[truth[2]]), truth) == 1


def test_the_search_keeps_to_the_band(tmp_path):
    low, low_truth = calls(hertz=(900, 1500), seed=1)
    recording = opened(tmp_path, SOUND + np.roll(low, 4000))
    assert f1(extract(recording, band=(3000, 6000)), TRUTH) == 1
    assert f1(extract(recording, band=(500, 2000)), np.add(low_truth, 4000).tolist()) == 1


@pytest.mark.parametrize("bands", [(None, None), ((3000, 6000), (500, 2000))])
def test_labels_of_other_bands_and_lengths_may_sound_at_once(tmp_path, bands):
    low, low_truth = calls(hertz=(900, 1500), seconds=0.7, count=4, every=1.2, seed=1)
    recording = opened(tmp_path, SOUND + low[: len(SOUND)])
    known = [
        Label("high", *TRUTH[1], "accepted", band=bands[0]),
        Label("low", *low_truth[1], "accepted", band=bands[1]),
    ]
    found = Finder(recording).propose_labels(hints_by_label(known, len(SOUND)))
    assert f1(found["high"], TRUTH) == 1
    assert f1(found["low"], low_truth) == 1


def test_labels_whose_bands_meet_do_not_both_claim_an_event(tmp_path):
    known = [
        Label("one", *TRUTH[1], "accepted", band=(3000, 6000)),
        Label("two", *TRUTH[4], "accepted", band=(3200, 5500)),
    ]
    found = Finder(opened(tmp_path, SOUND)).propose_labels(hints_by_label(known, len(SOUND)))
    assert TRUTH[1] in intervals(found["one"])
    assert TRUTH[4] in intervals(found["two"])
    assert f1(found["one"].regions + found["two"].regions, TRUTH) == 1


@pytest.mark.parametrize(
    ("band", "claim"),
    [((3000, 6000), (1000, 1400)), ((7000, 8000), (1050, 2000))],
    ids=["part", "overtone"],
)
def test_one_call_goes_to_one_label(band, claim):
    found = {"one": Proposal([Region(1000, 2000, 0.9)]), "two": Proposal([Region(*claim, 0.8)])}
    groups = {Framing(64, (3000, 6000)): ["one"], Framing(16, band): ["two"]}
    kept = without_doubles(found, dict.fromkeys(found, Hints(9000)), groups)
    assert [len(own.regions) for own in kept.values()] == [1, 0]


def test_a_pattern_carries_to_a_sound_of_another_rate(tmp_path):
    pattern = extract(opened(tmp_path, SOUND), examples=TRUTH).pattern
    write_pattern(pattern, tmp_path / "pattern.json")
    assert sum(clip.recording.values.size for clip in pattern._clips) < len(SOUND) / 5
    sound, truth = calls(44_100, seed=3)
    other = opened(tmp_path, sound, 44_100)
    for examples in ([], truth[:1]):
        result = extract(other, pattern=tmp_path / "pattern.json", examples=examples)
        assert f1(result, truth) == 1
    assert len(result.pattern._clips) == 2
    with pytest.raises(InputError, match="The pattern is of"):
        extract(other, pattern=pattern, band=(15_000, 20_000))


def test_frames_are_kept_between_corrections_and_explain_the_instances(tmp_path, monkeypatch):
    made, make = [], finding.grid_of
    monkeypatch.setattr(finding, "grid_of", lambda *own: made.append(own) or make(*own))
    finder = Finder(opened(tmp_path, SOUND))
    for count in (1, 2, 3):
        finder.propose(Hints(len(SOUND), examples=tuple(TRUTH[:count]), band=(3000, 6000)))
    explanation = finder.explain(TRUTH, band=(3000, 6000))
    assert len(made) == 1
    match, step = explanation.match, explanation.match_step
    assert len(match) * step == pytest.approx(len(SOUND), abs=2 * step)
    assert any(start <= match.argmax() * step < end for start, end in TRUTH)
    assert {row.channel for row in explanation.rows} == {0}
    assert explanation.rows[0].name.endswith("00 Hz")


@pytest.mark.parametrize("size", [8, 100, 20_000])
def test_silence_holds_only_its_example(tmp_path, size):
    recording = opened(tmp_path, np.zeros(size))
    assert extract(recording).regions == []
    assert intervals(extract(recording, examples=[(1, size // 2)])) == [(1, size // 2)]


@pytest.mark.parametrize(
    ("audio", "band", "cause"),
    [
        ("waveform", (9000, 12_000), "ends at 8000 Hz"),
        ("waveform", (500, 100), "not a band"),
        ("waveform", "high", "must be a pair"),
        ("mfcc", (100, 500), "waveform"),
    ],
)
def test_a_band_that_cannot_be_searched_is_refused(tmp_path, audio, band, cause):
    with pytest.raises(InputError, match=cause):
        extract(opened(tmp_path, SOUND, audio=audio), band=band)


@pytest.mark.skipif(not REPORTED.is_dir(), reason="needs the shared files")
@pytest.mark.parametrize("with_example", [False, True])
@pytest.mark.parametrize(
    "name",
    ["stereo_opposite_phase.wav", "stereo_one_bad_channel.wav", "ultrasonic_short_calls.wav"],
)
def test_reported_sounds(name, with_example):
    events = np.array(json.loads((REPORTED / "expected.json").read_text())[name]["events_s"])
    recording = read_recording(REPORTED / name, audio="waveform")
    truth = np.rint(events * recording.rate).astype(int).tolist()
    found = extract(recording, examples=truth[2:3] * with_example)
    assert f1(found, truth) == 1
    if name.startswith("ultrasonic"):
        np.testing.assert_allclose(np.array(intervals(found)) / recording.rate, events, atol=0.001)
