"""Reviewing time, doubts, the seed, the gallery and a second opinion, on known regions."""

import pytest
from playwright.sync_api import expect

from extract_engine.storage import catalog, history
from extract_engine.storage.regions import Change
from tests.stocked import first_label, outline, own_channels, plant, stored

THREE = [(100, 200, "proposed", 0.9), (300, 400, "proposed", 0.4), (2000, 2100, "proposed", 0.7)]


def open_planted(editor, workspace, *regions, **options):
    entry = plant(workspace, regions, **options)
    editor.visit(f"/recordings/{entry.id}").settle()
    return entry


def stretches(editor):
    rows = editor.export("Also rejected")
    return [(int(row["start"]), int(row["end"])) for row in rows if row["status"] == "reviewed"]


def span(editor):
    start, end = editor.view()
    return pytest.approx(end - start)


def test_stepping_stops_at_unseen_gaps_and_ends_when_all_time_is_reviewed(editor_with):
    editor = editor_with(*THREE)
    editor.zoom_to(0, 800)
    zoom = span(editor)
    editor.press("a", "a", "a")
    assert editor.is_at_gap()
    assert editor.bounds("accepted") == [(100, 200), (300, 400)]
    assert editor.seen() == 12
    editor.press("Control+e")
    expect(editor.page.locator("#export-left")).to_contain_text("1 region is unreviewed, and 88%")
    editor.press("Escape")

    for _ in range(5):
        expect(editor.page.locator("#remark")).not_to_contain_text("all of the time")
        editor.press("a").settle()
    expect(editor.page.locator("#remark")).to_contain_text("all of the time")
    assert span(editor) == zoom
    assert stretches(editor) == [(0, 3163)]
    assert len(editor.export("All kept")) == len(THREE)


def test_time_is_not_reviewed_by_scrolling_or_at_a_zoom_that_hides_instances(editor_with):
    editor = editor_with((100, 110, "proposed"), (300, 310, "proposed"))
    editor.zoom_to(0, 2000)
    editor.press("Shift+ArrowRight", "Shift+ArrowLeft")
    editor.click(105)
    editor.press("a")
    assert editor.is_at_gap()
    editor.press("ArrowRight", "a")
    assert len(editor.bounds("accepted")) == 2
    assert stretches(editor) == []


def test_the_arrow_reviews_time_only_once_the_event_is_confirmed(editor_with):
    editor = editor_with(*THREE)
    assert editor.press("ArrowRight", "ArrowRight", "ArrowLeft").seen() == 0
    editor.press("a", "ArrowRight")
    assert stretches(editor) == [(100, 300)]


def test_the_view_is_marked_and_cleared_around_its_proposals_and_that_is_undone(editor_with):
    editor = editor_with(THREE[0])
    editor.press("v")
    assert stretches(editor) == [(0, 100), (200, 3163)]
    editor.zoom_to(1000, 2000)
    editor.press("Shift+V")
    assert editor.seen() == pytest.approx(65, abs=1)
    editor.press("Control+z")
    assert stretches(editor) == [(0, 100), (200, 3163)]


def test_an_instance_drawn_in_reviewed_time_offers_another_look(editor_with):
    editor = editor_with((100, 200, "accepted"), (2000, 2100, "accepted"), (0, 3163, "reviewed"))
    editor.drag(1000, 1100)
    editor.page.locator("#toasts").get_by_text("Look again").click()
    assert stretches(editor) == [(0, 200), (2000, 3163)]


def test_doubts_are_listed_likeliest_first_and_answered(editor, workspace):
    beats = [(start, start + 100, "accepted") for start in range(0, 1800, 200) if start != 800]
    entry = plant(workspace, [*beats, (2500, 2600, "spare", 0.2)])
    with workspace.writing() as db, catalog.changing_settings(db, entry.id) as settings:
        settings.of(first_label(workspace, entry).id).disputed = [(200, 300, 0.1)]
    editor.visit(f"/recordings/{entry.id}").settle().press("l")
    assert [(row["start"], row["why"]) for row in editor.settle().rows()] == [
        (200, "Accepted, but unlike the rest"),
        (800, "A gap in the rhythm"),
        (2500, "A near miss"),
    ]
    editor.press("a", "a", "x")
    assert editor.bounds() == []
    decided = {*beats, (800, 900, "accepted"), (2500, 2600, "rejected")}
    assert set(outline(workspace, entry)) == decided


