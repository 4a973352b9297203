from datetime import time

import numpy as np
import pytest
import xlsxwriter

from extract_engine import InputError, Label, Recording
from extract_engine.formats.sheets.pairing import pair_sheet
from extract_engine.formats.sheets.paths import PathIndex
from extract_engine.formats.sheets.reading import is_study_sheet, read_study_sheet

PATHS = ["S1/squat.csv", "S1/lunge.csv", "S2/squat.csv"]
RECORDING = Recording(np.zeros((10_000, 1)), ["x"], 100.0)


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "sheet.csv").write_text(text, encoding=encoding)
        return tmp_path / "sheet.csv"

    return write


@pytest.fixture
def pair(written):
    return lambda text, paths=PATHS, **roles: pair_sheet(
        read_study_sheet(written(text)), paths, roles
    )


def labels(pairing):
    return {path: own.labels(RECORDING, []) for path, own in pairing.recordings.items()}


def counts(pairing):
    return {
        path: [(own.label, own.count) for own in each] for path, each in labels(pairing).items()
    }


@pytest.mark.parametrize(
    "text",
    [
        "file,activity,repetitions\nS1/squat.csv,squat,10\nS2/squat.csv,squat,8\n",
        "recording,label,count\nS1\\squat,squat,10\ns2\\SQUAT.CSV,Squat,8\n",
        "Knee study, file list\n\nFile name;Exercise;No. of reps\n"
        "./S1/squat;squat;~10\nS2/squat;squat;7-9\n;;18",
        "Reps\tPath\tTask\n10x\tC:\\data\\S1\\squat.csv\tsquat\n8.0\tC:\\data\\S2\\squat.csv\tsquat\n",
        "subject|file|activity|reps\nS1|squat|squat|10\nS2|squat|squat|about 8\n",
        "participant,trial,file,activity,reps\n1,2,squat.csv,squat,10\n2,1,squat.csv,squat,8\n",
        "folder,file,label,count\nD:\\raw\\S1,squat.csv,squat,10\nD:\\raw\\S2,squat.csv,squat,8\n",
        "S1/squat.csv,squat,10\nS2/squat.csv,squat,8\n",
        "Plik;Ruch;Ile\nS1/squat.csv;squat;10\nS2/squat.csv;squat;8\n",
        "file label count\nS1/squat.csv squat 10\nS2/squat.csv squat 8\n",
        "file,label,count,start time\nS1/squat,squat,10,09:30\nS2/squat,squat,8,10:15\n",
        "file,label,count\nS1/squat,squat,4\n,squat,6\nS2/squat,squat,8\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_sheet_as_people_write_it(written, text, encoding):
    path = written(text, encoding)
    assert is_study_sheet(path)
    pairing = pair_sheet(read_study_sheet(path), PATHS)
    assert labels(pairing) == {
        "S1/squat.csv": [Label("squat", 0, 10_000, count=10)],
        "S2/squat.csv": [Label("squat", 0, 10_000, count=8)],
    }
    assert (pairing.unpaired_rows, pairing.unpaired_paths) == ([], ["S1/lunge.csv"])


def test_a_workbook_with_merged_cells_times_and_a_larger_tab(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "study.xlsx") as book:
        book.add_worksheet("notes").write_column(0, 0, range(100))
        tab, clock = book.add_worksheet("trials"), book.add_format({"num_format": "mm:ss"})
        tab.write(0, 0, "Knee study")
        tab.write_row(2, 1, ["Subject", "File", "Exercise", "Start", "End"])
        tab.merge_range(3, 1, 4, 1, "S1")
        tab.write_row(3, 2, ["lunge", "lunge"])
        tab.write_row(4, 2, ["squat", "squat"])
        tab.write_row(4, 4, [time(0, 0, 5), time(0, 1, 10)], clock)
    assert is_study_sheet(tmp_path / "study.xlsx")
    pairing = pair_sheet(read_study_sheet(tmp_path / "study.xlsx"), PATHS)
    assert labels(pairing) == {
        "S1/lunge.csv": [Label("lunge", 0, 10_000)],
        "S1/squat.csv": [Label("squat", 500, 7000)],
    }
    assert pairing.recordings["S1/squat.csv"].attributes == {"Subject": "S1"}


@pytest.mark.parametrize(
    "text",
    [
        "start,end,label\n1,9,step\n",
        "recording,label,start,end\na.csv,step,1,9\na.csv,step,11,19\n",
        "recording,label,start,end\na.csv,step,1,9\nb.csv,step,1,9\n,step,11,19\n",
        "recording,label,start,end,status\na.csv,step,1,9,accepted\nb.csv,step,1,9,\n",
        "file,label,time\na.csv,step,1.5\nb.csv,step,2.5\n",
        "Selection\tBegin Time (s)\tEnd Time (s)\tBegin File\n1\t1\t2\ta.wav\n2\t3\t4\tb.wav\n",
        "file,x,label\n" + "".join(f"a.csv,{n / 7},walk\n" for n in range(99)),
        "File,walk.csv\nRate,100\n\ntime,x\n" + "".join(f"{n},{n / 7}\n" for n in range(99)),
        "Source,walk.csv,v2\n" + "".join(f"{n},{n / 7},1\n" for n in range(99)),
        "time,x,record\n" + "".join(f"{n / 10},{n / 7},{n}\n" for n in range(99)),
        "n,x,End Of File\n1,0.5,\n2,0.7,\n3,0.2,Logged\n",
        "x,label,image file\n0.5,walk,1.png\n0.7,walk,2.png\n",
        "recording,x,count\n" + "".join(f"a,{n / 7},{n}\n" for n in range(99)),
        "time,x\n0,1\n1,2\n",
        "",
    ],
)
def test_label_files_and_recordings_are_no_sheets(written, text):
    assert not is_study_sheet(written(text))


def test_no_devices_or_other_tools_file_is_a_sheet(shared):
    files = [*(shared / "device-files").rglob("*.*"), *(shared / "hard-files").rglob("*.csv")]
    assert len(files) > 50
    assert [own.name for own in files if is_study_sheet(own)] == []


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("start;end", "150;900"),
        ("start (s);end (s)", "1,5;9"),
        ("from;to", "1.5 s;9 s"),
        ("onset_ms;duration_ms", "1500;7500"),
    ],
)
def test_a_row_may_cover_part_of_its_recording(pair, columns, cells):
    pairing = pair(
        f"file;label;count;{columns}\nlunge;lunge;3;{cells}\nlunge;hop;;;\nlunge;sit;0;;\n"
    )
    assert labels(pairing)["S1/lunge.csv"] == [
        Label("hop", 0, 10_000),
        Label("sit", 0, 10_000, "reviewed"),
        Label("lunge", 150, 900, count=3),
    ]


