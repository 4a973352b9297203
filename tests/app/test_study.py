"""A study's page, "Next", checking a sample, and sharing, on known regions."""

from contextlib import closing

from playwright.sync_api import expect

from extract_engine.storage.database import Workspace
from tests.app.driving import Editor, Server
from tests.stocked import outline, plant

TEN = [(start, start + 100, "proposed") for start in range(100, 3000, 300)]


def planted_study(workspace, count):
    first = plant(workspace, TEN, name="s0/lifts.csv", study_name="rehab")
    names = (f"s{number}/lifts.csv" for number in range(1, count))
    return [first, *(plant(workspace, TEN, name=name, beside=first) for name in names)]


def test_rows_are_searched_and_acted_on_and_a_sample_is_checked_with_keys(editor, workspace):
    entries = planted_study(workspace, 4)
    page = editor.visit(f"/studies/{entries[0].study}").page
    rows = page.locator("#study-table .ag-center-cols-container .ag-row")
    expect(rows).to_have_count(4)
    assert editor.faults() == []
    expect(page.locator("#author, #study-table [col-id=who]")).to_be_hidden()
    page.get_by_role("searchbox", name="Search").fill("s3")
    expect(rows).to_have_count(1)
    page.locator("#study-table .ag-header-select-all:visible").click()
    page.locator("#study-action").select_option("delete")
    page.locator("#study-apply").click()
    expect(page.locator("#study-left")).to_contain_text("3 recordings. 30 regions are unreviewed")

    editor.check_sample(8)
    expect(page.locator("#sample-results")).to_contain_text("other proposals, at least")
    statuses = [status for entry in entries[:3] for *_, status in outline(workspace, entry)]
    checked = statuses.count("accepted")
    assert 0 < checked == 30 - statuses.count("proposed") < 30
    expect(page.locator("#sample-results")).to_contain_text(f"{checked} of {checked} proposals")
    editor.press("Escape")

    page.locator("#do-export").click()
    with page.expect_download() as report:
        page.locator("#do-report").click()
    assert f"Of the {30 - checked} other proposals" in report.value.path().read_text()
    editor.press("Escape")
    page.locator("#do-next-recording").click()
    expect(editor.settle().page.locator("#sample-bar")).to_be_hidden()
    page.locator("[data-opens=recording-dialog]").click()
    page.locator("#delete-recording").click()
    expect(page.locator("#study-left")).to_contain_text("2 recordings.")


# Holds the dialog's request until the recording is deleted, then delivers both answers at once.
ANSWER_TOGETHER = """() => {
  const send = window.fetch;
  const [deleted, refused] = [Promise.withResolvers(), Promise.withResolvers()];
  async function answer(request, arrived) {
    const reply = await send(...request);
    const content = await reply.json();
    arrived.resolve();
    await refused.promise;
    return Object.assign(reply, { json: async () => content });
  }
  window.fetch = (...request) => {
    const body = String(request[1]?.body);
    if (body.includes("delete-recording")) return answer(request, deleted);
    if (!body.includes("recording-left")) return send(...request);
    return deleted.promise.then(() => answer(request, refused));
  };
}"""


def test_a_deletion_returns_to_the_study_though_a_panel_fails_with_it(editor, workspace):
    entries = planted_study(workspace, 3)
    page = editor.visit(f"/recordings/{entries[0].id}").settle().page
    page.evaluate(ANSWER_TOGETHER)
    page.locator("[data-opens=recording-dialog]").click()
    page.locator("#delete-recording").click()
    expect(page.locator("#study-left")).to_contain_text("2 recordings.")
    expect(page.locator("#recording-dialog")).to_be_hidden()


def test_with_a_token_a_name_is_asked_once_and_goes_with_the_decisions(browser, tmp_path):
    with closing(Workspace(tmp_path)) as workspace:
        entries = planted_study(workspace, 2)
    server, tab = Server(tmp_path, EXTRACT_LABELER_TOKEN="secret"), browser.new_page()
    try:
        editor = Editor(tab, server.url).visit(f"/studies/{entries[0].study}?token=secret")
        tab.get_by_role("textbox", name="Your name").fill("Bo")
        editor.press("Enter")
        tab.locator("#study-table .ag-header-select-all:visible").click()
        tab.locator("#study-action").select_option("assign")
        tab.locator("#study-detail").fill("Ann, Bo")
        editor.press("Enter")
        expect(tab.locator("#study-table .ag-cell[col-id=who]")).to_have_text(["Ann", "Bo"])
        tab.reload()
        expect(tab.locator("#author")).to_have_text("Bo")
        tab.locator("#do-next-recording").click()
        expect(tab.locator("#recording-title")).to_have_text("s1/lifts.csv")
        rows = editor.settle().press("a", "a").settle().export("Who decided")
        assert [(row["author"], bool(row["decided"])) for row in rows[:2]] == [
            ("Bo", True),
            ("", False),
        ]
        assert editor.errors == []
    finally:
        tab.close()
        server.kill()
