"""Real recordings labelled to the end, deciding from the truth only about what is on screen."""

from collections import Counter

from playwright.sync_api import expect

from extract_engine.evaluation.metrics import iou, tally
from tests.app.driving import PATIENCE_MILLISECONDS, read_truth

GOOD_ENOUGH = 0.7  # the IoU at which the annotator leaves a proposal's edges alone
# An unhurried annotator's pace, in seconds. A page holds about seventy plots.
SECONDS = {"page": 8, "screen": 2, "key": 0.5, "click": 1, "drag": 3}


class Annotator:
    def __init__(self, editor, truth):
        self.editor, self.truth, self.effort = editor, truth, Counter()

    def press(self, key):
        self.effort["key"] += 1
        self.editor.press(key)

    def draw(self, start, end):
        left, right = self.editor.view()
        if start < left or end > right:
            self.effort["drag"] += 1
            middle = (max(start, left) + min(end, right)) / 2
            self.editor.drag(middle, (left + right) / 2, holding="Shift")
        self.effort["drag"] += 1
        self.editor.drag(start, end, holding="Control")

    def is_right(self, region):
        return any(iou(region, instance) >= GOOD_ENOUGH for instance in self.truth)

    def missed(self, rows, until):
        """The instances on screen, before `until`, that no region fits."""
        left, right = self.editor.view()
        shown = [(r["start"], r["end"]) for r in rows if r["end"] > left and r["start"] < right]
        return [
            instance
            for instance in self.truth
            if left <= sum(instance) / 2 <= min(right, until)
            and not any(iou(instance, region) >= GOOD_ENOUGH for region in shown)
        ]

    def step_to_the_end(self):
        """Until the page says that nothing is left."""
        editor, views = self.editor, set()
        self.press("a")
        for _ in range(100):
            if "all of the time" in editor.settle().page.locator("#remark").text_content():
                self.effort["screen"] += len(views)
                return
            views.add(editor.view())
            rows = editor.rows()
            selected = next(((r["start"], r["end"]) for r in rows if r["selected"]), None)
            if missed := self.missed(rows, selected[1] if selected else float("inf")):
                self.draw(*missed[0])
            else:
                self.press("x" if selected and not self.is_right(selected) else "a")
        raise AssertionError(f"The review did not end. Missed: {missed}; selected: {selected}.")

    def go_through_the_gallery(self):
        editor = self.editor
        self.press("i")
        editor.tiles()
        while " 0 unreviewed" not in editor.page.locator("#gallery-count").inner_text():
            self.effort["page"] += 1
            wrong = [place for place, tile in enumerate(editor.tiles()) if not self.is_right(tile)]
            for place in wrong:
                self.effort["click"] += 1
                editor.page.locator(".tile input").nth(place).check()
            if wrong:
                self.press("x")
                editor.settle()
            self.press("a")
        self.press("Escape")

    def exported(self):
        found = [(int(row["start"]), int(row["end"])) for row in self.editor.export()]
        return tally(found, self.truth, 0.5)


def annotator_of(editor, stem):
    editor.upload(stem.with_suffix(".csv"))
    return Annotator(editor, read_truth(stem.with_suffix(".truth.csv")))


def test_the_review_of_the_fridge_ends_with_all_eighteen(editor, shared):
    annotator = annotator_of(editor, shared / "recordings/field_fridge/00_house1_0")
    annotator.draw(46, 77)
    editor.settle()
    annotator.step_to_the_end()
    result = annotator.exported()
    print(dict(annotator.effort))
    assert (result.matched, result.proposed) == (18, 18)


def test_a_thousand_beats_are_checked_in_five_minutes(editor, shared):
    annotator = annotator_of(editor, shared / "recordings/long_ecg/00_mitdb100")
    editor.zoom_to(0, 4000)
    annotator.draw(312, 562)
    editor.settle()
    annotator.go_through_the_gallery()
    annotator.step_to_the_end()
    result = annotator.exported()
    seconds = sum(SECONDS[kind] * count for kind, count in annotator.effort.items())
    print(dict(annotator.effort), seconds)
    assert (result.matched, result.proposed) == (1135, 1135)
    assert seconds <= 300


def test_one_labelled_walk_gives_the_steps_of_nine_other_people(editor, shared):
    walks = sorted(shared.glob("recordings/field_steps/*[0-9].csv"))
    page = editor.upload(*walks).page
    expect(page.locator("#recording-list")).to_contain_text(walks[-1].name)
    # Every first guess is in, so the examples always meet the same proposals.
    expect(page.locator("#recording-list .spinner")).to_have_count(0, timeout=PATIENCE_MILLISECONDS)

    def open_walk(walk):
        page.locator("#recording-list").get_by_text(walk.name).click()
        expect(page.locator("#recording-title")).to_have_text(walk.name)
        return editor.settle()

    open_walk(walks[0])
    page.locator("[data-opens=import-dialog]").click()
    page.get_by_text("Exact instances").click()
    editor.choose("#do-import-labels", walks[0].with_suffix(".truth.csv"))
    page.locator("#take-labels").click()
    expect(page.locator("#label-list")).to_contain_text("step")
    editor.settle()
    page.get_by_text("Find it in 9 more recordings").click()
    editor.expect_message("Searching 9 recordings")

    for walk in walks[1:]:
        proposed = open_walk(walk).bounds("proposed")
        result = tally(proposed, read_truth(walk.with_suffix(".truth.csv")), 0.5)
        assert result.f1 >= 0.9, walk.name
