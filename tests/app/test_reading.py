"""Seeing how a file is read, and mending that by eye."""

from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

from tests.app.test_files import as_csv
from tests.stocked import outline, plant
from tests.workspace.test_choices import interleaved, sensor_files, wfdb_files


def saved(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


def test_an_interleaved_file_is_mended_by_eye_and_the_next_at_one_click(editor, tmp_path):
    page = editor.upload(
        *saved(tmp_path, {"one.csv": interleaved(), "two.csv": interleaved(1)})
    ).page
    expect(page.locator("#reading-notice")).to_contain_text("the rows alternate")
    assert editor.faults() == []
    page.get_by_role("button", name="Check the reading").click()
    expect(page.locator("#reading-lines .line").first).to_contain_text("board,force")
    expect(page.locator("#reading-plot .name")).to_have_text(["board", "force"])
    assert editor.faults() == []

    page.get_by_label("Role of board").select_option("split")
    expect(page.locator("#reading-plot .name")).to_have_text(["1", "2"])
    expect(page.locator("#reading-remarks")).not_to_contain_text("alternate")
    expect(page.locator("#file-facts")).to_contain_text("600 samples")
    page.get_by_label("Also the 1 other file with this header").uncheck()
    page.locator("#read-again").click()
    expect(page.locator("#file-facts")).to_contain_text("300 samples")
    expect(page.locator("#reading-notice")).to_be_hidden()

    page.locator("#recording-list").get_by_text("two.csv").click()
    expect(page.locator("#reading-notice")).to_contain_text("one.csv has the same header")
    expect(page.locator("#file-facts")).to_contain_text("600 samples")
    page.get_by_role("button", name="Read it the same way").click()
    expect(page.locator("#lane-names span")).to_have_text(["1", "2"])


def test_a_window_that_has_not_heard_of_a_new_reading_draws_none_of_it(editor_with, server):
    # The workspace remembers a header's reading for all tests, so this one has its own.
    content = interleaved(2).replace(b"force", b"load")
    editor = editor_with((50, 90, "proposed"), (450, 490, "proposed"), content=content)
    page, held = editor.page, []
    page.wait_for_selector("#explanation[data-pictured]")
    page.route("**/status?*", lambda route: held.append(route))
    address = f"{server.url}/_editor{urlsplit(page.url).path}/reading"
    assert page.request.post(address, data={"options": {"split_column": "board"}}).ok

    with page.expect_response("**/evidence/*") as answer:
        editor.zoom_to(440, 500)  # beyond the end of the new reading
    assert answer.value.status == 204
    expect(page.locator("#file-facts")).to_contain_text("600 samples")
    page.unroute_all()
    expect(page.locator("#file-facts")).to_contain_text("300 samples")


def test_lines_are_marked_with_the_mouse_or_the_keys(editor_with):
    rows = as_csv({"a": np.sin(np.arange(99)), "b": np.cos(np.arange(99))})
    editor = editor_with(content=b"<i>left</i>,right\n" + rows)
    page, names = editor.page, editor.page.locator("#reading-table .name")
    page.locator("#file-facts").click()
    page.locator("#reading-line-1").click()
    expect(names).to_have_text(["<i>left</i>", "right"])
    page.locator("#reading-line-5").click()
    expect(page.locator("#reading-report")).to_contain_text("Samples97")
    editor.press("ArrowDown", "f", *["ArrowUp"] * 4, "n")
    expect(names).to_have_text(["a", "b"])
    page.locator("#read-again").click()
    expect(page.locator("#file-facts")).to_contain_text("96 samples")


def test_a_refused_file_opens_in_the_window_with_the_cause(editor, tmp_path):
    stamps = [f"{n:02}/04/2024" for n in range(1, 13)]
    files = {"dates.csv": as_csv({"time": stamps, "level": np.sin(np.arange(12))})}
    page = editor.page
    editor.visit().choose("#drop-zone", *saved(tmp_path, files))
    expect(page.locator("#reading-remarks")).to_contain_text("Set the date order")
    expect(page.locator("#reading-lines")).to_contain_text("01/04/2024")
    assert editor.faults() == []
    page.get_by_role("button", name="day, month, year").click()
    expect(page.locator("#reading-report")).to_contain_text("dmy")
    editor.press("Enter").settle()
    expect(page.locator("#file-facts")).to_contain_text("12 samples")


def test_files_that_belong_together_become_one_recording(editor, tmp_path):
    editor.upload(*saved(tmp_path, wfdb_files() | sensor_files()))
    expect(editor.page.locator("#recording-title")).to_have_text("beat.zip")
    editor.page.locator("#recording-list").get_by_text("sensors.zip").click()
    expect(editor.page.locator("#file-facts")).to_contain_text("2 channels")
    expect(editor.page.locator("#reading-notice")).to_be_visible()
    editor.page.get_by_label("Dismiss this notice").click()
    expect(editor.page.locator("#reading-notice")).to_be_hidden()


def test_labels_are_drawn_first_whatever_was_imported_last(editor, workspace, tmp_path):
    entry = plant(workspace, [(55, 165, "accepted")])
    editor.visit(f"/recordings/{entry.id}").settle()
    (path,) = saved(tmp_path, {"theirs.csv": b"start,end\n300,420\n"})
    editor.compare_with(path)
    editor.choose("#do-add-files", path)
    expect(editor.page.locator("#import-table td")).to_contain_text(["300", "420", "weak"])
    expect(editor.page.locator("#import-plot path").first).to_have_attribute(
        "d", "M300,-20H420V120H300Z"
    )
    assert editor.faults() == []
    assert (300, 420, "weak") not in outline(workspace, entry)
    editor.press("Enter").expect_message("1 weak")
    assert (300, 420, "weak") in outline(workspace, entry)


EPOCHS = "start,end,stage,label\n" + "".join(f"{9 * n},{9 * n + 9},{n % 5},N2\n" for n in range(40))


def test_a_file_that_could_be_either_is_asked_about_and_each_window_offers_the_other(
    editor_with, tmp_path
):
    editor = editor_with(name="night.csv")
    page = editor.page
    editor.choose("#do-add-files", *saved(tmp_path, {"night.epochs.csv": EPOCHS.encode()}))
    expect(page.locator("#import-remarks")).to_contain_text("could also be a recording")
    page.get_by_role("button", name="Open it as a recording").click()
    expect(page.locator("#file-facts")).to_contain_text("40 samples")

    page.locator("#file-facts").click()
    page.get_by_role("button", name="Import it as labels").click()
    expect(page.locator("#import-table-hint")).to_contain_text("40 rows")
    page.locator("#take-labels").click()
    editor.expect_message("40 weak")
    expect(page.locator("#recording-title")).to_have_text("night.csv")
    expect(page.locator("#recording-list")).not_to_contain_text("night.epochs.csv")
    page.locator("#bin summary").click()
    page.locator("#bin").get_by_text("Restore").click()
    expect(page.locator("#recording-list")).to_contain_text("night.epochs.csv")


def test_labels_with_no_recording_can_be_opened_as_one(editor, tmp_path):
    editor.visit().choose("#drop-zone", *saved(tmp_path, {"stages.csv": EPOCHS.encode()}))
    editor.page.get_by_role("button", name="Open it as a recording").click()
    expect(editor.page.locator("#recording-title")).to_have_text("stages.csv")


def test_an_observation_is_chosen_in_the_import_window(editor_with, tmp_path):
    rows = (
        f"{name},film{name}.mp4,ann,step,STATE,{at},{at + 1}\n" for name, at in (("A", 1), ("B", 4))
    )
    content = "Observation id,Media file,Subject,Behavior,Behavior type,Start (s),Stop (s)\n"
    editor = editor_with()
    page = editor.page
    editor.choose("#do-add-files", *saved(tmp_path, {"x.csv": (content + "".join(rows)).encode()}))
    expect(page.locator("#take-labels")).to_be_disabled()
    page.get_by_label("Observation").select_option("B")
    expect(page.locator("#import-table td")).to_contain_text(["step", "200", "250"])
    assert editor.faults() == []
    page.locator("#take-labels").click()
    editor.expect_message("1 weak")
