"""Two windows make random edits, undos and updates through outages, held against the ledger."""

import random
from urllib.parse import urlsplit

from extract_engine.core.hints import merged
from tests.app.outages import Line
from tests.ledger import Decision, Ledger

SEED, ROUNDS = 1, 4
CONTESTED = 900  # samples: the windows keep to the first few lifts, so that they often meet
SHOWN = """regions.filter((own) => own.verdict !== 'spare').map((own) =>
    [own.start, own.end, own.kind === 'instance' ? own.verdict : own.kind])"""


class Annotator:
    """Each act is made with the mouse and the keys, on what this window shows."""

    def __init__(self, editor, chance, answers):
        self.editor, self.chance = editor, chance
        self.line = Line(editor, lambda *answer: answers.append(answer))

    def shown(self, *statuses):
        return [tuple(row) for row in self.line.read(SHOWN) if row[2] in statuses]

    def pick(self, *statuses):
        regions = self.shown(*statuses)
        start, end, _ = self.chance.choice(regions[:3] or [(0, 100, None)])
        self.editor.press("f")
        return start, end

    def judge(self, key, *statuses):
        self.editor.click(sum(self.pick(*statuses)) / 2)
        self.editor.press(key)

    def accept(self):
        self.judge("a", "proposed")

    def reject(self):
        self.judge("x", "proposed", "accepted")

    def draw(self):
        start = self.chance.randrange(20, CONTESTED)
        self.editor.press("f").drag(start, start + 110, holding="Control")

    def move(self):
        _, end = self.pick("proposed", "accepted")
        self.editor.drag(end - 2, end + self.chance.choice([-25, 25]))

    def mark(self, key="v"):
        start = self.chance.randrange(0, CONTESTED, 50) + 20
        self.editor.zoom_to(start, start + 400)
        self.editor.press(key)

    def clear(self):
        self.mark("Shift+V")

    def undo(self):
        for key in self.chance.choice([["z"], ["z", "z"], ["z", "z", "Shift+Z"]]):
            self.editor.press(f"Control+{key}")
            self.line.catch_up()

    def judge_tiles(self, key, *places):
        self.editor.press("i").tiles()
        self.editor.page.locator("#gallery-order").select_option("time")
        self.editor.tiles()
        for place in places:
            self.editor.page.locator(".tile input").nth(place).check()
        self.editor.press(key)
        self.line.catch_up()

    def gallery(self):
        self.judge_tiles(self.chance.choice("ax"), *self.chance.sample(range(4), 2))
        if self.chance.random() < 0.3:
            self.editor.press("Control+z")
            self.line.catch_up()
        self.editor.press("Escape")


ACTS = ["accept", "accept", "reject", "draw", "move", "mark", "clear", "undo", "gallery"]


def test_two_windows_lose_no_decision_and_agree_with_the_export(editor_with, new_editor):
    chance, answers, ledger = random.Random(SEED), [], Ledger()
    first = editor_with((55, 165, "accepted"), auto_update=True)
    first.page.locator("#do-propose").click()
    second = new_editor().visit(urlsplit(first.settle().page.url).path).settle()
    annotators = [Annotator(editor, chance, answers) for editor in (first, second)]
    (example,) = first.page.evaluate("editor.state.regions.filter((r) => r.verdict === 'accepted')")
    ledger.decisions[example["id"]] = Decision(55, 165, "accepted")

    # One clash is certain, whatever the engine proposes, and the reply that tells of it is lost.
    annotators[0].line.cut("replies")
    annotators[1].judge_tiles("x", 1)
    annotators[0].judge_tiles("a", 1, 2)
    for annotator in annotators:
        annotator.editor.press("Escape")
        annotator.line.mend()
    for _ in range(ROUNDS):
        chance.shuffle(annotators)
        for annotator in annotators:
            annotator.line.catch_up()
        annotators[0].line.cut(chance.choice(["requests", "replies"]))
        for place, act in enumerate(chance.sample(ACTS, 7)):
            getattr(annotators[place % 2], act)()
            annotators[place % 2].line.catch_up()
        for annotator in annotators:
            annotator.line.mend()

    for edit, reply in answers:
        ledger.note(edit, reply)
    for annotator in annotators:
        annotator.editor.press("Escape")  # a selected proposal holds still
        annotator.line.catch_up()
    rows = first.export("Also rejected, weak and reviewed")
    rows = [(int(row["start"]), int(row["end"]), row["status"]) for row in rows]
    ledger.check(rows)
    edits = {edit["id"]: edit for edit, _ in answers}
    for annotator in annotators:
        instances = annotator.shown("accepted", "proposed", "rejected")
        assert sorted(instances) == sorted(row for row in rows if row[2] != "reviewed")
        stretches = merged(row[:2] for row in annotator.shown("reviewed"))
        assert stretches == merged(row[:2] for row in rows if row[2] == "reviewed")
        window = annotator.line.read("window")
        own = [key for key, edit in edits.items() if edit["window"] == window and edit["changes"]]
        assert annotator.line.read("waiting") == []
        assert annotator.line.read("refusals.length") == sum(ledger.refusals[key] for key in own)
    assert any(ledger.refusals.values())
