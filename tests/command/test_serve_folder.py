import threading

from extract_engine.command.intake import taking_in
from extract_engine.storage import catalog
from extract_engine.workspace.intake.unattended import study_in
from tests.workspace.test_folders import SHEET, samples, write


def test_a_folder_comes_in_behind_the_page_and_says_what_became_of_it(bench, tmp_path, capsys):
    bench.jobs.close()
    folder = write(tmp_path / "rehab", {f"S{n}/a.csv": samples(n) for n in (1, 2, 3)})
    sheet = write(tmp_path, {"sheet.csv": SHEET}) / "sheet.csv"
    assert study_in(bench.workspace, [folder / "S1/a.csv"]) is None
    with taking_in(bench.drops, study_in(bench.workspace, [folder, sheet])):
        for thread in threading.enumerate():
            if thread.name == "intake":
                thread.join()
    told = capsys.readouterr().err
    assert "sheet.csv: 2 rows go to 2 recordings: squat, lunge." in told
    assert "without a row: 1, such as S3/a.csv" in told
    with bench.workspace.reading() as db:
        assert [own.name for own in catalog.read_entries(db)] == [f"S{n}/a.csv" for n in (1, 2, 3)]
