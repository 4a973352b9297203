from pathlib import Path

import pytest

from extract_engine import extract, read_recording, write_pattern
from extract_engine.evaluation.metrics import tally
from extract_engine.proposing.finder import Finder

LENGTH = ("--length", "45:80")


def test_proposals_go_to_standard_output_on_the_recordings_clock(command, write_walk):
    steps = write_walk()
    run = command("propose", "walk.csv", *LENGTH, "--label", "step")
    assert run.status == 0
    assert tally(run.regions(recording="walk.csv", label="step"), steps, 0.5).f1 == 1
    assert all(row["end_time"] == f"{50 + int(row['end']) / 100:.2f}" for row in run.rows)
    assert command("propose", "walk.csv", "--length", "450ms:0.8s", "--label", "step") == run


@pytest.mark.parametrize("example", ["330:390", "3.3:3.9s"])
def test_an_example_comes_back_accepted(command, write_walk, example):
    steps = write_walk()
    run = command("propose", "walk.csv", "--example", example)
    assert run.regions(status="accepted") == [(330, 390)]
    assert tally(run.regions(), steps, 0.5).f1 == 1


def test_a_label_file_guides_the_search_and_an_empty_span_is_flagged(command, write_walk):
    steps = write_walk()
    Path("weak.csv").write_text(
        "recording,label,start,end,status\n"
        "walk.csv,step,50,900,\nwalk.csv,step,520,580,rejected\nwalk.csv,step,1200,1220,\n"
        "other.csv,hop,950,1100,\n"
    )
    run = command("propose", "walk.csv", "--labels", "weak.csv", *LENGTH)
    assert tally(run.regions(label="step"), [steps[0], steps[1], steps[3]], 0.5).f1 == 1
    assert "Review the 'step' span 1200:1220" in run.err
    assert not run.regions(label="hop")


def test_a_label_column_guides_the_search(command, write_walk):
    steps = write_walk()
    header, *rows = Path("walk.csv").read_text().splitlines()
    rows = [f"{row},{'step' if n < 700 else ''}" for n, row in enumerate(rows)]
    Path("walk.csv").write_text("\n".join([f"{header},label", *rows]))
    assert (
        tally(command("propose", "walk.csv", *LENGTH).regions(label="step"), steps[:3], 0.5).f1 == 1
    )


def test_a_saved_pattern_sets_the_edges_in_another_recording(command, write_walk):
    steps = write_walk()
    write_walk("other.csv", seed=1)
    first_parts = [(start, start + 35) for start, _ in steps]
    write_pattern(extract(read_recording("walk.csv"), examples=first_parts).pattern, "step.json")
    run = command("propose", "other.csv", "--pattern", "step.json", "--label", "lift")
    assert tally(run.regions(label="lift", status="proposed"), first_parts, 0.75).f1 == 1


def test_another_format_to_a_file(command, write_walk):
    write_walk()
    run = command("propose", "walk.csv", "--example", "330:390", "--format", "audacity", "-o", "a")
    assert (run.status, run.out) == (0, "")
    assert "3.300000\t3.900000\tevent" in Path("a").read_text().splitlines()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["absent.csv"], 1, "Cannot read"),
        (["walk.csv", "--length", "0.5:1.5"], 2, "0.7:1.4s"),
        (["walk.csv", "--length", "80:45"], 1, "Swap them"),
        (["walk.csv", "--length", "1:2s", "--time-column", "none"], 1, "--rate"),
        (["walk.csv", "--example", "5000:5100"], 1, "outside the recording"),
        (["walk.csv", "-o", "walk.csv"], 1, "would be replaced"),
        (["walk.csv", "-o", "absent/labels.csv"], 1, "no folder absent"),
        (["walk.csv", "--labels", "walk.csv"], 1, "holds no labels"),
        (["walk.csv", "--pattern", "walk.csv"], 1, "not a pattern file"),
        (["walk.csv", "--count", "0"], 2, "1 or more"),
    ],
)
def test_bad_input_gets_a_message_and_no_output(command, write_walk, arguments, status, message):
    write_walk()
    run = command("propose", *arguments)
    assert (run.status, run.out) == (status, "")
    assert message in run.err


def test_the_seed_is_an_example_and_reaches_the_engine(command, write_walk, monkeypatch):
    write_walk()
    seeds, propose = [], Finder.propose_labels

    def watched(finder, hints, *more, **options):
        seeds.extend(own.seed for own in hints.values())
        return propose(finder, hints, *more, **options)

    monkeypatch.setattr(Finder, "propose_labels", watched)
    run = command("propose", "walk.csv", "--example", "100:160", "--seed", "3.3:3.9s")
    assert run.regions(status="accepted") == [(100, 160), (330, 390)]
    assert seeds == [(330, 390)]
    assert "The seed" in command("propose", "walk.csv", "--seed", "9000:9100").err


def test_another_seed_is_not_taken_for_a_finished_run(command, write_walk):
    write_walk()
    runs = [
        command("propose", "walk.csv", "--seed", seed, "-o", "out/")
        for seed in ("100:160", "330:390", "330:390")
    ]
    assert ["already done" in run.err for run in runs] == [False, False, True]


def test_nothing_is_proposed_in_a_reviewed_stretch(command, write_walk):
    steps = write_walk()
    rows = "100,160,accepted\n330,390,accepted\n520,580,accepted\n0,900,reviewed\n"
    Path("known.csv").write_text("start,end,status\n" + rows)
    run = command("propose", "walk.csv", "--labels", "known.csv")
    assert tally(run.regions(), [*steps[:3], steps[4]], 0.5).f1 == 1


def test_an_observation_is_chosen_by_its_flag(command, write_walk):
    write_walk()
    rows = "A,a.mp4,ann,step,STATE,1,1.6\nB,b.mp4,ann,step,STATE,3.3,3.9\n"
    header = "Observation id,Media file,Subject,Behavior,Behavior type,Start (s),Stop (s)\n"
    Path("boris.csv").write_text(header + rows)
    flags = "propose", "walk.csv", "--labels", "boris.csv", "--labels-status", "accepted"
    assert "observation" in command(*flags).err
    assert command(*flags, "--observation", "B").regions(status="accepted") == [(330, 390)]


def test_further_columns_and_bad_time_are_taken_when_asked(command, write_walk):
    steps = write_walk()
    (start, end), bad = steps[0], steps[2]
    rows = f"{start},{end},step,left,{start + 20}\n{bad[0]},{bad[1]},BAD_x\n"
    Path("known.csv").write_text("start,end,label,side,peak\n" + rows)
    given = "propose", "walk.csv", "--labels", "known.csv", "--labels-status", "accepted"
    run = command(*given, "--attribute-column", "side", "--part-column", "peak", "--exclude-bad")
    assert tally(run.regions(label="step"), [*steps[:2], *steps[3:]], 0.5).f1 == 1
    assert run.regions(attribute_side="left") == [(start, end)]
    assert run.regions(label="peak", status="accepted") == [(start + 20, start + 20)]
