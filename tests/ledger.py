"""A slow, obvious account of what several windows have decided, to hold the server against.

It reads edits and replies as they travel, and shares no code with the server's merging.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

UPDATE = "update proposals"


class Decision(NamedTuple):
    start: int
    end: int
    verdict: str

    @property
    def samples(self):
        return set(range(self.start, self.end))


@dataclass
class Step:
    edit: str
    revision: int
    decisions: dict = field(default_factory=dict)  # by id: before and after
    marked: dict = field(default_factory=dict)  # by marking: the samples that it gained
    cleared: dict = field(default_factory=dict)


def decision_of(region):
    verdict = region and region.get("verdict", "accepted")
    if verdict in ("accepted", "rejected"):
        return Decision(region["start"], region["end"], verdict)
    return None


def samples_of(*decisions):
    return set().union(*(own.samples for own in decisions if own))


class Ledger:
    def __init__(self):
        self.decisions, self.markings = {}, defaultdict(set)
        self.done, self.undone = defaultdict(list), defaultdict(list)
        self.touched = []  # window, revision and samples of each decision that was taken
        self.slips = defaultdict(set)  # by window: the samples of its refused decisions
        self.refusals = {}  # by edit: how many its window must be told
        self.taken = set()

    def note(self, edit, reply):
        """In the order in which the server answered. `reply` is None if it refused it whole."""
        if edit["id"] in self.taken:
            return
        self.refusals[edit["id"]] = len(reply["refusals"]) if reply else 1
        if reply:
            self.taken.add(edit["id"])
        if edit["action"] == "change":
            self._change(edit, reply)
        elif reply["revision"] > reply["since"]:
            self._retrace(edit, reply)

    def check(self, rows):
        """`rows` are the start, end and status of all that is exported."""
        decided = [row for row in rows if row[2] in ("accepted", "rejected")]
        wrong = set(decided) ^ set(self.decisions.values())
        assert sorted(decided) == sorted(self.decisions.values()), f"On one side only: {wrong}"
        reviewed = samples_of(*(Decision(*row) for row in rows if row[2] == "reviewed"))
        assert reviewed == set().union(*self.markings.values())
        for proposed in (Decision(*row).samples for row in rows if row[2] == "proposed"):
            for own in self.decisions.values():
                shared = len(proposed & own.samples) / len(proposed | own.samples)
                assert shared < 0.5 if own.verdict == "rejected" else not shared

    def _unseen(self, window, seen):
        """The samples on which another window has decided since that revision."""
        return set().union(*(own for who, at, own in self.touched if who != window and at > seen))

    def _change(self, edit, reply):
        window, step = edit["window"], Step(edit["id"], reply and reply["revision"])
        told = " ".join(reply["refusals"]) if reply else ""
        named = {tuple(map(int, pair)) for pair in re.findall(r"(\d+) to (\d+)", told)}
        refused = []
        for before, after in edit["changes"]:
            region, pair = after or before, (decision_of(before), decision_of(after))
            if region.get("kind") == "reviewed":
                step.marked[region["id"]] = pair[1].samples
            elif not reply or (region["start"], region["end"]) in named:
                refused += pair
            elif any(pair):
                step.decisions[region["id"]] = pair
        if refused or not reply:
            contested = self._unseen(window, edit["seen"]) | self.slips[window]
            assert samples_of(*refused) & contested, f"Refused with no clash: {edit}"
            self.slips[window] |= samples_of(*refused)
        if not reply:
            return
        if edit.get("unseen"):
            step.cleared = {
                k: own & set(range(*edit["unseen"])) for k, own in self.markings.items()
            }
        step.decisions = self._decide(step.decisions, window, edit["seen"], step.revision)
        self._mark(step.marked, step.cleared)
        if step.decisions or step.marked or any(step.cleared.values()):
            self.done[window].append(step)
            self.undone[window].clear()

    def _retrace(self, edit, reply):
        window, is_undo = edit["window"], edit["action"] == "undo"
        source, target = (self.done, self.undone) if is_undo else (self.undone, self.done)
        if reply["refusals"]:
            step = source[window].pop()
            samples = samples_of(*(own for pair in step.decisions.values() for own in pair))
            contested = self._unseen(window, 0) | self.slips[window]
            assert samples & contested, f"Refused with no clash: {step}"
            self.slips[window] |= samples
        elif reply["steps"]["redo" if is_undo else "undo"] != UPDATE:
            step = source[window].pop()
            assert edit.get("back_to", step.edit) == step.edit
            order = -1 if is_undo else 1
            pairs = {key: pair[::order] for key, pair in step.decisions.items()}
            self._decide(pairs, window, step.revision, reply["revision"])
            self._mark(*(step.marked, step.cleared)[::order])
            step.revision = reply["revision"]
            target[window].append(step)

    def _mark(self, gained, lost):
        for key, samples in gained.items():
            self.markings[key] |= samples
        for key, samples in lost.items():
            self.markings[key] -= samples

    def _decide(self, pairs, window, seen, revision):
        """Returns what has changed, with the rejections that an accepted region has withdrawn."""
        made = {}
        for key, (shown, meant) in pairs.items():
            now = self.decisions.pop(key, None)
            assert now in (shown, meant), f"{meant} has overwritten {now}, which was not shown"
            if meant:
                self.decisions[key] = meant
            if now or meant:
                made[key] = now, meant
        accepted = [own for own in self.decisions.values() if own.verdict == "accepted"]
        taken = samples_of(*accepted)
        assert len(taken) == sum(len(own.samples) for own in accepted), "Accepted regions overlap"
        for key, own in list(self.decisions.items()):
            free = "".join(" " if sample in taken else "x" for sample in range(*own[:2])).split()
            if own.verdict == "rejected" and 2 * max(map(len, free), default=0) < len(own.samples):
                others = [own] if key not in pairs else accepted
                unseen = [s for who, at, s in self.touched if who != window and at > seen]
                lost = [each for each in others if each.samples & own.samples]
                lost = [each for each in lost if each not in (pair[1] for pair in pairs.values())]
                assert all(each.samples not in unseen for each in lost), f"{own} went unseen"
                made[key] = made.get(key, (own,))[0], None
                del self.decisions[key]
        for pair in made.values():
            self.touched += [(window, revision, own.samples) for own in pair if own]
        return {key: pair for key, pair in made.items() if any(pair)}
