"""An action reaches as far as it says, and no further."""

from playwright.sync_api import expect

from tests.stocked import outline, plant

KEY = "(init) => !document.body.dispatchEvent(new KeyboardEvent('keydown', init))"


def is_taken(editor, key, code, **more):
    init = {"key": key, "code": code, "bubbles": True, "cancelable": True, **more}
    return editor.page.evaluate(KEY, init)


def test_alt_stays_the_browsers_and_keys_work_in_any_script(editor_with):
    untimed = "\n".join(["rateless", *(str(n % 37) for n in range(1000))]).encode()
    editor = editor_with((100, 200, "proposed"), (300, 400, "proposed"), content=untimed)
    editor.click(150)
    editor.settle()
    assert not any(is_taken(editor, key, f"Key{key.upper()}", altKey=True) for key in "ves")
    assert (editor.bounds("proposed"), editor.seen()) == ([(100, 200), (300, 400)], 0)
    assert is_taken(editor, "ф", "KeyA")
    assert editor.bounds("accepted") == [(100, 200)]
    assert is_taken(editor, "ζ", "KeyZ", ctrlKey=True)
    assert editor.bounds("accepted") == []
    editor.press("h").expect_message("needs a rate")


def test_an_import_and_a_deletion_say_how_far_they_reach(editor, workspace, tmp_path):
    here = plant(workspace, name="morning.csv")
    there = plant(workspace, name="evening.csv", beside=here)
    rows = ["morning.csv,lift,100,200", "evening.csv,lift,300,400", "evening.csv,lift,500,600"]
    lines = ["recording,label,start,end,status", *(f"{row},accepted" for row in rows)]
    (tmp_path / "all.csv").write_text("\n".join(lines))
    page = editor.visit(f"/recordings/{here.id}").settle().page
    page.locator("[data-opens=import-dialog]").click()
    editor.choose("#do-import-labels", tmp_path / "all.csv")
    expect(page.locator("#import-routes")).to_contain_text("1 to morning.csv, 2 to evening.csv")
    page.locator("#take-labels").click()
    editor.expect_message("They went to 2 recordings")
    expect(page.locator("#label-list .current")).to_contain_text("lift")

    page.locator("#new-label").fill("other")
    editor.press("Enter")
    expect(page.locator("#label-list .current")).to_contain_text("other")
    page.locator("#label-list").get_by_text("lift").click()
    page.locator("[data-opens=label-dialog]").click()
    expect(page.locator("#label-uses")).to_contain_text("instances in 2 recordings")
    page.locator("#do-delete-label").click()
    assert editor.bounds("accepted") == []
    assert (300, 400, "accepted") not in outline(workspace, there)
    page.locator("#toasts").get_by_text("Undo").last.click()
    editor.settle()
    assert (300, 400, "accepted") in outline(workspace, there)
