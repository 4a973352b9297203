"""Further columns on the way in, then attributes and measurements in the table and the export."""

from playwright.sync_api import expect

from tests.app.driving import read_csv

# At 50 samples a second, eleven strides last about 2 s and one lasts 4 s. A file's own proposals
# keep the engine from adding any.
LENGTHS = [100, 102, 98, 101, 99, 200, 100, 103, 97, 100, 101, 99]
STRIDES = "start,end,label,side,toe_off,speed,status\n" + "".join(
    f"{at},{at + length},stride,{'LR'[n % 2]},{at + 60},1.{n},{'proposed' * (n > 8)}\n"
    for n, length in enumerate(LENGTHS)
    for at in [220 * n]
)


def take_strides(editor, tmp_path):
    page = editor.page
    (tmp_path / "strides.csv").write_text(STRIDES + "2700,2800,BAD_noise,,,\n")
    editor.drop(tmp_path / "strides.csv")
    expect(page.get_by_label("Take the column side as")).to_have_value("attribute")
    expect(page.get_by_label("Take the column toe_off as")).to_have_value("part")
    expect(page.get_by_label("Take 1 BAD_ annotation as excluded time")).to_be_checked()
    expect(page.locator("#import-remarks")).to_contain_text("1 further column: 'speed'")
    page.get_by_text("Exact instances or points").click()
    expect(page.locator("#import-table-hint")).to_contain_text("25 rows")
    page.locator("#take-labels").click()
    editor.expect_message("18 accepted, 6 proposed, 1 excluded")
    return editor.settle()


def test_an_attribute_is_a_column_that_filters_and_can_be_changed(editor_with, tmp_path):
    editor = take_strides(editor_with(), tmp_path)
    page = editor.page
    page.get_by_label("Filter by side").select_option(label="side: R")
    expect(page.locator("#listing option:checked")).to_have_text("Filtered (6)")
    assert [row["start"] for row in editor.rows()] == list(range(220, 2640, 440))
    page.locator("[row-index='0'] [col-id='attribute:side']").dblclick()
    page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    page.locator(".ag-select-list-item", has_text="L").click()
    expect(page.locator("#listing option:checked")).to_have_text("Filtered (5)")
    page.locator("#listing").select_option("instances")
    expect(page.get_by_label("Filter by side")).to_have_value("any")
    sides = [row["attribute_side"] for row in editor.export() if row["label"] == "stride"]
    assert sides[:4] == ["L", "L", "L", "R"]
    editor.download("Audacity")
    editor.expect_message("does not keep the attributes (side)")


def test_an_outlier_is_found_in_the_plot_and_the_measurements_leave(editor_with, tmp_path):
    editor = take_strides(editor_with(), tmp_path)
    page = editor.page
    page.locator("#measure").click()
    expect(page.locator("#plotted-facts")).to_have_text(
        "stride: 2.167 ± 0.58 s (n = 12), 1 outlier"
    )
    page.locator("#measured-channels select").select_option(index=1)
    channel = page.locator("#measured-channels button").inner_text().removesuffix(" ×")
    expect(page.locator("#plotted")).to_contain_text(f"RMS of {channel}")
    x, _ = editor.point(1100)
    page.mouse.click(x, page.locator("#trend").bounding_box()["y"] + 9)
    row = editor.selected()
    assert (row["start"], row["measured:time_of_toe_off_s"]) == (1100, 1.2)
    assert editor.faults() == []

    editor.type_in_table("end", "24")
    expect(page.locator("#plotted-facts")).to_have_text("stride: 2 ± 0.033 s (n = 12)")
    page.locator("#open-summary").click()
    expect(page.locator("#summary-tables tr", has_text="Count").first).to_have_text("Count12")
    with page.expect_download() as download:
        page.locator("#save-summary").click()
    assert read_csv(download.value)[0]["interval_s_mean"] == "4.4"
    page.keyboard.press("Escape")
    first = editor.export()[0]
    assert (first["duration_s"], first["time_of_toe_off_s"]) == ("2.0", "1.2")
    assert float(first[f"rms_of_{channel}"]) > 0
