"""Text whose layout hides the samples: each kind is generated with values that are known."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from extract_engine import InputError, Label
from tests.formats.writing import zipped

VALUES = np.random.default_rng(1).normal(size=(120, 2)).round(3)
EPOCH = 1_700_000_000


def lines(row, above=""):
    return above + "".join(row(n, a, b) + "\n" for n, (a, b) in enumerate(VALUES.tolist()))


def stamp(n):
    return f"10:00:{n / 20:06.3f}"


AB, UNNAMED = ["a", "b"], None
# The text, its channels and its rate.
LAYOUTS = {
    "arrow": (lines(lambda n, a, b: f"{stamp(n)} -> {a}\t{b}", "09:59:59.000 -> a\tb\n"), AB, 20),
    "name and value": (lines(lambda n, a, b: f"a: {a} g  b: {b} g", "Ready\n"), AB, None),
    "a line each": (lines(lambda n, a, b: f"a = {a}\nb = {b}"), AB, None),
    "stamped lines": (lines(lambda n, a, b: f"{stamp(n)} -> a={a}\n{stamp(n)} -> b={b}"), AB, 20),
    "units in lines": (lines(lambda n, a, b: f"t={30 * n}ms a={a}V b={b}"), AB, 1000 / 30),
    "bytes": (lines(lambda n, a, b: repr(f"{a},{b}\r\n".encode())), UNNAMED, None),
    "stamped tuples": (lines(lambda n, a, b: f"{n / 8} ({a}, {b})"), UNNAMED, 8),
    "tuples": (lines(lambda n, a, b: f"({a}, {b})"), UNNAMED, None),
    "lists": (lines(lambda n, a, b: f"[{a}, {b}]"), UNNAMED, None),
    "along rows": (
        "\n".join(f"{n},{','.join(map(str, v))}" for n, v in zip(AB, VALUES.T, strict=True)),
        AB,
        None,
    ),
    "settings": (
        lines(
            lambda n, a, b: f"{n / 4}\t{a}\t{b}", "Interval=\t0.25 s\nTitle=\ta\tb\nTop=\t5\t7\n"
        ),
        AB,
        4,
    ),
    "settings under names": (
        lines(lambda n, a, b: f"{n},{a},{b}", "X,a,b,Increment\nIndex,Volt,Volt,1e-3\n"),
        AB,
        1000,
    ),
    "settings beside": (
        lines(lambda n, a, b: f"{['Gain,2', 'Probe,10', ','][min(n, 2)]},{n / 8},{a},{b}"),
        UNNAMED,
        8,
    ),
    "counts under names": (
        lines(lambda n, a, b: f"{n / 600},{a},{b}", "min,a,b\n,120,120\n"),
        AB,
        10,
    ),
    "unit of time": (lines(lambda n, a, b: f"{n / 8},{a},{b}", "X,a,b\nSecond,Volt,Volt\n"), AB, 8),
    "three header rows": (
        lines(lambda n, a, b: f"{n},{a},{b}", "scorer,net,net\npart,paw,paw\ncoords,x,y\n"),
        ["x", "y"],
        None,
    ),
    "markers over axes": (
        lines(lambda n, a, b: f"{n + 1},{n / 8},{a},,{b}", "Frame#,Time,hip,,knee\n,,X1,,X2\n"),
        ["hip X1", "knee X2"],
        8,
    ),
    "identifier first": (
        lines(lambda n, a, b: f"3,Run,{10**13 + n * 5 * 10**7},{a},{b};"),
        UNNAMED,
        20,
    ),
    "nanoseconds apart": (
        lines(
            lambda n, a, b: f"{EPOCH + n // 20},{n % 20 * 5 * 10**7},{a},{b}", "secs,nsecs,a,b\n"
        ),
        AB,
        20,
    ),
    "milliseconds apart": (
        lines(lambda n, a, b: f"{stamp(n)[:8]},{n % 20 * 50},{a},{b}", "time,ms,a,b\n"),
        AB,
        20,
    ),
    "unpadded": (
        lines(lambda n, a, b: f"9:5:{n // 20}:{n % 20 * 50},{a},{b}", "time,a,b\n"),
        AB,
        20,
    ),
    "zone's name": (
        lines(lambda n, a, b: f"2024-03-05 {stamp(n)}+0100 [Europe/Rome],{a},{b}", "when,a,b\n"),
        AB,
        20,
    ),
    "ctime with a zone": (
        lines(
            lambda n, a, b: f"Tue Mar 05 10:{n // 60:02}:{n % 60:02} CET 2024,{a},{b}", "at,a,b\n"
        ),
        AB,
        1,
    ),
    "quoted": (lines(lambda n, a, b: f"'0:{n / 20:06.3f}',{a},{b}", "'Elapsed','a','b'\n"), AB, 20),
    "overflow": (
        lines(lambda n, a, b: f"{(64_000 + 50 * n) % 2**16},{a},{b}", "millis,a,b\n"),
        AB,
        20,
    ),
    "a chip's clock": (lines(lambda n, a, b: f"{16 * n},{a},{b}", "time,a,b\n"), AB, 62.5),
    "a slow logger": (lines(lambda n, a, b: f"{10 * n},{a},{b}", "time,a,b\n"), AB, 0.1),
    "day numbers": (
        lines(lambda n, a, b: f"{739_000.3 + n / 86400:.10f},{a},{b}", "time,a,b\n"),
        AB,
        1,
    ),
    "coarse clock": (lines(lambda n, a, b: f"{n * 64 // 100 / 64},{a},{b}", "time,a,b\n"), AB, 100),
    "clock and counter again": (
        lines(lambda n, a, b: f"{n / 20},{a},{b},{777 + 50 * n},{(n + 9) % 64}", "t,a,b,up,k\n"),
        AB,
        20,
    ),
    "records": (
        json.dumps([{"t": n / 8, "a": a, "b": b} for n, (a, b) in enumerate(VALUES)]),
        AB,
        8,
    ),
    "JSON Lines": (lines(lambda n, a, b: json.dumps({"t": n / 8, "a": a, "b": b})) + '{"t', AB, 8),
    "JSON arrays": (json.dumps({"fs": 8, "a": [*VALUES[:, 0]], "b": [*VALUES[:, 1]]}), AB, 8),
    "JSON matrix": (
        json.dumps({"interval_ms": 4, "sensors": [{"name": n} for n in AB], "x": VALUES.tolist()}),
        AB,
        250,
    ),
    "a file each": (
        zipped(
            {
                "a.csv": lines(lambda n, a, b: f"{EPOCH + n / 8},{a}", "time,x\n"),
                "b.csv": lines(lambda n, a, b: f"{EPOCH + n / 8},{b}", "time,x\n"),
            }
        ),
        AB,
        8,
    ),
}


@pytest.mark.parametrize("kind", LAYOUTS)
def test_the_samples_are_found(read, kind):
    content, channels, rate = LAYOUTS[kind]
    recording = read(content)
    assert_allclose(recording.values, VALUES, atol=1e-9)
    assert recording.channels == (channels or recording.channels)
    assert recording.rate == (rate and pytest.approx(rate, rel=0.01))


def test_one_column_with_decimal_commas_under_settings(read):
    text = lines(lambda n, a, b: f"{a:.3f}".replace(".", ","), "Messrate,512 Hertz\nEinheit,mV\n\n")
    assert_array_equal(read(text).values[:, 0], VALUES[:, 0])
    assert read(text).rate == 512


def test_months_are_a_clock(read):
    recording = read(lines(lambda n, a, b: f"{1990 + n // 12}-{n % 12 + 1:02},{a}", "Month,a\n"))
    assert (recording.channels, recording._clock.stamps[13]) == (["a"], b"1991-02-01")


def test_a_dropout_under_unknown_stamps_loses_no_row(read):
    text = lines(
        lambda n, a, b: f"day 1 at 9:{n:03}," + ("," if 20 < n < 30 else f"{a},{b}"), "k,a,b\n"
    )
    assert len(read(text).values) == len(VALUES)


@pytest.mark.parametrize(("name", "first", "second"), [("what", "acc", "gyro"), ("node_id", 1, 2)])
def test_sensors_that_take_turns_are_joined_on_one_clock(read, name, first, second):
    rows = lines(lambda n, a, b: f"{20 * n},{first},{50 + a}\n{20 * n + 5},{second},{n * n}")
    recording = read(f"time_ms,{name},x\n{rows}")
    assert (recording.channels, recording.rate) == ([str(first), str(second)], 50)
    assert_allclose(recording.values[:3], [*zip(50 + VALUES[:3, 0], [0, 0.75, 3.25], strict=True)])


def test_a_stray_row_does_not_spoil_the_turns(read):
    rows = lines(lambda n, a, b: f"{20 * n},acc,{50 + a}\n{20 * n + 5},gyro,{b}")
    recording = read(f"time_ms,type,x\n{rows}2400,battery,80\n")
    assert (recording.channels, recording.rate) == (["acc", "gyro"], 50)
    assert "battery" in recording.warnings[1]


def test_each_channel_may_have_its_own_time_column(read):
    text = lines(lambda n, a, b: f"{n / 100},{a}," + (f"{n / 10},{n * n}" if n < 12 else ","))
    recording = read("X[s],fast,X[s],slow\n" + text)
    assert (recording.channels, recording.rate) == (["fast", "slow"], 100)
    assert_allclose(recording.values[[10, 15, 20], 1], [1, 2.5, 4])


def test_a_phone_export_brings_its_annotations_and_keeps_pauses_empty(read):
    slow = lines(lambda n, a, b: "" if n % 2 or 40 < n < 80 else f"{EPOCH + n / 8},{b}", "time,p\n")
    recording = read(
        zipped(
            {
                "Barometer.csv": slow,
                "Motion.csv": lines(lambda n, a, b: f"{EPOCH + n / 8},{a}", "time,x\n"),
                "Annotation.csv": f"time,text\n{EPOCH + 2},tap\n{EPOCH + 5},hop\n",
            }
        )
    )
    assert (recording.channels, recording.rate) == (["p", "x"], 8)
    assert np.isnan(recording.values[45:78, 0]).all()
    assert recording.weak_labels == [Label("tap", 16, 16), Label("hop", 40, 40)]


def test_trials_in_one_archive_are_not_joined(read):
    trial = lines(lambda n, a, b: f"{n / 8},{a}", "time,x\n")
    with pytest.raises(InputError, match="several members"):
        read(zipped({"walk.csv": trial, "run.csv": trial}))


@pytest.mark.parametrize(
    ("header", "cells", "labels"),
    [
        ("trigger", lambda n: 247 if 50 <= n < 55 else 240, [("247", 52, 52)]),
        (
            "label_arm_up,label_arm_down",
            lambda n: "x," if n < 9 else ",x" if n > 99 else ",",
            [("up", 0, 9), ("down", 100, 120)],
        ),
        ("remark", lambda n: "\n3.76,,blink" * (n == 30), [("blink", 30, 30)]),
    ],
)
def test_labels_among_the_samples(read, header, cells, labels):
    recording = read(lines(lambda n, a, b: f"{n / 8},{a},{cells(n)}", f"time,a,{header}\n"))
    assert_array_equal(recording.values, VALUES[:, :1])
    assert recording.weak_labels == [Label(*own) for own in labels]


@pytest.mark.parametrize(
    "parts",
    [
        ["m1 nose", "m1 tail", "m2 nose", "m2 tail"],
        ["m1 nose", "m2 nose"],
        ["m1 nose", "m2 nose", *(f"single corner{number}" for number in range(9))],
    ],
)
def test_names_over_four_header_rows(read, parts):
    names = [f"{part} {axis}" for part in parts for axis in ("x", "y", "likelihood")]
    header = zip(
        ("scorer", "individuals", "bodyparts", "coords"),
        *(f"DLC {name}".split() for name in names),
        strict=True,
    )
    values = np.random.default_rng(0).random((60, len(names)))
    rows = [*header, *([n, *row] for n, row in enumerate(values.tolist()))]
    assert read("".join(",".join(map(str, row)) + "\n" for row in rows)).channels == names


def test_javascripts_dates_across_a_change_of_the_clocks(read):
    zones = "01:59:5{} GMT+0100 (Central European Standard Time)", "03:00:0{} GMT+0200 (CEST)"
    rows = (f"Sun Mar 31 2024 {zone.format(n)},{n % 7}\n" for zone in zones for n in range(10))
    recording = read("when,x\n" + "".join(rows))
    assert recording.channels == ["x"]
    assert recording._clock.seconds.tolist() == pytest.approx(range(21))


def test_a_no_break_space_does_not_split_a_label(read):
    cells = ["\u00a0"] * 5 + ["sit down"] * 5 + ["sit\u00a0down"] * 5 + [""] * 5
    recording = read("x,label\n" + "".join(f"{n % 7},{own}\n" for n, own in enumerate(cells)))
    assert [(own.label, own.start, own.end) for own in recording.weak_labels] == [
        ("sit down", 5, 15)
    ]
