from extract_engine.core.labels import Label
from extract_engine.proposing.label_hints import empty_weak_labels, hints_by_label


def test_each_label_gets_its_own_hints():
    labels = [
        Label("a", 10, 20, "accepted"),
        Label("a", 30, 40, "rejected"),
        Label("a", 50, 60, "proposed"),
        Label("a", 70, 70),
        Label("b", 0, 40, count=2),
        Label("b", 50, 90, count=3),
    ]
    a, b = hints_by_label(labels, 100).values()
    assert (a.examples, a.rejected, a.marks, a.spans) == (((10, 20),), ((30, 40),), (70,), ())
    assert (b.spans, b.count_range()) == (((0, 40), (50, 90)), (4, 6))
    assert sum(b.span_counts) == 5


def test_weak_labels_without_an_instance_of_their_own_are_flagged():
    empty = [Label("a", 20, 20), Label("a", 18, 50), Label("b", 0, 30), Label("a", 60, 80)]
    filled = [Label("a", 10, 10), Label("a", 0, 30), Label("a", 12, 40)]
    regions = [Label("a", 10, 20, "proposed"), Label("a", 65, 75, "rejected")]
    assert set(empty_weak_labels(empty + filled + regions)) == set(empty)