def test_an_update_says_what_it_did_and_can_be_undone_there(editor_with):
    editor = editor_with(auto_update=True)
    editor.drag(55, 165)
    editor.expect_message(f"Proposals: {len(editor.bounds('proposed'))} added.")
    editor.page.locator("#toasts").get_by_text("Undo").click()
    assert len(editor.bounds()) == 1


def test_the_selected_proposal_holds_still_under_an_update(editor, workspace):
    entry = open_planted(editor, workspace, *THREE)
    editor.click(350)
    expect(editor.page.locator("#remark")).to_contain_text("Correct or draw one")
    _, selected, last = stored(workspace, entry)
    with workspace.writing() as db:
        update = [Change(selected, selected._replace(start=320)), Change(last, None)]
        history.change_regions(db, entry.id, update)
    expect(editor.page.locator("#review-count")).to_have_text("0 of 2 reviewed")
    assert editor.selected()["start"] == 300
    assert editor.press("a").bounds("accepted") == [(300, 400)]


def test_stepping_keeps_the_scale_and_a_reload_keeps_the_place(editor_with):
    values = [(n % 10) * (1 if n < 1000 else 0.5) for n in range(3000)]
    editor = editor_with(*THREE, content="\n".join(["saw", *map(str, values)]).encode())
    editor.page.locator("#new-label").fill("other")
    editor.press("Enter")
    expect(editor.page.locator("#label-list .current")).to_contain_text("other")
    editor.zoom_to(0, 500)
    editor.settle().press("ArrowLeft")
    assert editor.selected()["start"] == 2000
    expect(editor.page.locator("#lane-names small")).to_have_text("0 to 9")

    editor.page.locator("#label-list").get_by_text("other").click()
    view = editor.view()
    editor.page.reload()
    assert editor.selected()["start"] == 2000
    assert editor.view() == pytest.approx(view)
    expect(editor.page.locator("#label-list .current")).to_contain_text("other")


def test_dragging_over_a_proposal_draws_the_new_label(editor_with):
    editor = editor_with(*THREE)
    editor.page.locator("#new-label").fill("other")
    editor.press("Enter")
    expect(editor.page.locator("#label-list .current")).to_contain_text("other")
    editor.drag(130, 260)
    assert editor.bounds("proposed") == [region[:2] for region in THREE]
    assert editor.selected()["label"] == "other"


def test_a_pin_is_the_one_seed_with_a_ghost_and_recuts_the_rest(editor_with):
    editor = editor_with((55, 110, "accepted"), (308, 418, "accepted"), (544, 600, "accepted"))
    for sample in (80, 360):
        editor.click(sample)
        editor.press("p").settle()
    assert editor.bounds("pinned") == [(308, 418)]
    editor.page.locator("#offer-recut").click()
    editor.expect_message("2 moved")
    assert all(end - start > 85 for start, end in editor.bounds("accepted"))
    editor.press("Control+z")
    assert editor.bounds("accepted") == [(55, 110), (544, 600)]

    editor.click(80)
    editor.page.wait_for_function(
        "() => ghost.getContext('2d').getImageData(0, 0, 99, ghost.height).data.some(Boolean)"
    )
    editor.page.locator("#overlay-opener").click()
    expect(editor.page.locator("#overlay-caption")).to_contain_text("seed")


def test_notes_and_flags_are_filtered_and_exported(editor_with):
    editor = editor_with(*THREE)
    assert "note" not in editor.export()[0]
    editor.click(150)
    editor.press("u")
    editor.click(350)
    editor.settle().press("c").page.keyboard.type("a <b>limp")
    editor.press("Enter")
    for listing, bounds in (("noted", (300, 400)), ("unsure", (100, 200))):
        editor.settle().page.locator("#listing").select_option(listing)
        assert editor.bounds() == [bounds]
    exported = [(row["note"], row["unsure"]) for row in editor.export()]
    assert exported == [("", "true"), ("a <b>limp", ""), ("", "")]


