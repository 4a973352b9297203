import io
import json

import pytest

from extract_engine import InputError
from extract_engine.formats.labels.exporting import EXPORT_FORMATS
from extract_engine.storage.files import open_signal, signal_folder
from extract_engine.workspace.exports import export
from tests.stocked import LIFTS, first_label, import_labels, outline, plant

NO_CLOCK = b"a,b\n" + b"".join(b"%d.5,%d.25\n" % (n * n % 17, n * n % 23) for n in range(200))


def test_an_unreadable_file_is_kept_with_the_reason(bench, workspace):
    entry = plant(workspace, content=b"just some words\n")
    assert entry.reading.problem
    with pytest.raises(InputError, match="not been read"):
        bench.recording(entry.id)


def test_reading_again_keeps_the_regions(bench, workspace):
    entry = plant(workspace, [(10, 50, "accepted")], content=NO_CLOCK)
    assert bench.read_again(entry.id, {"rate": 20}) == entry.id
    assert bench.recording(entry.id).rate == 20
    assert b",10,50,0.5,2.5,accepted" in export(workspace, entry.id, "csv", "accepted").data


def test_a_reading_that_fails_changes_nothing(bench, workspace):
    entry = plant(workspace)
    with pytest.raises(InputError, match="absent"):
        bench.read_again(entry.id, {"time_column": "absent"})
    assert bench.entry(entry.id) == entry


def test_a_reading_that_shifts_the_samples_under_own_regions_is_a_copy(bench, workspace):
    entry = plant(workspace, [(10, 50, "accepted")], content=NO_CLOCK)
    copy = bench.entry(bench.read_again(entry.id, {"skip_lines": 11}))
    assert (copy.samples, bench.entry(entry.id).samples) == (190, 200)
    assert outline(workspace, entry) == [(10, 50, "accepted")]


def test_what_exports_need_to_know_of_the_file_is_stored_and_may_be_absent(workspace):
    entry = plant(workspace, content=NO_CLOCK.partition(b"\n")[2].replace(b",", b"\t"))
    folder = signal_folder(workspace, entry)
    origin = open_signal(folder)._origin
    assert (origin.separator, origin.columns) == ("\t", ("column 1", "column 2"))
    about = json.loads((folder / "about.json").read_text())
    del about["origin"]
    (folder / "about.json").write_text(json.dumps(about))
    assert open_signal(folder).values.shape == (200, 2)


def test_a_label_column_gives_weak_labels_and_names_the_label(workspace):
    header, *rows = NO_CLOCK.splitlines()
    rows = [row + (b",lift" if 40 <= n < 120 else b",") for n, row in enumerate(rows)]
    entry = plant(workspace, content=b"\n".join([header + b",label", *rows]))
    assert outline(workspace, entry) == [(40, 120, "weak")]
    assert first_label(workspace, entry).name == "lift"


def test_an_export_of_everything_reads_back_unchanged(bench, workspace):
    regions = [(0, 90, "accepted"), (100, 200, "proposed", 0.625), (250, 300, "rejected")]
    entry = plant(workspace, [*regions, (400, 900, "weak"), (950, 950, "weak")], content=LIFTS)
    written = export(workspace, entry.id, "csv", "everything").data
    other = plant(workspace, content=LIFTS)
    for _ in range(2):
        import_labels(bench, other, written, here=True)
    read_back = export(workspace, other.id, "csv", "everything").data
    assert read_back.replace(b"lifts (2)", b"lifts") == written


def test_an_import_leaves_the_annotators_regions_alone_and_says_so(bench, workspace):
    entry = plant(workspace, [(55, 165, "accepted")])
    remarks = import_labels(bench, entry, b"start,end,status\n100,200,accepted\n400,500,accepted\n")
    assert "1 left out" in remarks
    accepted = [region[:2] for region in outline(workspace, entry) if region[2] == "accepted"]
    assert accepted == [(55, 165), (400, 500)]


def test_a_label_file_is_not_taken_for_a_recording(bench):
    assert bench.take_file(io.BytesIO(b"start,end,label\n1,9,step\n"), "labels.csv") is None


@pytest.mark.parametrize("format_key", EXPORT_FORMATS)
def test_every_format_exports_one_recording_or_all(workspace, format_key):
    entries = [plant(workspace, [(55, 165, "accepted")], content=LIFTS) for _ in range(2)]
    for recording_id in (entries[0].id, None):
        assert export(workspace, recording_id, format_key, "kept").data
