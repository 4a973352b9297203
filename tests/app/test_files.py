"""Getting recordings in, and looking at them."""

import numpy as np
from playwright.sync_api import expect

from tests.stocked import own_channels


def as_csv(columns):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows]).encode()


def test_the_reading_is_changed_without_another_upload(editor_with):
    editor = editor_with((10, 50, "accepted"), content=as_csv({"wave": np.sin(np.arange(300))}))
    expect(editor.page.locator("#file-facts")).to_contain_text("no rate")
    expect(editor.page.locator("#export-format [value=bids]")).to_be_disabled()
    editor.page.locator("#file-facts").click()
    editor.page.get_by_label("Rate (Hz)").fill("20")
    editor.page.locator("#read-again").click()
    expect(editor.page.locator("#file-facts")).to_contain_text("20 Hz")
    assert editor.export("Accepted only")[0]["end_time"] == "2.5"


def test_a_label_file_finds_its_recording_in_the_same_drop(editor, tmp_path):
    files = {"a.labels.csv": b"start,end,label\n30,600,lift\n", "a.csv": own_channels()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    editor.upload(*(tmp_path / name for name in files))
    editor.page.locator("#take-labels").click()
    editor.expect_message("1 weak")
    expect(editor.page.locator("#label-list .name")).to_have_text(["lift"])
    assert all(end < 650 for _, end in editor.bounds())

    (tmp_path / "exact.csv").write_bytes(b"start,end,label\n20,22,lift\n")
    editor.page.locator("[data-opens=import-dialog]").click()
    editor.page.get_by_text("Exact instances").click()
    editor.page.locator("#import-unit").get_by_text("Seconds").click()
    editor.choose("#do-import-labels", tmp_path / "exact.csv")
    editor.page.locator("#take-labels").click()
    expect(editor.page.locator("#review-count")).to_contain_text("1 of")
    assert editor.bounds("accepted") == [(1000, 1100)]


def test_gaps_are_drawn_as_gaps(editor_with):
    wave = np.sin(np.arange(300))
    holed = ["" if 100 <= n < 150 else value for n, value in enumerate(wave)]
    editor = editor_with(content=as_csv({"whole": wave, "holed": holed}))

    def is_inked(sample, lane):
        return editor.page.locator("#lanes").evaluate(
            """(canvas, [across, lane]) => {
                const [x, y] = [across * canvas.width, (0.2 + 0.5 * lane) * canvas.height];
                const part = canvas.getContext('2d').getImageData(x, y, 20, 0.2 * canvas.height);
                return part.data.some(Boolean);
            }""",
            [sample / 300, lane],
        )

    assert [is_inked(120, 0), is_inked(50, 1), is_inked(120, 1)] == [True, True, False]


def test_many_channels_are_paged_and_can_be_hidden(editor_with):
    noise = np.random.default_rng(0).normal(size=(153, 200)).round(2)
    editor = editor_with(content=as_csv({f"c{n}": row for n, row in enumerate(noise)}))
    names = editor.page.locator("#lane-names span")
    page_size = names.count()
    editor.press("PageDown")
    expect(names.first).to_have_text(f"c{page_size}")

    editor.page.locator("[data-opens=channel-dialog]").click()
    shown = editor.page.locator("#channel-table .ag-row[row-index='2'] [col-id=shown] input")
    expect(shown).to_be_checked()
    editor.page.locator("#show-none").click()
    expect(shown).not_to_be_checked()
    shown.check()
    editor.page.locator("#apply-channels").click()
    expect(names).to_have_text(["c2"])


def test_many_recordings_are_listed_renamed_deleted_and_exported(editor, tmp_path):
    paths, content = [tmp_path / "left.csv", tmp_path / "right.csv"], own_channels()
    for path in paths:
        path.write_bytes(content)
    editor.upload(*paths)
    listing = editor.page.locator("#recording-list")
    listing.get_by_text("right.csv").click()
    expect(editor.page.locator("#recording-title")).to_have_text("right.csv")

    editor.settle().page.locator("[data-opens=recording-dialog]").click()
    expect(editor.page.locator("#recording-name")).to_have_value("right.csv")
    editor.page.locator("#recording-name").fill("second")
    editor.page.get_by_text("Done: its labels").click()
    editor.page.locator("#save-recording").click()
    expect(listing.locator(".current")).to_have_text("seconddone")

    editor.page.locator("[data-opens=recording-dialog]").click()
    editor.page.locator("#delete-recording").click()
    editor.page.get_by_text("Deleted", exact=True).click()
    editor.page.locator("#bin").get_by_text("Restore").click()
    exported = editor.settle().export("All recordings")
    assert {"left.csv", "second"} <= {row["recording"] for row in exported}


def test_no_screen_or_theme_has_a_serious_accessibility_fault(editor, editor_with, tmp_path):
    editor.visit()
    assert editor.faults() == []
    editor_with((55, 165, "accepted"), (300, 400, "proposed", 0.5)).press("ArrowRight")
    expect(editor.page.locator("#traits .share").first).to_be_visible()
    expect(editor.page.locator("#explanation")).to_have_attribute("data-explanation", "ready")
    assert editor.faults() == []
    editor.press("d")
    assert editor.faults() == []
    windows = [f"[data-opens={name}-dialog]" for name in ("label", "bulk")]
    for opener in ("#do-export", "#do-help", "#do-gallery", "#file-facts", *windows):
        editor.page.locator(opener).click()
        assert editor.faults() == []
        editor.press("Escape")
    (tmp_path / "theirs.csv").write_bytes(b"start,end\n60,200\n")
    editor.press("d", "u").compare_with(tmp_path / "theirs.csv")
    assert editor.faults() == []
    editor.press("i").tiles()
    assert editor.faults() == []