def test_either_side_of_a_disagreement_is_taken_with_a_key(editor_with, tmp_path):
    mine = [(100, 200), (300, 400), (400, 500), (700, 800)]
    editor = editor_with(*((*bounds, "accepted") for bounds in mine))
    (tmp_path / "b.csv").write_text("start,end\n100,200\n300,430\n430,500\n900,1000\n1200,1300\n")
    editor.compare_with(tmp_path / "b.csv")
    expect(editor.page.locator("#agreement")).to_contain_text("F1 0.67 · kappa 0.61")
    assert [row["why"] for row in editor.rows()] == [
        *["The edges differ"] * 2,
        "Only mine",
        *["Only theirs"] * 2,
    ]
    editor.press("b").settle()
    editor.page.locator("#region-table").get_by_text("Only mine").click()
    editor.press("a", "b", "a")
    expect(editor.page.locator("#listing")).to_contain_text("Disagreements (0)")
    editor.page.locator("#do-close-comparison").click()
    assert editor.bounds() == [(100, 200), (300, 430), (430, 500), (700, 800), (900, 1000)]


def test_a_key_right_after_a_click_in_the_table_is_for_the_clicked_row(editor_with):
    editor = editor_with(*THREE)
    editor.press("ArrowRight").settle()
    # On a busy page, the browser hands over both before it runs any timer.
    editor.page.locator("#region-table [row-index='2'] [col-id=status]").evaluate(
        """(cell) => {
            cell.click();
            cell.dispatchEvent(new KeyboardEvent('keydown', {key: 'x', bubbles: true}));
        }"""
    )
    assert editor.settle().bounds() == [(100, 200), (300, 400)]


def test_the_gallery_judges_many_as_one_step_across_recordings(editor, workspace):
    content = own_channels()
    other = plant(workspace, [(500, 550, "proposed", 0.1)], content=content, name="other.csv")
    entry = open_planted(editor, workspace, *THREE, content=content)
    assert editor.press("i").tiles() == [(300, 400), (2000, 2100), (100, 200)]
    editor.page.locator("#gallery-scope").select_option("all")
    assert editor.tiles()[0] == (500, 550)
    editor.page.locator(".tile input").first.check()
    editor.press("Shift+ArrowRight", "x").settle()
    assert outline(workspace, other) == [(500, 550, "rejected")]
    assert outline(workspace, entry)[1] == (300, 400, "rejected")
    editor.press("Control+z", "a", "Escape")
    assert len(editor.bounds("accepted")) == 3
    assert outline(workspace, other) == [(500, 550, "accepted")]
    assert len(editor.press("Control+z").bounds("proposed")) == 3

    editor.press("i").page.locator("#gallery-order").select_option("length")
    editor.tiles()
    editor.page.locator(".tile button").first.click()
    expect(editor.page.locator("#recording-title")).to_have_text("other.csv")
    assert editor.selected()["start"] == 500


def test_the_gallery_relabels(editor_with):
    editor = editor_with(*THREE)
    editor.page.locator("#new-label").fill("other")
    editor.press("Enter")
    expect(editor.page.locator("#label-list .current")).to_contain_text("other")
    editor.press("1")
    expect(editor.page.locator("#pattern-caption")).to_have_text("event, from 3 instances")
    editor.press("i").tiles()
    editor.press("Space", "ArrowRight", "Space", "2").settle()
    editor.page.wait_for_timeout(400)  # past the pause after which the pattern is asked for
    editor.press("Escape")
    assert [row["label"] for row in editor.settle().rows()] == ["event", "other", "other"]
    expect(editor.page.locator("#pattern-caption")).to_have_text("event, from 1 instance")


def test_panels_are_resized_and_messages_cover_nothing(editor_with):
    editor = editor_with(*THREE)
    page = editor.page
    before = page.locator("#lanes").bounding_box()
    border = page.locator("#table-splitter").bounding_box()
    page.mouse.move(border["x"] + 300, border["y"] + 2)
    page.mouse.down()
    page.mouse.move(border["x"] + 300, border["y"] + 62)
    page.mouse.up()
    page.locator("#right-splitter").press("ArrowRight")
    page.reload()
    editor.settle().press("v").expect_message("counts as reviewed")
    after = page.locator("#lanes").bounding_box()
    grown = [after[side] - before[side] for side in ("width", "height")]
    assert grown == pytest.approx([16, 60], abs=1)
    table = page.locator(".review").bounding_box()
    assert page.locator("#toasts").bounding_box()["y"] >= table["y"] + table["height"]
