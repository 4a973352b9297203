"""What is chosen about channels: what is searched, what a study remembers, and saved patterns."""

import json

import numpy as np
import pytest

from app import create_app
from extract_engine import InputError, extract, read_pattern, read_recording, write_pattern
from extract_engine.command.main import main
from extract_engine.core.steps import Derived, Filter, Steps
from extract_engine.storage import studies
from extract_engine.storage.regions import bounds
from extract_engine.storage.settings import ChannelSettings
from extract_engine.workspace import arranging
from extract_engine.workspace.jobs.pattern_file import pattern_to_save
from tests.stocked import first_label, plant, stored

STARTS = [150, 420, 800, 1100, 1490, 1750]
STEPS = Steps((Filter("a − b", notch=20),), (Derived("a − b", "difference", ("a", "b")),))
ONLY_DERIVED = [
    ChannelSettings(index=2),
    ChannelSettings(index=1, searched=False),
    ChannelSettings(index=0, searched=False, overlaid=True, group="A"),
]


def buried(seed, names="ab"):
    """Generated: an event that shows only in a − b, and there only once the hum is gone."""
    rng, time = np.random.default_rng(seed), np.arange(2000) / 100
    common, event = 30 * rng.normal(size=2000), 0.02 * rng.normal(size=2000)
    for start in STARTS:
        event[start : start + 80] += np.sin(np.linspace(0, 3 * np.pi, 80))
    columns = {"a": common + event + 9 * np.sin(40 * np.pi * time), "b": common, "c": event}
    rows = np.column_stack([time, *(columns[name] for name in names)]).round(4)
    return "\n".join([",".join(["time", *names]), *(",".join(map(str, r)) for r in rows)]).encode()


def assert_finds_all(regions):
    np.testing.assert_allclose(sorted(start for start, _ in regions), STARTS, atol=8)


def lanes(bench, entry):
    with bench.workspace.reading() as db:
        own = arranging.lanes_of(db, bench.entry(entry.id), bench.recording(entry.id))
    return [bench.channels(entry.id).names[channel.index] for channel in own]


@pytest.fixture
def entry(bench, workspace):
    entry = plant(workspace, [(150, 230)], content=buried(0))
    bench.arrange_channels(entry.id, ONLY_DERIVED, STEPS, everywhere=True)
    bench.jobs.wait()
    return bench.entry(entry.id)


def test_what_was_chosen_is_searched_and_a_pattern_carries_it(bench, entry, tmp_path, capsys):
    assert_finds_all(bounds(own for own in stored(bench.workspace, entry) if own.is_kept))
    assert bench.recording(entry.id).channels == ["a", "b"]

    label = first_label(bench.workspace, entry).id
    saved, other = tmp_path / "saved.json", tmp_path / "other.csv"
    write_pattern(pattern_to_save(bench.workspace, bench.jobs, entry.id, label), saved)
    other.write_bytes(buried(1))
    assert main(["propose", str(other), "--pattern", str(saved)]) == 0
    header, *rows = (line.split(",") for line in capsys.readouterr().out.splitlines())
    assert_finds_all((int(row[header.index("start")]), 0) for row in rows)

    result = extract(read_recording(other), pattern=saved)
    assert_finds_all((own.start, own.end) for own in result.regions)
    write_pattern(result.pattern, saved)
    assert read_pattern(saved)._steps == STEPS

    document = json.loads(saved.read_bytes())
    assert document["version"] == 3
    document["steps"]["derived"][0]["sources"] = []
    saved.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"damaged.*two channels"):
        read_pattern(saved)


def test_a_study_remembers_the_choices_by_name(bench, workspace, entry):
    swapped, apart, lacking = (
        plant(workspace, content=buried(1, names), beside=entry) for names in ("bac", "ab", "ac")
    )
    assert lanes(bench, swapped) == ["a − b", "b", "a", "c"]
    assert (swapped.settings.steps, swapped.settings.searched_channels()) == (STEPS, (2, 3))
    assert (lanes(bench, lacking), lacking.settings.steps) == (["a", "c"], Steps())

    bench.arrange_channels(apart.id, ONLY_DERIVED[::-1], STEPS)
    bench.arrange_channels(lacking.id, lacking.settings.channels[::-1], everywhere=True)
    assert bench.entry(swapped.id).settings.steps == STEPS
    bench.arrange_channels(
        entry.id, [ChannelSettings(index=i) for i in (1, 0)], Steps(), everywhere=True
    )
    assert lanes(bench, swapped) == ["b", "a", "c"]
    assert lanes(bench, apart) == ["a", "b", "a − b"]

    with workspace.writing() as db:
        arranging.move_lanes(db, bench.entry(entry.id), bench.recording(entry.id), [0, 1])
    assert lanes(bench, swapped) == ["a", "b", "c"]


def test_dropouts_are_those_of_the_channels_on_which_the_search_rests(bench, workspace):
    rows = np.random.default_rng(0).normal(size=(500, 3)).round(3)
    rows[100:200, 0], rows[300:400, 2] = 0.5, 0.5
    content = "\n".join(["a,b,c", *(",".join(map(str, row)) for row in rows)])
    entry = plant(workspace, content=content.encode())
    channels = [ChannelSettings(index=index, searched=index == 3) for index in range(4)]
    bench.arrange_channels(entry.id, channels, Steps(derived=STEPS.derived, unit="samples"))
    reply = create_app(bench).server.test_client().get(f"/_editor/recordings/{entry.id}/dropouts")
    assert reply.json["dropouts"] == [{"start": 100, "end": 200, "kind": "flat", "channels": ["a"]}]


def test_the_search_holds_still_under_a_sample_but_the_lanes_may_change(bench, workspace, entry):
    with workspace.writing() as db:
        studies.set_sampling(db, entry.study, is_sampling=True)
    with pytest.raises(InputError, match="sample"):
        bench.arrange_channels(entry.id, [ChannelSettings(index=i) for i in range(3)])
    assert bench.entry(entry.id).settings.searched_channels() == (2,)
    bench.arrange_channels(entry.id, ONLY_DERIVED[::-1])
    assert lanes(bench, entry) == ["a", "b", "a − b"]
