"""Points, parts, states, attributes and excluded time, as an annotator uses them."""

import csv
from collections import Counter
from itertools import pairwise

import numpy as np
from playwright.sync_api import expect


def add_label(editor, name, kind="Intervals"):
    page = editor.page
    page.locator("#new-label").fill(name)
    page.locator("#new-label-kind").select_option(label=kind)
    page.locator("#new-label").press("Enter")
    expect(page.locator("#label-list .current .name")).to_have_text(name)
    editor.settle()


def change_label(editor, **fields):
    page = editor.page
    page.locator("[data-opens=label-dialog]").click()
    expect(page.locator("#label-name")).to_have_value(
        page.locator("#label-list .current .name").inner_text()
    )
    for name, value in fields.items():
        page.locator(f"#label-{name}").fill(value)
    with page.expect_response("**/edits*"):
        page.locator("#save-label").click()
    expect(page.locator("#label-dialog")).to_be_hidden()
    editor.settle()


def exported(editor, *choices):
    rows = editor.settle().export(*choices)
    return [(row["label"], int(row["start"]), int(row["end"]), row["status"]) for row in rows]


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_one_beat_with_its_seven_points_labels_them_all(editor, shared):
    path = shared / "recordings" / "points_ecg" / "00_patient2.csv"
    beats = [(int(r["start"]), int(r["end"])) for r in rows_of(path.with_suffix(".truth.csv"))]
    points = [(r["label"], int(r["sample"])) for r in rows_of(path.with_suffix(".points.csv"))]
    editor.upload(path)
    add_label(editor, "beat")
    editor.zoom_to(0, 900)
    editor.drag(*beats[0])
    for name, sample in points[:7]:
        add_label(editor.settle(), name, "Points")
        editor.click(sample)
        editor.expect_message(f"“{name}” is a part of “beat”")
    editor.settle().press("f").page.locator("#label-list").get_by_text("beat").click()
    editor.press("i").page.locator("#gallery-align").select_option(label="Aligned on r_peak")
    assert len(editor.tiles()) >= len(beats)
    editor.page.keyboard.press("Escape")
    for _ in beats:
        editor.settle().press("a")
    editor.settle().press("a")
    rows = editor.settle().export("Accepted only", "Add measurements")
    found = [(row["label"], int(row["start"])) for row in rows if row["start"] == row["end"]]
    is_near = [any(a == b and abs(s - t) <= 10 for a, s in found) for b, t in points]
    assert np.mean(is_near) >= 0.9
    peaks = [row for row in rows if row["label"] == "r_peak"]
    intervals = [float(row["interval_samples"]) for row in peaks[1:]]
    assert intervals == np.diff([int(row["start"]) for row in peaks]).tolist()
    first_waves = points[4][1] - points[3][1]
    assert float(rows[0]["r_peak_to_qrs_end_samples"]) == first_waves
    assert len(set(Counter(name for name, _ in found).values())) == 1


def test_one_bout_of_each_state_labels_the_recording(editor, shared):
    path = shared / "recordings" / "states_activities" / "00_user11.csv"
    bouts = [
        (r["label"], int(r["start"]), int(r["end"]))
        for r in rows_of(path.with_suffix(".truth.csv"))
    ]
    firsts = {name: (start, end) for name, start, end in reversed(bouts)}
    editor.upload(path)
    for name, bout in sorted(firsts.items(), key=lambda item: item[1]):
        add_label(editor.settle(), name, "A state")
        editor.drag(*bout)
    rows = exported(editor)
    assert [row[0] for row in rows if row[3] == "accepted"] == sorted(firsts, key=firsts.get)
    assert all(first[2] <= second[1] for first, second in pairwise(rows))
    unshown = [bout for bout in bouts if bout[1:] != firsts[bout[0]]]
    right = sum(
        max(0, min(end, high) - max(start, low))
        for name, start, end in unshown
        for own, low, high, _ in rows
        if own == name
    )
    assert right / sum(end - start for _, start, end in unshown) >= 0.7


def test_a_boundary_moves_for_both_bouts_and_equal_neighbours_merge(editor_with):
    editor = editor_with()
    editor.zoom_to(0, 1000)
    add_label(editor, "standing", "A state")
    change_label(editor, epoch="1")
    editor.drag(110, 690)
    add_label(editor.settle(), "sitting", "A state")
    editor.drag(290, 410)
    assert editor.bounds() == [(100, 300), (300, 400), (400, 700)]
    editor.drag(400, 510)
    editor.press("q")
    assert editor.bounds() == [(100, 250), (250, 500), (500, 700)]
    editor.page.keyboard.press(
        editor.page.locator("#label-list .item", has_text="standing").locator("kbd").inner_text()
    )
    assert exported(editor) == [("standing", 100, 700, "accepted")]
    editor.press("Control+z")
    assert editor.bounds() == [(100, 250), (250, 500), (500, 700)]


def test_a_point_is_placed_dragged_nudged_and_snapped(editor_with):
    editor = editor_with()
    add_label(editor, "top", "Points")
    editor.zoom_to(0, 400)
    editor.click(100)
    editor.drag(100, 150)
    editor.settle().press("w", "w")
    assert editor.bounds() == [(152, 152)]
    editor.page.locator("#snap-to").select_option("peak")
    with editor.page.expect_response("**/snap?*") as reply:
        editor.click(300)
    peak = reply.value.json()["sample"]
    expect(editor.page.locator("#review-count")).to_have_text("2 of 2 reviewed")
    assert editor.bounds() == [(152, 152), (peak, peak)]


def test_parts_go_and_come_back_with_their_instance(editor_with):
    editor = editor_with((100, 300, "accepted"))
    editor.zoom_to(0, 500)
    add_label(editor, "rise")
    editor.drag(150, 200)
    editor.expect_message("“rise” is a part of “event”")
    editor.settle().drag(200, 220, holding="Alt")
    editor.settle().press("Control+z").settle().click(170)
    editor.settle().press("Shift+ArrowUp", "x")
    assert editor.bounds() == []
    editor.press("Control+z")
    assert [row[:3] for row in exported(editor)] == [("event", 100, 300), ("rise", 150, 200)]


def test_attributes_are_set_by_key_and_for_many(editor_with):
    editor = editor_with((100, 200, "accepted"), (300, 400, "accepted"))
    change_label(editor, fields="side: left, right")
    editor.page.locator("[data-opens=bulk-dialog]").click()
    editor.page.locator("#set-all").click()
    editor.settle().click(350)
    editor.press("Shift+Digit2")
    expect(editor.page.get_by_label("side", exact=True)).to_have_value("right")
    assert [row["attribute_side"] for row in editor.settle().export()] == ["left", "right"]


def test_excluded_time_drops_proposals_and_is_not_unseen(editor_with):
    editor = editor_with((100, 200, "accepted"), (500, 600, "proposed"))
    before, (_, samples) = editor.seen(), editor.view()
    editor.press("0").drag(400, samples - 1)
    assert editor.bounds() == [(100, 200)]
    assert editor.seen() > 80 > before
    assert [row[3] for row in exported(editor, "Also rejected")] == ["accepted", "excluded"]
    editor.press("x")
    assert editor.seen() == before