def test_roles_can_be_changed(pair):
    text = "file,type,drill,go (s),halt (s),side\nlunge,imu,lunge,1,2,left\n"
    assert pair(text).roles == ["file", "label", *["attribute"] * 4]
    chosen = {"drill": "label", "go (s)": "start", "halt (s)": "end", "side": "unused"}
    pairing = pair(text, **chosen)
    assert labels(pairing) == {"S1/lunge.csv": [Label("lunge", 100, 200)]}
    assert pairing.recordings["S1/lunge.csv"].attributes == {"type": "imu"}
    for wrong in ({"file": "unused"}, {"absent": "label"}, {"drill": "label", "side": "label"}):
        with pytest.raises(InputError, match="column"):
            pair(text, **wrong)


def test_what_cannot_be_used_is_reported(pair):
    pairing = pair(
        "file,label,count\nsquat,squat,1\nS3/squat,squat,2\nlunge,lunge,many\nS2/squat,,\n"
    )
    assert counts(pairing) == {"S1/lunge.csv": [("lunge", None)], "S2/squat.csv": []}
    assert [(own.line, own.candidates) for own in pairing.unpaired_rows] == [
        (2, ["S1/squat.csv", "S2/squat.csv"]),
        (3, []),
    ]
    assert [own[-7:] for own in pairing.warnings] == ["line 4.", "line 5."]
    with pytest.raises(InputError, match="Line 2 starts at 'soon'"):
        pair("file,label,start,end\nlunge,lunge,soon,later\n")
    with pytest.raises(InputError, match="names no files"):
        pair("time,x\n0,1\n")


