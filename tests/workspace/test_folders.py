import shutil

import pytest

from extract_engine import InputError
from extract_engine.formats.labels.kinds import file_kind
from extract_engine.storage import catalog, history, housekeeping, searches, studies
from extract_engine.storage.labels import listed_labels, read_labels
from extract_engine.storage.regions import Change, read_regions
from extract_engine.storage.videos import read_video
from extract_engine.workspace.intake import alike
from extract_engine.workspace.intake.demos import DEMOS
from extract_engine.workspace.intake.folders import Plan
from extract_engine.workspace.intake.sheets import SheetChoices, describe_sheet
from extract_engine.workspace.intake.unattended import add_demo_study, study_in, take_all
from tests.stocked import first_label, region, stored
from tests.workspace.test_choices import wfdb_files

SHEET = "subject,file,exercise,reps,side\nS1,a,squat,10,left\nS2,a,lunge,8,right\n"
MENDED = {"first_line": 12}


def samples(number, header="x,y"):
    rows = (f"{(n * n + number) % 17}.5,{n * n % 23}.25\n" for n in range(200))
    return f"{header}\n" + "".join(rows)


def write(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


class Lab:
    """A folder on disk, and the study that it becomes."""

    def __init__(self, bench, folder):
        self.bench, self.folder, self.study = bench, folder, None

    def drop(self, files=(), *given, into=None):
        write(self.folder, dict(files))
        found = study_in(self.bench.workspace, given or [self.folder], into)
        self.study = found.plan.study
        return " ".join(take_all(self.bench.drops, found, lambda _: None))

    def entries(self):
        with self.bench.workspace.reading() as db:
            query = "SELECT id FROM recordings WHERE study = ? AND deleted_at IS NULL"
            found = [catalog.find_entry(db, key) for (key,) in db.execute(query, (self.study,))]
        return {entry.name: entry for entry in found}

    def rows(self):
        entries = self.entries()
        with self.bench.workspace.reading() as db:
            names = {label.id: label.name for label in read_labels(db, self.study)}
            return {
                name: [(names[r.label], r.start, r.end, r.status, r.expected) for r in regions]
                for name, entry in entries.items()
                if (regions := read_regions(db, entry.id).values())
            }

    def offer(self, text, name="chosen.csv", **choices):
        file = write(self.folder.parent, {name: text}) / name
        drop = self.bench.drops.begin_with_sheet(file, name, None)
        return drop, drop.sheet(0, SheetChoices(**choices))


@pytest.fixture
def lab(bench, tmp_path):
    bench.jobs.close()  # nothing is searched
    lab = Lab(bench, tmp_path / "rehab")
    write(lab.folder, {"S1/a.csv": samples(1), "S2/a.csv": samples(2)})
    return lab


def test_a_folder_becomes_a_study_whose_sheet_says_what_is_in_each_file(lab, workspace):
    junk = {".DS_Store": "x", "S1/._a.csv": "x", "S1/Thumbs.db": "x", "protocol.pdf": "x"}
    told = lab.drop(junk | {"sheet.csv": SHEET + "S3,a,squat,5,left\n", "S2/bad.csv": "words\n"})
    assert lab.rows() == {
        "S1/a.csv": [("squat", 0, 200, "weak", 10)],
        "S2/a.csv": [("lunge", 0, 200, "weak", 8)],
    }
    entries = lab.entries()
    assert entries.keys() == {"S1/a.csv", "S2/a.csv", "S2/bad.csv"}
    assert entries["S2/a.csv"].attributes == {"subject": "S2", "side": "right"}
    for words in ("Recordings added: 2.", "passed over: 1.", "S2/bad.csv: ", "no recording 'S3/a'"):
        assert words in told
    with workspace.reading() as db:
        assert [(own.name, own.origin) for own in studies.read_studies(db)] == [("rehab", "folder")]
        assert [label.name for label in listed_labels(db, lab.study)] == ["squat", "lunge"]


def test_an_example_that_was_drawn_before_the_sheet_takes_its_label(lab, workspace, edit):
    lab.drop()
    entry = lab.entries()["S1/a.csv"]
    edit(entry, (None, region(first_label(workspace, entry).id, 10, 50)))
    assert "take the sheet's label: 1." in lab.drop({"sheet.csv": SHEET})
    assert lab.rows()["S1/a.csv"] == [
        ("squat", 0, 200, "weak", 10),
        ("squat", 10, 50, "accepted", None),
    ]


def test_a_sheet_does_not_take_the_proposals_from_under_a_sample(lab, workspace):
    lab.drop()
    entry = lab.entries()["S1/a.csv"]
    guess = region(first_label(workspace, entry).id, 10, 50, "proposed")._replace(source="engine")
    with workspace.writing() as db:
        history.change_regions(db, entry.id, [Change(None, guess)])
        studies.set_sampling(db, lab.study, is_sampling=True)
    assert "End the sample first" in lab.drop({"sheet.csv": SHEET})
    assert lab.rows() == {"S1/a.csv": [("event", 10, 50, "proposed", None)]}


def test_dropping_again_adds_only_what_is_new_and_brings_nothing_back(
    lab, bench, workspace, edit, monkeypatch
):
    more = {"S3/b.csv": samples(3), "S1/a.labels.csv": "start,end,label\n10,50,rest\n"}
    lab.drop(more | {"sheet.csv": SHEET + "S4,a,squat,5,left\n"})
    first, entries = lab.study, lab.entries()
    edit(
        entries["S1/a.csv"], *(Change(own, None) for own in stored(workspace, entries["S1/a.csv"]))
    )
    with workspace.writing() as db:
        catalog.rename(db, entries["S2/a.csv"].id, "renamed")
    bench.delete(entries["S3/b.csv"].id)
    monkeypatch.setattr(housekeeping, "DAYS_IN_BIN", -1)
    housekeeping.tidy(workspace)
    told = lab.drop({"S4/a.csv": samples(4)})
    assert lab.study == first
    assert lab.rows() == {
        "renamed": [("lunge", 0, 200, "weak", 8)],
        "S4/a.csv": [("squat", 0, 200, "weak", 5)],
    }
    assert len(lab.entries()) == 3
    for words in ("added: 1.", "here already: 4.", "deleted them before: 1."):
        assert words in told


def test_a_changed_file_comes_beside_the_old_one(lab):
    lab.drop()
    assert "same path: 1." in lab.drop({"S1/a.csv": samples(9)})
    assert lab.entries().keys() == {"S1/a.csv", "S1/a (2).csv", "S2/a.csv"}


def test_several_folders_keep_their_names_and_find_their_study_again(lab, tmp_path):
    lab.drop({}, lab.folder / "S1", lab.folder / "S2")
    first = lab.study
    lab.drop({"S3/a.csv": samples(3)}, *(lab.folder / name for name in ("S1", "S2", "S3")))
    lab.drop({"S4/a.csv": samples(4)}, lab.folder / "S4", into=first)
    assert (lab.study, sorted(lab.entries())) == (first, [f"S{n}/a.csv" for n in (1, 2, 3, 4)])
    other = write(tmp_path / "other", {f"S{n}/a.csv": samples(n, "left,right") for n in (1, 2)})
    lab.drop({}, other / "S1", other / "S2")
    assert lab.study != first


def test_a_record_in_a_subfolder_goes_together_once(lab):
    record = {f"{own}/{name}": data for own in ("S1", "S2") for name, data in wfdb_files().items()}
    lab.drop(record)
    assert "added" not in lab.drop()
    readable = {name for name, entry in lab.entries().items() if entry.signal}
    assert readable == {"S1/a.csv", "S2/a.csv", "S1/beat.zip", "S2/beat.zip"}


def test_label_files_and_videos_find_the_recording_in_their_own_folder(lab, workspace):
    labels = "start,end,label\n{},90,step\n".format
    told = lab.drop(
        {
            "S1/a.labels.csv": labels(10),
            "labels/S2/a.csv": labels(20),
            "S3/a.labels.csv": labels(30),
            "S1/b.csv": samples(3),
            "S1/b_2.labels.csv": labels(40),
            "S2/a.webm": DEMOS["filmed-lifts"].as_video(),
        }
    )
    assert {name: [row[1] for row in rows] for name, rows in lab.rows().items()} == {
        "S1/a.csv": [10],
        "S2/a.csv": [20],
    }
    assert "S3/a.labels.csv: No one" in told
    assert "S1/b_2.labels.csv: No one" in told
    with workspace.reading() as db:
        filmed = [name for name, entry in lab.entries().items() if read_video(db, entry.id)]
    assert filmed == ["S2/a.csv"]
    assert "Videos" not in lab.drop()


def test_a_corrected_sheet_replaces_the_earlier_rows_and_no_decision(lab, workspace, edit):
    more = {"S3/a.csv": samples(3), "S4/a.csv": samples(4)}
    lab.drop(more | {"sheet.csv": SHEET + "S3,a,squat,5,left\nS4,a,squat,6,left\n"})
    entries = lab.entries()
    (first,), (second,) = (stored(workspace, entries[f"S{n}/a.csv"]) for n in (1, 2))
    edit(entries["S1/a.csv"], Change(first, first._replace(expected=11)))
    edit(entries["S2/a.csv"], Change(None, region(second.label, 10, 50)))
    with workspace.writing() as db:
        db.execute("UPDATE recordings SET due = 0")
    drop, sheet = lab.offer(SHEET.replace("lunge,8", "jump,7") + "S4,a,squat,6,left\n")
    assert "does not name them: 1." in " ".join(
        describe_sheet(workspace, lab.study, sheet)["warnings"]
    )
    drop.take_sheet(sheet)
    assert lab.rows() == {
        "S1/a.csv": [("squat", 0, 200, "weak", 11)],
        "S2/a.csv": [("jump", 0, 200, "weak", 7), ("lunge", 10, 50, "accepted", None)],
        "S4/a.csv": [("squat", 0, 200, "weak", 6)],
    }
    with workspace.reading() as db:
        due = {name for name, entry in entries.items() if searches.is_due(db, entry.id)}
    assert due == {"S2/a.csv", "S3/a.csv"}


def test_sheets_of_other_recordings_or_of_attributes_leave_the_rows_alone(lab):
    lab.drop({f"S{n}/sheet.csv": f"file,label,count\na.csv,squat,{n}\n" for n in (1, 2)})
    drop, sheet = lab.offer("file,age\nS1/a.csv,61\nS2/a.csv,47\n")
    drop.take_sheet(sheet)
    assert {name: rows[0][-1] for name, rows in lab.rows().items()} == {
        "S1/a.csv": 1,
        "S2/a.csv": 2,
    }
    assert lab.entries()["S1/a.csv"].attributes == {"age": "61"}


def test_chosen_roles_hold_for_files_that_come_later(lab):
    lab.drop()
    text = "file,label,count,side\nS1/a.csv,squat,3,left\nS3/a.csv,squat,4,right\n"
    drop, sheet = lab.offer(text, roles={"side": "label"})
    drop.take_sheet(sheet)
    lab.drop({"S3/a.csv": samples(3)})
    assert [rows[0][0] for _, rows in sorted(lab.rows().items())] == ["left", "right"]


def test_a_sheet_that_is_refused_changes_nothing(lab):
    lab.drop()
    before = lab.entries()
    drop, sheet = lab.offer(SHEET.replace("lunge", "l" * 300))
    with pytest.raises(InputError, match="limit"):
        drop.take_sheet(sheet)
    assert (lab.entries(), lab.rows()) == (before, {})
    with pytest.raises(InputError, match="Drop their folder first"):
        lab.offer("file,label\nelsewhere.csv,squat\n")


def test_one_reading_mends_all_like_it_and_those_that_come_later(lab, bench, workspace, edit):
    others = {"S3/a.csv": samples(3), "S4/a.csv": samples(4), "S1/b.csv": samples(5, "p,q")}
    lab.drop(others | {"sheet.csv": SHEET + "S3,a,squat,5,left\nS5,a,squat,6,left\n"})
    entries = lab.entries()
    (row,) = stored(workspace, entries["S3/a.csv"])
    edit(entries["S3/a.csv"], Change(row, row._replace(expected=4)))
    bench.read_again(entries["S4/a.csv"].id, {"rate": 7})
    model = entries["S1/a.csv"]
    like = alike.files_like(workspace, model)
    assert like == [entries["S2/a.csv"].id, entries["S3/a.csv"].id]
    assert bench.read_again(model.id, MENDED) == model.id
    alike.remember_reading(workspace, model.id)
    drop = bench.drops.begin(Plan(lab.study, [], []))
    for other in like:
        drop.read_like(model.id, other)
    assert [own["path"] for own in drop.finish()["problems"]] == ["S3/a.csv"]
    lab.drop({"S5/a.csv": samples(6)})
    assert {name: [row[2::2] for row in rows] for name, rows in lab.rows().items()} == {
        "S1/a.csv": [(190, 10)],
        "S2/a.csv": [(190, 8)],
        "S3/a.csv": [(200, 4)],
        "S5/a.csv": [(190, 6)],
    }


def test_nothing_is_searched_while_its_sheet_may_come(lab, bench, workspace):
    found = study_in(workspace, [lab.folder])
    drop = bench.drops.begin(found.plan)
    with (lab.folder / "S1/a.csv").open("rb") as file:
        drop.take(drop.parcels[0], [file])
    assert bench.searching._next_job() is None
    bench.drops.end(drop.id)
    assert bench.searching._next_job()


def test_the_workspace_within_a_folder_is_not_part_of_it(lab, workspace, tmp_path):
    lab.drop()
    lab.drop({}, tmp_path)
    assert lab.entries().keys() == {"rehab/S1/a.csv", "rehab/S2/a.csv"}
    shutil.rmtree(lab.folder)
    with pytest.raises(InputError, match="no recordings"):
        lab.drop({"README.md": "words"})


def test_the_demo_study_has_a_row_and_a_subject_for_each_recording(lab, bench):
    lab.study = add_demo_study(bench.drops)
    entries = lab.entries()
    assert lab.rows().keys() == entries.keys()
    assert len(entries) == 12
    assert all(name.startswith(own.attributes["subject"]) for name, own in entries.items())


def test_a_file_that_could_be_either_holds_labels_only_beside_its_namesake(lab):
    times = "time\n" + "".join(f"{n * n + 3}\n" for n in range(12))
    assert file_kind(write(lab.folder, {"S1/a.marks.csv": times}) / "S1/a.marks.csv") == "either"
    lab.drop({"S2/rising.csv": times})
    assert lab.entries().keys() == {"S1/a.csv", "S2/a.csv", "S2/rising.csv"}


def test_files_that_could_not_be_read_get_their_rows_once_one_is_mended(lab, bench, workspace):
    def dated(number):
        rows = (f"{1 + n % 12:02}/{1 + n // 12:02}/2024,{n * number % 7}.5\n" for n in range(12))
        return "date,level\n" + "".join(rows)

    lab.drop({"S1/a.csv": dated(2), "S2/a.csv": dated(3), "sheet.csv": SHEET})
    first, second = (lab.entries()[f"S{n}/a.csv"] for n in (1, 2))
    assert (first.signal, second.signal, lab.rows()) == ("", "", {})
    assert alike.files_like(workspace, first) == [second.id]
    bench.read_again(first.id, {"date_order": "dmy"})
    drop = bench.drops.begin(Plan(lab.study, [], []))
    drop.read_like(first.id, second.id)
    assert drop.finish()["problems"] == []
    assert [rows[0][0] for _, rows in sorted(lab.rows().items())] == ["squat", "lunge"]
