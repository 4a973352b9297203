"""An import, a name or a new reading reaches as far as it says, and no further."""

import io

import pytest

from extract_engine import InputError
from extract_engine.storage import labels
from extract_engine.workspace.edits import naming
from extract_engine.workspace.exports import export
from extract_engine.workspace.intake.label_import import ImportOptions
from extract_engine.workspace.intake.uploads import received
from extract_engine.workspace.views.previews import describe_labels
from tests.stocked import LIFTS, first_label, import_labels, outline, plant

GUESS = [(300, 400, "proposed"), (2000, 2100, "proposed")]


def names(workspace, entry):
    rows = export(workspace, entry.id, "csv", "kept").data.decode().splitlines()[1:]
    return {row.split(",")[1] for row in rows}


def test_an_import_names_no_guess_elsewhere_and_the_guess_here_makes_way(bench, workspace):
    own, other = (plant(workspace, GUESS, content=LIFTS, name=name) for name in "ab")
    import_labels(bench, own, b"start,end,label\n0,1000,leg_raise\n")
    assert (names(workspace, own), names(workspace, other)) == ({"leg_raise"}, {"event"})
    assert outline(workspace, other) == GUESS


def test_the_placeholder_is_listed_only_while_something_has_it(bench, workspace, edit):
    def listed():
        with workspace.reading() as db:
            return [label.name for label in labels.listed_labels(db, entry.study)]

    entry = plant(workspace, GUESS)
    import_labels(bench, entry, b"start,end,label,status\n55,165,lift,proposed\n")
    assert listed() == ["lift"]
    edit(entry, action="undo")
    assert (listed(), names(workspace, entry)) == (["event", "lift"], {"event"})


def test_a_new_recording_is_not_guessed_under_the_first_label(bench, workspace):
    first = plant(workspace, [(55, 165, "accepted")], content=LIFTS)
    with workspace.writing() as db:
        naming.rename_everywhere(db, first.study, first_label(workspace, first)._replace(name="up"))
    later = bench.entry(bench.take_file(io.BytesIO(LIFTS), "later.csv"))
    bench.jobs.wait()
    assert (later.study, names(workspace, later)) == (first.study, {"event"})


def test_naming_the_event_here_leaves_the_others_guesses(workspace, edit):
    own, other = (plant(workspace, GUESS, content=LIFTS) for _ in range(2))
    with workspace.writing() as db:
        naming.rename_here(db, own, first_label(workspace, own).id, "squat", "page")
    assert (names(workspace, own), names(workspace, other)) == ({"squat"}, {"event"})
    edit(own, action="undo")
    assert names(workspace, own) == {"event"}


@pytest.fixture
def walks(workspace):
    first = plant(workspace, name="s1/walk.csv")
    others = ("s2/walk.csv", "s2/walk_2.csv", "run.csv")
    return [first, *(plant(workspace, name=name, beside=first) for name in others)]


def with_labels(workspace, entries):
    return [any(own[2] == "accepted" for own in outline(workspace, each)) for each in entries]


@pytest.mark.parametrize(
    ("name", "place"),
    [("run.truth.csv", 3), ("s2/walk_labels.csv", 1), ("walk_2.v1.txt", 2), ("notes.csv", 0)],
)
def test_a_label_file_goes_to_the_recording_it_is_named_after(bench, workspace, walks, name, place):
    import_labels(bench, walks[0], b"start,end,status\n55,165,accepted\n", name=name)
    assert with_labels(workspace, walks) == [each == place for each in range(4)]


def test_rows_go_to_their_recordings_and_the_preview_counts_them(bench, workspace, walks):
    rows = ["s2/walk.csv,55,165", "s2/walk.csv,300,400", "run,55,165", "walk.csv,1,9", "x.csv,1,9"]
    file = "\n".join(["recording,start,end", *rows]).encode()
    with received(workspace, io.BytesIO(file)) as path:
        shown = describe_labels(workspace, walks[3], path, ImportOptions())
    assert {own["name"]: own["rows"] for own in shown["routes"]} == {"run.csv": 1, "s2/walk.csv": 2}
    assert "2 rows are left out" in import_labels(bench, walks[3], file, "accepted")
    assert with_labels(workspace, walks) == [False, True, False, True]
    with pytest.raises(InputError, match="left out"):
        import_labels(bench, walks[0], b"recording,start,end\nx,1,9\ny,1,9\n")


def test_an_export_of_several_studies_comes_back_to_each_recording(bench, workspace, edit):
    entries = [
        plant(workspace, [(start, 400, "proposed")], study_name=str(start)) for start in (1, 9)
    ]
    file = export(workspace, None, "csv", "kept").data.replace(b"proposed", b"accepted")
    import_labels(bench, entries[0], file)
    for entry, start in zip(entries, (1, 9), strict=True):
        assert [own for own in outline(workspace, entry) if own[2] == "accepted"] == [
            (start, 400, "accepted")
        ]


def test_a_reading_that_reverses_the_rows_under_own_regions_is_a_copy(bench, workspace):
    rows = (f"{200 - n},{n * n % 17}.5,{n % 5}.5\n" for n in range(200))
    entry = plant(workspace, [(10, 50, "accepted")], content="".join(["n,a,b\n", *rows]).encode())
    before = bench.recording(entry.id).values[:, -2].copy()
    copy = bench.read_again(entry.id, {"time_column": "n"})
    assert (bench.recording(copy).values[:, -2] == before[::-1]).all()
    assert (bench.recording(entry.id).values[:, -2] == before).all()
    assert outline(workspace, entry) == [(10, 50, "accepted")]
