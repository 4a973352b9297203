"""One recording's pattern, used on others."""

import json
from pathlib import Path

import numpy as np
import pytest

from extract_engine import InputError, Recording, extract, read_pattern, write_pattern
from tests.planted import f1, plant, wave, waves


@pytest.fixture(scope="module")
def pattern():
    values, truth = waves()
    values[truth[0][0] + 5, 0] = np.nan
    return extract(Recording(values, ["x", "y"], rate=50), examples=truth).pattern


@pytest.fixture
def saved(pattern, tmp_path):
    write_pattern(pattern, tmp_path / "wave.pattern.json")
    return tmp_path / "wave.pattern.json"


def test_channels_are_matched_by_name_and_adjusted_for_rate(pattern):
    values, truth = waves([240, 260, 230], gaps=(200, 500), seed=1)
    shuffled = np.column_stack((values[:, 1], np.arange(len(values)) % 7, values[:, 0]))
    assert (
        f1(extract(Recording(shuffled, ["y", "other", "x"], rate=150), pattern=pattern), truth) == 1
    )


def test_a_lone_instance_is_found(pattern):
    values, truth = waves([80], seed=2)
    assert f1(extract(Recording(values, ["x", "y"]), pattern=pattern), truth) == 1


def test_a_recording_of_noise_gets_no_proposals(pattern):
    values, _ = plant([0 * wave(80)] * 8, seed=3)
    assert extract(Recording(values, ["x", "y"]), pattern=pattern).regions == []


def test_another_event_is_never_sure(pattern):
    values, _ = plant([wave(80, cycles=5)] * 8, seed=3)
    found = extract(Recording(values, ["x", "y"]), pattern=pattern).regions
    assert all(region.confidence < 0.7 for region in found)


def test_no_shared_channel_is_an_error(pattern):
    with pytest.raises(InputError, match="share no name"):
        extract(Recording(waves()[0], ["a", "b"]), pattern=pattern)


def test_a_saved_pattern_reads_back_and_finds_the_same(pattern, saved):
    again, recording = read_pattern(saved), Recording(waves(seed=4)[0], ["x", "y"])
    assert again.channels == pattern.channels
    assert np.allclose(again.weights, pattern.weights, atol=1e-4)
    assert len(found := extract(recording, pattern=saved).regions) == 6
    assert found == extract(recording, pattern=pattern).regions


def test_a_file_of_format_1_still_works():
    values, truth = plant([wave(20, 1)] * 4, gaps=(30, 60))
    path = Path(__file__).with_name("format-1.pattern.json")
    assert f1(extract(Recording(values, ["x"]), pattern=path), truth) == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "Update"),
        ({"format": "other"}, "not a pattern file"),
        ({"rows": [{}]}, "damaged"),
        ({"clips": [{"examples": [[0, 9]], "rate": None, "channels": []}]}, "damaged"),
        ({"clips": []}, "no instances"),
    ],
)
def test_a_bad_file_names_its_cause(saved, change, cause):
    saved.write_text(json.dumps(json.loads(saved.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        extract(waves()[0], pattern=saved)


def test_a_cut_off_or_absent_file_and_an_empty_pattern(saved):
    saved.write_bytes(saved.read_bytes()[:200])
    with pytest.raises(InputError, match="cut off"):
        read_pattern(saved)
    with pytest.raises(InputError, match="cannot be opened"):
        read_pattern(saved.with_name("absent"))
    with pytest.raises(InputError, match="nothing to save"):
        write_pattern(extract(np.zeros(100)).pattern, saved)


def test_an_oversized_file_is_refused_before_it_is_read(tmp_path, monkeypatch):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(2**29)
    monkeypatch.delattr(Path, "read_bytes")
    with pytest.raises(InputError, match=r"larger than the limit of 0\.25 GB"):
        read_pattern(tmp_path / "large")
