"""A real study, from its folder and its sheet to a checked export."""

import shutil
from collections import defaultdict

from playwright.sync_api import expect

from extract_engine.evaluation.metrics import Tally, tally
from tests.app.driving import PATIENCE_MILLISECONDS, read_truth


def as_subject_folders(suite, folder):
    """Returns each recording's exercise and true regions, by its path."""
    known, rows = {}, ["Rehabilitation, first visit", "subject;file;exercise;repetitions"]
    for truth in sorted(suite.glob("*.truth.csv")):
        stem = truth.name.removesuffix(".truth.csv")
        _, subject, exercise = stem.split("_", 2)
        path = f"{subject}/{exercise}.csv"
        (folder / subject).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(suite / f"{stem}.csv", folder / path)
        known[path] = exercise, read_truth(truth)
        rows.append(f"{subject};{exercise};{exercise};{len(known[path][1])}")
    (folder / "sessions.csv").write_text("\n".join(rows))
    return known


def test_ten_exercises_are_labelled_from_one_example_each(editor, shared, tmp_path):
    known = as_subject_folders(shared / "recordings/wide_rehab", tmp_path / "rehab")
    page = editor.choose_folder(tmp_path / "rehab").take_sheet().page
    study = page.url

    def wait_for_the_searches():
        expect(page.locator("#study-left")).to_contain_text(
            "unreviewed", timeout=PATIENCE_MILLISECONDS
        )
        expect(page.locator("#study-table .ag-row", has_text="of ~")).not_to_have_count(0)
        page.wait_for_selector("#study-table[aria-busy=false]", timeout=PATIENCE_MILLISECONDS)

    wait_for_the_searches()
    shown, title = set(), page.locator("#recording-title")
    for _ in {exercise for exercise, _ in known.values()}:
        before = title.text_content()
        page.locator("#do-next-recording").click()
        expect(title).not_to_have_text(before)
        expect(title).not_to_be_empty()
        exercise, truth = known[editor.settle().page.locator("#recording-title").text_content()]
        assert exercise not in shown
        shown.add(exercise)
        editor.drag(*truth[len(truth) // 2], holding="Control")
        editor.settle()

    page.goto(study)
    wait_for_the_searches()
    editor.check_sample(10)
    expect(page.locator("#sample-results")).to_contain_text("All labels")
    found = defaultdict(list)
    rows = editor.press("Escape").export()
    for row in rows:
        assert (row["label"], row["subject"]) == (
            known[row["recording"]][0],
            row["recording"].split("/")[0],
        )
        found[row["recording"]].append((int(row["start"]), int(row["end"])))
    assert found.keys() == known.keys()
    assert {row["status"] for row in rows} == {"accepted", "proposed"}
    total = sum((tally(found[path], truth, 0.5) for path, (_, truth) in known.items()), Tally())
    assert total.f1 >= 0.85
