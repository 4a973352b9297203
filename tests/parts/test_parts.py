from itertools import product

import numpy as np
import pytest

from extract_engine import Label, Recording, extract_all
from extract_engine.parts.belonging import owners
from extract_engine.parts.placing import best_chain, mismatches
from tests.planted import f1, plant


def beats(count=10, seed=0, lacking=(), scale=1):
    """Each has a hump, a spike and a box, which shift against one another."""
    rng, events, parts = np.random.default_rng(seed), [], []
    for index in range(count):
        hump, spike, box = scale * (np.array([20, 50, 76]) + rng.integers(-4, 5, 3))
        end, time = box + scale * rng.integers(16, 23), np.arange(110 * scale)
        first = 4 * np.exp(-np.abs(time - spike) / 2 / scale) - 2.0 * ((box <= time) & (time < end))
        second = 2 * np.exp(-(((time - hump) / 4 / scale) ** 2)) * (index not in lacking)
        events.append(np.column_stack((first + 1, second + 1)))
        parts.append({"hump": (hump, hump), "spike": (spike, spike), "box": (box, end)})
    values, whole = plant(events, noise=0.05, seed=seed)
    truth = {"beat": whole}
    for name in parts[0]:
        truth[name] = [
            tuple(int(start + at) for at in own[name])
            for (start, _), own in zip(whole, parts, strict=True)
        ]
    return values, truth


def marked(truth, index, status="accepted", names=None):
    return [Label(name, *truth[name][index], status) for name in names or truth]


def edges(found, name):
    return [(own.start, own.end) for own in found if own.label == name]


def worst(found, truth, name):
    assert len(edges(found, name)) == len(truth[name])
    return np.abs(np.subtract(edges(found, name), truth[name])).max()


def test_one_marked_instance_gives_each_its_parts_and_leaves_the_parent_alone():
    values, truth = beats()
    found = extract_all({"": values}, {"": marked(truth, 1)})[""]
    alone = extract_all({"": values}, {"": marked(truth, 1, names=["beat"])})[""]
    assert [own for own in found if own.label == "beat"] == alone
    assert max(worst(found, truth, name) for name in ("hump", "spike", "box")) <= 1


def test_parts_are_taught_to_other_recordings_at_other_rates():
    (first, truth), (second, other) = beats(), beats(seed=1, scale=2)
    recordings = {"a": Recording(first, ["x", "y"], 100), "b": Recording(second, ["x", "y"], 200)}
    labels = {"a": marked(truth, 1), "b": marked(other, 0, names=["beat"])}
    found = extract_all(recordings, labels)["b"]
    assert f1([own for own in found if own.label == "beat"], other["beat"]) == 1
    assert max(worst(found, other, name) for name in ("hump", "spike", "box")) <= 2


def test_only_a_rejected_part_teaches_absence():
    lacking = (2, 5, 6)
    values, truth = beats(lacking=lacking)
    known = [*marked(truth, 1), *marked(truth, 2, names=["beat", "spike", "box"])]
    assert len(edges(extract_all({"": values}, {"": known})[""], "hump")) == 10
    found = extract_all({"": values}, {"": known + marked(truth, 2, "rejected", ["hump"])})[""]
    truth["hump"] = [own for index, own in enumerate(truth["hump"]) if index not in lacking]
    assert worst(found, truth, "hump") <= 1
    assert worst(found, truth, "spike") <= 1


def test_rejecting_a_part_that_is_there_drops_no_others():
    values, truth = beats()
    known = [*marked(truth, 1), *marked(truth, 2, "rejected", ["hump"])]
    assert len(edges(extract_all({"": values}, {"": known})[""], "hump")) == 9


def test_corrections_outweigh_a_careless_first_mark():
    values, truth = beats()
    careless = Label("spike", *np.add(truth["spike"][0], 4).tolist(), "accepted")
    known = [*marked(truth, 0, names=["beat"]), careless]
    errors = []
    for more in ([], [own for n in (1, 2, 3) for own in marked(truth, n, names=["beat", "spike"])]):
        found = edges(extract_all({"": values}, {"": known + more})[""], "spike")
        errors.append(np.abs(np.subtract(found, truth["spike"])[4:]).mean())
    assert errors[0] > 3
    assert errors[1] < 1.5


def test_a_part_can_have_parts():
    values, truth = beats()
    truth["wave"] = [(at - 8, at + 8) for at, _ in truth["spike"]]
    found = extract_all({"": values}, {"": marked(truth, 1)})[""]
    assert worst(found, truth, "spike") <= 1
    assert worst(found, truth, "wave") <= 2


def test_in_noise_the_parts_keep_their_order_and_their_instance():
    values = np.random.default_rng(0).standard_normal(3000)
    known = [Label("beat", at, at + 80, "accepted") for at in range(0, 3000, 100)]
    known += [Label("beat", 0, 3000, "reviewed"), Label("b", 175, 175, "accepted")]
    known += [Label(name, at, at, "accepted") for name, at in zip("abc", (39, 40, 79), strict=True)]
    found = extract_all({"": values}, {"": known})[""]
    rows = np.array([[at for at, _ in edges(found, name)] for name in "abc"]) - range(0, 3000, 100)
    assert (np.diff(rows, axis=0, prepend=0, append=79) >= 0).all()


def test_a_part_belongs_where_its_middle_lies():
    parts = [(5, 5), (10, 10), (20, 20), (30, 30), (8, 18), (35, 40)]
    assert owners(parts, [(10, 20), (20, 30)]).tolist() == [-1, 0, 1, 1, 0, -1]
    assert owners(parts[:1], []).tolist() == [-1]


def test_the_chain_is_the_cheapest_of_all():
    rng = np.random.default_rng(0)
    costs, shifts = rng.random((3, 8, 6), np.float32), rng.integers(-7, 8, (8, 3))
    stiffness = np.array([0, 0.1, 0.3])

    def cost(index, chain):
        springs = stiffness[1:] @ np.abs(np.diff(chain) - shifts[index, 1:])
        return costs[range(3), index, chain].sum() + springs

    for index, chain in enumerate(best_chain(costs, shifts, stiffness)):
        least = min(cost(index, own) for own in product(range(6), repeat=3))
        assert cost(index, chain) == pytest.approx(least)


def test_a_mismatch_is_the_weighted_distance_without_the_level():
    rng = np.random.default_rng(0)
    values, stretches, firsts = (
        rng.standard_normal((2, 50)),
        np.array([-3, 0, 1, 5]),
        np.array([-2, 20, 46]),
    )
    templates, weights = rng.random((3, 2, 3), np.float32), rng.random((2, 3), np.float32)
    sums = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
    padded = np.pad(values, ((0, 0), (10, 10)), "edge")
    fast = mismatches(sums, stretches, templates, weights, firsts, 4)
    for index, t in product(range(3), range(4)):
        at = 10 + firsts[index] + t + stretches
        errors = (
            np.transpose([padded[:, at[j] : at[j + 1]].mean(1) for j in range(3)])
            - templates[index]
        )
        errors -= np.average(errors, 1, weights)[:, None]
        assert fast[index, t] == pytest.approx((weights * errors**2).sum(), abs=1e-4)
