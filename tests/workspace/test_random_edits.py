"""Many random edits from windows that are out of date, held against the ledger."""

import csv
import json
import random

import pytest

from extract_engine.storage import catalog
from extract_engine.storage.errors import ConflictError
from extract_engine.storage.regions import differences, read_regions
from extract_engine.workspace.edits.edit import parse_edit
from extract_engine.workspace.edits.overlaps import make_room
from extract_engine.workspace.exports import export
from extract_engine.workspace.jobs.replacements import store_replacements
from tests.ledger import Ledger
from tests.stocked import first_label, plant, region

EVENTS = range(20, 500, 80)  # few, so that the windows often meet
ROUNDS = 150


class Window:
    def __init__(self, name, bench, entry, ledger, chance):
        self.name, self.bench, self.entry = name, bench, entry
        self.ledger, self.chance, self.count = ledger, chance, 0
        self.label = first_label(bench.workspace, entry).id
        self.look()

    def look(self):
        with self.bench.workspace.reading() as db:
            self.seen = catalog.revision_of(db, self.entry.id)
            self.shown = [own for own in read_regions(db, self.entry.id).values() if own.takes_room]

    def new_id(self):
        self.count += 1
        return f"{self.name}{self.count}"

    def near(self, event, status):
        start = event + self.chance.randrange(-15, 15)
        end = start + self.chance.randrange(30, 60)
        return region(self.label, start, end, status, self.chance.random(), id=self.new_id())

    def send(self, *changes, **fields):
        """The page refuses an overlap that it can see. Some edits arrive twice."""
        shown = {own.id: own for own in self.shown} | {(b or a).id: a for b, a in changes}
        shown = [own for own in shown.values() if own and own.takes_room]
        try:
            make_room(shown)
        except ConflictError:
            return
        named = [[own and own.named() for own in change] for change in changes]
        edit = {"id": self.new_id(), "window": self.name, "seen": self.seen, "action": "change"}
        edit |= {"changes": named, **fields}
        for _ in range(self.chance.choice([1, 1, 2])):
            try:
                reply = self.bench.edit(self.entry.id, parse_edit(json.dumps(edit)))
            except ConflictError:
                reply = None
            self.ledger.note(edit, reply)
        assert (len(reply["refusals"]) if reply else 1) == self.ledger.refusals[edit["id"]]
        self.shown = shown

    def some(self, count):
        return self.chance.sample(self.shown, min(count, len(self.shown)))

    def stretch(self):
        return sorted(self.chance.sample(range(0, 520, 10), 2))

    def accept(self):
        for own in (own for own in self.some(1) if not own.is_accepted):
            mark = region(self.label, max(0, own.start - 30), own.end, "reviewed", id=self.new_id())
            self.send((own, own._replace(verdict="accepted", confidence=1.0)), (None, mark))

    def judge_many(self):
        verdict = self.chance.choice(["accepted", "rejected"])
        others = [own for own in self.some(3) if own.verdict != verdict]
        self.send(*((own, own._replace(verdict=verdict)) for own in others), each=True)

    def delete(self):
        self.send(*((own, None) for own in self.some(1) if own.is_accepted))

    def draw(self):
        self.send((None, self.near(self.chance.choice(EVENTS), "accepted")))

    def move(self):
        for own in self.some(1):
            end = max(own.start + 5, own.end + self.chance.choice([-10, 10, 30]))
            self.send((own, own._replace(end=end, verdict="accepted")))

    def mark(self):
        self.send((None, region(self.label, *self.stretch(), "reviewed", id=self.new_id())))

    def clear(self):
        self.send(unseen=self.stretch())

    def undo(self):
        for action in ["undo"] * self.chance.randint(1, 3) + ["redo"] * self.chance.randint(0, 2):
            self.send(action=action)
        self.look()

    def update(self):
        """As the engine does: a proposal may keep its id, and may move."""
        with self.bench.workspace.writing() as db:
            old = read_regions(db, self.entry.id)
            new = {key: own for key, own in old.items() if not own.is_open}
            for event in self.chance.sample(EVENTS, 5):
                own = self.near(event, "proposed")
                same = [o.id for o in old.values() if o.is_open and abs(o.start - own.start) < 12]
                own = own._replace(id=same[0]) if same else own
                new[own.id] = own
            changes = differences(old, make_room(new.values()))
            store_replacements(db, self.entry.id, self.name, changes)


ACTS = ["accept", "judge_many", "delete", "draw", "move", "mark", "clear", "undo", "update"]


@pytest.mark.parametrize("seed", range(4))
def test_what_was_acknowledged_is_exported_and_nothing_that_was_declined(bench, workspace, seed):
    chance, entry, ledger = random.Random(seed), plant(workspace), Ledger()
    windows = [Window(name, bench, entry, ledger, chance) for name in "ab"]
    for _ in range(ROUNDS):
        window = chance.choice(windows)
        if chance.random() < 0.4:
            window.look()
        getattr(window, chance.choice(ACTS))()
        lines = export(workspace, entry.id, "csv", "everything").data.decode().splitlines()
        rows = csv.DictReader(lines)
        ledger.check([(int(row["start"]), int(row["end"]), row["status"]) for row in rows])
    assert any(ledger.refusals.values())
