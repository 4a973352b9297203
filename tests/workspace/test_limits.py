import pytest

from extract_engine import Label
from extract_engine.storage import labels, regions
from extract_engine.storage.errors import LimitError
from extract_engine.storage.regions import StoredRegion
from extract_engine.workspace.intake.label_files import place_labels
from tests.stocked import first_label, import_labels, plant, stored


def label_file(names):
    rows = "".join(f"{n % 1000},{n % 1000 + 1},{name}\n" for n, name in enumerate(names))
    return f"start,end,label\n{rows}".encode()


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ([f"name {n}" for n in range(5000)], "5,001 labels, and the limit is 1,000"),
        (["x" * 255 + "a", "x" * 255 + "b"], "256 characters, and the limit is 255"),
    ],
)
def test_an_import_past_a_limit_is_refused_whole(bench, workspace, names, cause):
    entry = plant(workspace)
    with pytest.raises(LimitError, match=cause):
        import_labels(bench, entry, label_file(names))
    assert (stored(workspace, entry), first_label(workspace, entry).name) == ([], "event")


def test_the_labels_are_not_read_again_for_each_new_name(workspace):
    entry, queries = plant(workspace), []
    with workspace.writing() as db:
        db.set_trace_callback(queries.append)
        place_labels(
            db, entry, [Label(f"{n:0255}", 0, 9) for n in range(1, labels.MOST_LABELS)], "page"
        )
        assert len(labels.read_labels(db, entry.study)) == labels.MOST_LABELS
    assert sum(query.startswith("SELECT") for query in queries) < 20


def test_the_limit_on_labels_holds_for_adding_and_restoring(workspace, monkeypatch):
    entry = plant(workspace)
    monkeypatch.setattr(labels, "MOST_LABELS", 2)
    with workspace.writing() as db:
        deleted = labels.label_named(db, entry.study, "second")
        labels.delete_label(db, entry.study, deleted.id)
        labels.label_named(db, entry.study, "third")
        with pytest.raises(LimitError):
            labels.label_named(db, entry.study, "fourth")
        with pytest.raises(LimitError):
            labels.restore_label(db, entry.study, deleted.id)


def test_a_recording_past_the_limit_on_regions_changes_but_does_not_grow(
    workspace, edit, monkeypatch
):
    entry = plant(workspace, [(start, start + 9, "accepted") for start in (0, 10, 20)])
    monkeypatch.setattr(regions, "MOST_REGIONS", 2)
    first = stored(workspace, entry)[0]
    with pytest.raises(LimitError, match="4 regions"):
        edit(entry, (None, StoredRegion("new", first.label, 50, 60)))
    edit(entry, (first, first._replace(end=5)))
    assert [region.end for region in stored(workspace, entry)] == [5, 19, 29]


def test_a_label_column_past_a_limit_leaves_the_file_to_be_read_without_it(bench, workspace):
    rows = (f"{n * n % 17}.5,{'x' * 300 * (40 <= n < 120)}\n" for n in range(200))
    entry = plant(workspace, content=("a,label\n" + "".join(rows)).encode())
    assert "the limit is 255" in entry.reading.problem
    assert bench.entry(bench.read_again(entry.id, {"label_column": "none"})).samples == 200