@pytest.mark.parametrize(
    ("text", "paths", "paired"),
    [
        ("file,count\nS1/a,1\nS2/a,2", ["S1/a.csv"], {"S1/a.csv": 1}),
        ("file,count\nS1/a,1\nS2/a,2", ["a.csv"], {}),
        ("file,count\nS1/v1/a,1\nS2/v1/a,2", ["v1/a.csv"], {}),
        ("file,count\nS1/a,1\nS2/b,2", ["a.csv", "b.csv"], {"a.csv": 1, "b.csv": 2}),
        ("file,count\nS1/a,1\nS2/b,2", ["S1/a.csv", "b.csv"], {"S1/a.csv": 1}),
        ("file,count\nC:/x/S1/a,1\nC:/x/b,2", ["S1/a.csv", "b.csv"], {"S1/a.csv": 1, "b.csv": 2}),
        ("subject,file,count\nS1,a,1\nS2,a,2", ["S1/imu/a.csv"], {"S1/imu/a.csv": 1}),
        ("subject,file,count\nS1,a,1\nS2,a,2", ["a.csv"], {}),
        ("subject,file,count\nS1,a,1\nS2,b,2", ["S1/a.csv", "S3/b.csv"], {"S1/a.csv": 1}),
        ("subject,file,count\nS1,a,1", ["S3/a.csv"], {}),
        (
            "subject,file,count\nS1,a,1\nS2,b,2",
            ["raw/a.csv", "raw/b.csv"],
            {"raw/a.csv": 1, "raw/b.csv": 2},
        ),
        ("subject,file,count\nS1,a,1\nS2,a,2", ["raw/a.csv"], {}),
        ("subject,visit,file,count\n1,2,a,1\n2,1,a,2", ["2/1/a.csv"], {"2/1/a.csv": 2}),
        (
            "visit,subject,file,count\n2,1,a,1\n1,1,a,2\n1,2,a,3",
            ["sub-01/v2/a.csv", "sub-01/v1/a.csv", "sub-02/v2/a.csv"],
            {"sub-01/v2/a.csv": 1, "sub-01/v1/a.csv": 2},
        ),
    ],
)
def test_a_row_never_reaches_another_folders_file(pair, text, paths, paired):
    assert counts(pair(text, paths)) == {path: [("event", own)] for path, own in paired.items()}


@pytest.mark.parametrize(
    ("name", "paths", "found"),
    [
        ("a", ["a.csv", "S1/a.csv"], "a.csv"),
        ("a", ["study/a.csv", "study/S1/a.csv"], "study/a.csv"),
        ("a", ["a.csv", "a.wav"], None),
        ("A.wav", ["a.csv", "a.wav"], "a.wav"),
        ("a.csv", ["a.csv.gz"], "a.csv.gz"),
        ("a.v1", ["a.v1.csv", "a.v2.csv"], "a.v1.csv"),
        ("a_1", ["a_10.csv"], None),
        ("7", ["007.csv"], "007.csv"),
        ("my walk", ["my_walk.csv"], "my_walk.csv"),
        ("cafe\u0301", ["caf\u00e9.csv"], "caf\u00e9.csv"),
        ("S2/a", ["S1/a.csv"], None),
        ("S2/a", ["a.csv", "S2/b.csv"], None),
        ("S1/v1/a", ["S2/v1/a.csv"], None),
        ("S1/v1/a", ["S2/v1/a.csv", "S2/v2/a.csv"], None),
        ("/raw/S1/a", ["S1/a.csv", "S2/a.csv"], "S1/a.csv"),
        ("", ["a.csv"], None),
    ],
)
def test_a_name_finds_its_path(name, paths, found):
    fitting = PathIndex(paths).find(name)
    assert (fitting[0] if len(fitting) == 1 else None) == found


def test_a_fault_in_a_region_names_its_own_line(pair):
    header = "file;label;start (s);end (s)\n"
    assert "Line 2 holds 1.500" in pair(header + "S1/squat;squat;1.500;2.500\n").warnings[0]
    with pytest.raises(InputError, match="Line 2 starts at 'soon'"):
        pair(header + "S1/squat;squat;soon;\n")
    with pytest.raises(InputError, match="Line 2 starts at '1'"):
        pair("file,label,days\nS1/squat,squat,1\n", days="start")


def test_five_thousand_files_of_a_few_names(pair):
    rows = [(subject, trial) for subject in range(1000) for trial in range(5)]
    paths = [f"study/S{subject}/imu/t{trial}.csv" for subject, trial in rows]
    text = "".join(f"S{subject},t{trial},{subject + 1}\n" for subject, trial in rows)
    pairing = pair("subject,file,count\n" + text, paths)
    assert [pairing.recordings[own].entries[0].count for own in paths] == [n + 1 for n, _ in rows]
    index = PathIndex(paths)
    assert [index.find(own[6:-4]) for own in paths] == [[own] for own in paths]
