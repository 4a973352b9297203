"""Each way of reviewing follows the regions as they are now."""

from playwright.sync_api import expect

from extract_engine.storage import history
from extract_engine.storage.regions import Change
from tests.app.outages import Line
from tests.stocked import outline, plant, stored

FOUR = [(100, 200, "proposed", 0.9), (300, 420, "proposed", 0.2), (500, 580, "proposed", 0.6)]
FOUR += [(700, 790, "proposed", 0.7)]


def test_the_gallery_follows_an_update_and_undoes_after_sorting(editor, workspace):
    entry = plant(workspace, FOUR)
    editor.visit(f"/recordings/{entry.id}").settle().click(150)
    assert editor.press("i").tiles()[0] == (300, 420)
    editor.press("x").settle()
    selected, _, withdrawn, _ = stored(workspace, entry)
    with workspace.writing() as db:
        history.change_regions(db, entry.id, [Change(selected, None), Change(withdrawn, None)])
    Line(editor).catch_up()
    assert editor.tiles() == [(300, 420), (700, 790)]

    editor.page.locator("#gallery-order").select_option("length")
    assert editor.tiles() == [(700, 790), (300, 420)]
    editor.page.locator("#gallery-undo").click()
    expect(editor.page.locator("#gallery-count")).to_contain_text("2 unreviewed")
    editor.press("a").settle()
    assert outline(workspace, entry) == [(300, 420, "accepted"), (700, 790, "accepted")]


def test_an_update_is_undone_from_its_message_in_the_gallery(editor_with):
    editor = editor_with(
        (55, 165, "accepted"), (1900, 2000, "proposed"), *FOUR[1:2], auto_update=True
    )
    editor.press("i").tiles()
    editor.press("x").page.locator("#toasts").get_by_text("Undo").click(timeout=120_000)
    expect(editor.page.locator("#gallery-count")).to_contain_text("3 instances · 1 unreviewed")
    assert editor.press("Escape").bounds() == [(55, 165), (1900, 2000)]

    # What was accepted from an update goes with it, when both are undone.
    editor.press("i").tiles()
    editor.press("x").settle().tiles()
    editor.page.locator("#gallery-order").select_option("time")
    editor.press("a").settle().press("Control+z").settle().press("Control+z").settle()
    expect(editor.page.locator("#gallery-count")).to_contain_text("2 instances · 1 unreviewed")


def test_a_review_of_the_least_confident_first_comes_to_an_end(editor_with):
    editor = editor_with(*FOUR)
    editor.press("o")
    order = []
    for key in "axaa":
        order.append(editor.selected()["start"])
        editor.press(key)
    assert order == [300, 500, 700, 100]
    for _ in range(8):
        if editor.is_at_gap():
            editor.press("a")
    expect(editor.page.locator("#remark")).to_contain_text("all of the time is reviewed")


def test_what_was_declined_stays_out_and_a_neighbours_note_stays_in(editor, workspace, tmp_path):
    entry = plant(workspace, [(55, 165, "accepted"), (165, 200, "accepted")], auto_update=True)
    _, noted = stored(workspace, entry)
    with workspace.writing() as db:
        change = Change(noted, noted._replace(note="limps", unsure=True))
        history.change_regions(db, entry.id, [change])
    editor.visit(f"/recordings/{entry.id}").settle().page.locator("#do-propose").click()
    declined = editor.bounds("proposed")[2]
    editor.press("Control+z").settle()
    (tmp_path / "b.csv").write_text("start,end\n55,195\n{},{}\n".format(*declined))
    editor.compare_with(tmp_path / "b.csv")
    editor.press("b").expect_message("Notes and flags moved")
    expect(editor.page.locator("#listing")).to_contain_text("Disagreements (1)")
    editor.press("a").settle().page.locator("#do-close-comparison").click()
    editor.settle().page.locator("#do-propose").click()
    first, *found = editor.settle().export()
    assert (first["end"], first["note"], bool(first["unsure"])) == ("195", "limps", True)
    assert len(found) > 5
    assert not any(int(row["start"]) < sum(declined) / 2 < int(row["end"]) for row in found)
