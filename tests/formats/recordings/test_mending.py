"""A doubtful reading says so, can be seen, and can be mended."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from extract_engine import InputError
from extract_engine.formats.recordings.options import ReadOptions
from extract_engine.formats.recordings.preview import preview

NOISE = np.random.default_rng(2).normal(size=200).round(3).tolist()


def table(header, row):
    return "\n".join([header, *(row(n, x) for n, x in enumerate(NOISE)), ""])


MIXED = table("u,v", lambda n, x: f"{n % 2},{x + 90 * (n % 2):.3f}")
# The text, what is said of it, and the choices that mend it.
DOUBTFUL = {
    "clock": (table("x,k", lambda n, x: f"{x},{n / 8}"), "rise like a clock", {"time_column": "k"}),
    "counter": (table("x,k", lambda n, x: f"{x},{3 * n}"), "or a counter", {"unused": ["K"]}),
    "turns": (MIXED, "alternate", {"split_column": "u"}),
    "first row": (table("x\n2000", lambda n, x: f"{x}"), "unlike all", {"first_line": 3}),
    "unit": (table("time,x", lambda n, x: f"{16 * n},{x}"), "names no unit", {"time_unit": "ms"}),
    "fraction": (
        table("time (s),part,x", lambda n, x: f"{n // 8},{n % 8 * 125},{x}"),
        "repeated",
        {"fraction_column": "part"},
    ),
}


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubt_is_voiced_until_it_is_mended(read, kind):
    text, doubt, choices = DOUBTFUL[kind]
    assert any(doubt in warning for warning in read(text).warnings)
    mended = read(text, **choices)
    assert not any(doubt in warning for warning in mended.warnings)
    assert_array_equal(mended.values[:, 0], NOISE[:: mended.values.shape[1]])


def test_a_rate_at_odds_with_the_count_is_doubted(read):
    [warning] = read(table("time,x", lambda n, x: f"{(n + n // 3) / 100},{x}")).warnings
    assert "100 Hz, but on average there are 75" in warning


def test_a_hum_and_a_drift_raise_no_doubt(read):
    text = table("hum,drift", lambda n, x: f"{np.sin(n * 0.48 * np.pi):.3f},{n + 3 * x:.3f}")
    assert read(text).warnings == []


@pytest.mark.parametrize(
    ("options", "channels", "first"),
    [
        ({"names_line": 2, "first_line": 4}, ["450", "520"], 7),
        ({"names_line": 2}, ["450", "520"], 1),
        ({"names_line": "1", "first_line": "5"}, ["left", "right"], 3),
        ({"first_line": 4}, ["left", "right"], 7),
        ({"names_line": 0, "first_line": 3}, ["column 1", "column 2"], 1),
    ],
)
def test_the_lines_can_be_chosen(read, options, channels, first):
    recording = read("left,right\n450,520\n1,1\n7,2\n3,9\n4,4\n", **options)
    assert (recording.channels, recording.values[0, 0]) == (channels, first)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names_line": 3, "first_line": 2}, "must come before"),
        ({"first_line": 0}, "1 or more"),
        ({"first_line": 999}, "no rows of numbers"),
        ({"unused": ["w"]}, "no column 'w'"),
        ({"split_column": "w"}, "no column 'w'"),
        ({"split_column": "v"}, "too many different values"),
    ],
)
def test_a_bad_choice_is_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read(MIXED, **options)


def test_the_preview_shows_lines_cells_and_roles(saved):
    rows = table("Trial 12\ntime,part,u,v,w", lambda n, x: f"{n // 8},{n % 8 / 8},{n % 2},{x},4")
    options = ReadOptions(fraction_column="part", split_column="u", unused=["w"])
    shown = preview(saved(rows), options)
    assert shown.lines[:2] == ["Trial 12", "time,part,u,v,w"]
    assert [own.role for own in shown.columns] == ["time", "fraction", "split", "channel", "unused"]
    assert (shown.names_line, shown.first_line, float(shown.rows[1][3])) == (2, 3, NOISE[1])
    assert (shown.recording.values.shape, shown.recording.rate) == ((100, 2), 4)


def test_the_fingerprint_follows_the_header_alone(saved):
    first = preview(saved(MIXED)).fingerprint
    assert preview(saved("u,v\n5,6\n1,1\n"), ReadOptions(names_line=0)).fingerprint == first
    assert preview(saved(MIXED.replace("v", "w"))).fingerprint != first


def test_a_refused_file_has_a_preview(saved):
    shown = preview(saved("a\tb\n1,234\t5\n2,500\t6\n"))
    assert (shown.lines[1], shown.question[0], shown.recording) == ("1,234\t5", "decimal", None)
    shown = preview(saved("time\n0.1\n0.2\n"))
    assert ("no column of measurements" in shown.problem, shown.rows[1]) == (True, ["0.2"])


def test_the_preview_parses_only_the_top_of_a_long_file(saved):
    assert 1000 < len(preview(saved("a,b\n" + "1.5,2\n3,4.5\n" * 200_000)).recording.values) < 10**5
