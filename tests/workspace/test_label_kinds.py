"""Points, parts, states, attributes and excluded time, from a label file into a study and back."""

import csv
import io

import pytest

from extract_engine import InputError
from extract_engine.storage.labels import read_labels
from extract_engine.workspace.exports import export
from tests.stocked import import_labels, outline, plant, stored

EVERY_KIND = b"""label,start,end,status,is_state,attribute_side
walking,0,400,accepted,true,
stride,100,200,accepted,,left
swing,150,200,accepted,,
toe-off,160,160,accepted,,
stride,200,300,proposed,,right
toe-off,260,260,proposed,,
sitting,400,800,accepted,true,
,800,900,excluded,,
"""


def roles(workspace, entry):
    with workspace.reading() as db:
        labels = read_labels(db, entry.study)
    names = {None: None} | {own.id: own.name for own in labels}
    return {own.name: (own.role.kind, names[own.role.parent], own.role.fields) for own in labels}


def rows_of(data):
    header = EVERY_KIND.decode().partition("\n")[0].split(",")
    return [[row[name] for name in header] for row in csv.DictReader(io.StringIO(data.decode()))]


def test_a_label_file_gives_its_labels_their_roles_and_comes_back(bench, workspace):
    entry = plant(workspace)
    import_labels(bench, entry, EVERY_KIND)
    assert roles(workspace, entry) == {
        "event": ("interval", None, {}),
        "walking": ("state", None, {}),
        "stride": ("interval", None, {"side": ["left", "right"]}),
        "swing": ("interval", "stride", {}),
        "toe-off": ("point", "stride", {}),
        "sitting": ("state", None, {}),
    }
    assert rows_of(export(workspace, entry.id, "csv", "kept").data) == rows_of(EVERY_KIND)


def test_columns_are_taken_as_suggested_unless_chosen_otherwise(bench, workspace):
    entry = plant(workspace)
    content = b"start,end,side,peak,speed\n10,50,L,20,1.5\n60,90,R,70,2.5\n"
    told = import_labels(bench, entry, content, "accepted", columns='{"side": "ignore"}')
    assert "Left out 1 further column: 'speed'" in told
    assert roles(workspace, entry) == {
        "event": ("interval", None, {}),
        "peak": ("point", "event", {}),
    }


@pytest.mark.parametrize(("exclude_bad", "status"), [(True, "excluded"), (False, "weak")])
def test_bad_annotations_make_no_label(bench, workspace, exclude_bad, status):
    entry = plant(workspace)
    content = b"# onset, duration, description\n1,2,BAD_blink\n"
    import_labels(bench, entry, content, exclude_bad=exclude_bad)
    [region] = [own for own in stored(workspace, entry) if own.source == "file"]
    assert (region.start, region.end, region.status) == (50, 150, status)
    assert (
        (region.note == "BAD_blink") == exclude_bad == ("BAD_blink" not in roles(workspace, entry))
    )


def test_points_are_refused_for_a_label_of_intervals(bench, workspace):
    entry = plant(workspace, [(10, 50, "accepted")])
    with pytest.raises(InputError, match="“event” already has intervals"):
        import_labels(bench, entry, b"start,end,status\n70,70,accepted\n")
    assert outline(workspace, entry) == [(10, 50, "accepted")]


def test_of_two_states_at_one_time_the_later_is_left_out(bench, workspace):
    content = b"label,start,end,status,is_state\na,0,90,accepted,true\nb,50,99,accepted,true\n"
    assert "1 left out" in import_labels(bench, plant(workspace), content)


def test_one_undo_takes_an_import_back(bench, workspace, edit):
    entry = plant(workspace)
    import_labels(bench, entry, EVERY_KIND)
    taken = roles(workspace, entry), stored(workspace, entry)
    edit(entry, action="undo")
    assert stored(workspace, entry) == []
    edit(entry, action="redo")
    assert (roles(workspace, entry), stored(workspace, entry)) == taken
