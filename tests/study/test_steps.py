import pickle

import pytest

from extract_engine import Region
from extract_engine.core.hints import Hints
from extract_engine.core.proposal import Proposal
from extract_engine.study.learning import learn
from extract_engine.study.panel import Member, choose_panels
from extract_engine.study.references import Reference, fitting_references
from extract_engine.study.search import Finding, Search


def regions(count, confidence=0.9, offset=0):
    return [Region(100 * n + offset, 100 * n + offset + 40, confidence) for n in range(count)]


def reference(source, channels=("x",), **more):
    return Reference("step", source, channels, (source,), **more)


def test_a_panel_is_bounded_varied_and_steady():
    members = [Member(f"S{n // 50}/{n}.csv", "step", 5, n % 2 == 0) for n in range(400)]
    panel = choose_panels(members)["step"]
    assert sorted(own.name[:2] for own in panel) == [f"S{n}" for n in range(8)]
    assert all(own.is_reviewed for own in panel)
    assert choose_panels(members[::-1])["step"] == panel
    assert (
        len({*choose_panels([*members, Member("S1/new", "step", 5, True)])["step"]} - {*panel}) <= 1
    )


def test_a_lone_example_is_on_the_panel_with_a_few_others():
    members = [Member(str(n), "step", int(n == 77)) for n in range(100)]
    assert [own.examples for own in choose_panels(members)["step"]] == [1, 0, 0, 0]


def test_only_references_that_share_the_most_channels_are_used():
    references = [reference("a", ("x",)), reference("b", ("x", "y", "z")), reference("c", ("0",))]
    assert fitting_references(references, ["x", "y"]) == [references[1]]
    assert fitting_references(references, ["0", "1"]) == []
    assert pickle.loads(pickle.dumps(references[0])) == references[0] != reference("a", ("x",))


class Scripted:
    """A finder that finds one thing alone and another when it is taught."""

    def __init__(self, own, taught):
        self.results, self.searches = (own, taught), 0

    def propose_labels(self, hints, method, progress, borrowed):
        self.searches += 1
        return {label: Proposal(self.results[bool(borrowed[label])]) for label in hints}


@pytest.mark.parametrize(
    ("count", "own", "taught", "own_wins", "searches"),
    [
        (10, regions(10, 1, 50), regions(9, 0.2), False, 1),
        (10, regions(10, 0.6, 50), regions(3, 0.5), True, 2),
        (10, regions(10, 0.3, 50), regions(5, 0.9), False, 2),  # the sheet miscounts
        (10, regions(10, 1), regions(6, 0.5), False, 2),  # the same event
        (None, regions(10, 1, 50), regions(5, 0.5), False, 2),
        (None, regions(10, 0.5, 50), [], True, 2),
    ],
)
def test_the_own_search_competes(count, own, taught, own_wins, searches):
    finder = Scripted(own, taught)
    hints = {"step": Hints(2000, spans=((0, 2000),), span_counts=(count,))}
    found = Search("b", finder, ["x"], hints).propose([reference("a")])["step"]
    assert (found.regions, finder.searches) == (own if own_wins else taught, searches)


def test_what_a_recording_does_not_learn_from():
    def found(hints, reference):
        finder = Scripted(regions(1), regions(2, 1))
        return Search("b", finder, ["x"], {"step": hints}).propose([reference])["step"].regions

    assert found(Hints(2000), reference("b")) == regions(1)
    assert found(Hints(2000, marks=(20,)), reference("a", support=1)) == regions(1)
    assert found(Hints(2000), reference("a", support=0.5)) == regions(2, 0.75)


def learned(members, find):
    """Who teaches, and what was asked. `find` gives regions and whether they dissent."""
    asked = []

    def ask(questions):
        asked.extend(questions)
        found = (
            (own.name, *find(own.name, [each.source for each in own.references]))
            for own in questions
        )
        return [
            {"step": Finding(own, 10, reference(name), dissent)} for name, own, dissent in found
        ]

    return sorted(own.source for own in learn(choose_panels(members), ask)), asked


def test_enough_examples_need_no_search():
    members = [Member("a", "step", 30), Member("b", "step")]
    sources, asked = learned(members, lambda *_: (regions(10), False))
    assert (sources, [(own.name, own.is_search) for own in asked]) == (["a"], [("a", False)])


def test_a_recording_of_another_event_does_not_teach():
    members = [Member(name, "step", int(name == "a")) for name in "abcd"]
    assert learned(members, lambda name, _: (regions(10), name == "c"))[0] == [*"abd"]


@pytest.mark.parametrize(("last_length", "teachers"), [(50, "abcd"), (90, "a")])
def test_most_recordings_outweigh_an_example_only_if_they_agree(last_length, teachers):
    def find(name, _):
        return [Region(0, last_length if name == "d" else 40)], name != "a"

    members = [Member(name, "step", int(name == "a")) for name in "abcd"]
    assert learned(members, find)[0] == [*teachers]


def test_the_guess_that_the_others_bear_out_teaches():
    def find(name, teachers):
        is_odd = (teachers or [name]) == ["c"]
        return (regions(10, 1, 50) if is_odd else regions(10, 0.8)), name == "c" and bool(teachers)

    assert learned([Member(name, "step") for name in "abcd"], find)[0] == [*"abd"]
