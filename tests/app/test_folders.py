from playwright.sync_api import expect

from extract_engine.storage import catalog
from extract_engine.storage.labels import read_labels
from extract_engine.storage.regions import read_regions
from tests.workspace.test_folders import SHEET, samples, write


def weak_labels(workspace, study):
    with workspace.reading() as db:
        names = {label.id: label.name for label in read_labels(db, study)}
        return {
            entry.name: [
                (names[own.label], own.end, own.expected)
                for own in read_regions(db, entry.id).values()
                if own.kind == "weak"
            ]
            for entry in catalog.read_entries(db, study)
        }


def test_a_dropped_folder_with_a_sheet_label_files_and_a_bad_file(editor, workspace, tmp_path):
    files = {f"S{n}/a.csv": samples(n, "dropped,too") for n in (1, 2, 3)}
    files |= {"S1/bad.csv": "just words\n", "S3/a.labels.csv": "start,end,label\n10,50,rest\n"}
    folder = write(tmp_path / "dropped", files | {"sheet.csv": SHEET + "S9,a,squat,5,left\n"})
    page = editor.visit().drop(folder).page
    expect(page.locator("#sheet-remarks")).to_contain_text("2 rows go to 2 recordings: squat")
    expect(page.locator("#sheet-rows")).to_contain_text("S9/a")
    expect(page.locator("#sheet-files")).to_contain_text("S3/a.csv")
    page.get_by_label("Role of side").select_option("label")
    expect(page.locator("#sheet-remarks")).to_contain_text("left, right")
    assert editor.faults() == []
    editor.take_sheet()
    expect(page.locator("#batch-table")).to_contain_text("S3/a.csv")
    page.locator("#take-batch").click()
    editor.expect_message("Recordings added: 3.")
    study = page.url.rpartition("/studies/")[2]
    assert weak_labels(workspace, study) == {
        "S1/a.csv": [("left", 200, 10)],
        "S2/a.csv": [("right", 200, 8)],
        "S3/a.csv": [("rest", 50, None)],
    }
    page.locator("#toasts").get_by_role("button", name="Show").click()
    expect(page.locator("#problem-list")).to_contain_text("S1/bad.csv")
    editor.choose_folder(folder).expect_message("Files that were here already: 6.")

    editor.visit().drop(write(tmp_path, {"corrected.csv": SHEET}) / "corrected.csv").take_sheet()
    with workspace.reading() as db:
        first = catalog.read_entries(db, study)[0]
    editor.visit(f"/recordings/{first.id}").settle()
    page.locator("[data-opens=reading-dialog]").locator("visible=true").first.click()
    page.get_by_label("First line").fill("12")
    editor.press("Tab")
    expect(page.locator("#reading-others")).to_contain_text("Also the 2 other files")
    page.locator("#read-again").click()
    editor.expect_message("Other files read the same way: 1.")
    assert weak_labels(workspace, study) == {
        "S1/a.csv": [("squat", 190, 10)],
        "S2/a.csv": [("lunge", 190, 8)],
        "S3/a.csv": [("rest", 50, None)],
    }
