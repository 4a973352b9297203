from contextlib import closing
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from extract_engine.storage.database import Workspace
from tests.app.driving import BROWSER_FLAGS, WINDOW, Editor, Server, chromium_path
from tests.stocked import plant

expect.set_options(timeout=30_000)
# A test's page lives for seconds, in which optimising its scripts costs more than it saves.
SHORT_LIVED = "--js-flags=--no-maglev,--no-turbofan,--no-flush-bytecode,--min-semi-space-size=64"

# Most tests work in the table, which a window of this size folds away at first.
WITH_TABLE = "if (location.host && !location.hash) localStorage.table ??= 'shown'"


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    """One profile for all tests, so that Dash and Plotly are fetched and compiled once."""
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=chromium_path(),
            args=[*BROWSER_FLAGS, SHORT_LIVED],
            viewport=WINDOW,
        )
        context.add_init_script(WITH_TABLE)
        yield context


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("workspace"))
    yield server
    server.kill()


@pytest.fixture
def workspace(server):
    with closing(Workspace(server.workspace)) as workspace:
        yield workspace


@pytest.fixture
def new_editor(browser, server):
    """Opens another window. Every test also shows that none logs an error or calls outside.

    Each test loads the page anew, but in the same tab, whose process has the scripts compiled.
    """
    editors = []

    def open_window():
        tab = browser.new_page() if editors or not browser.pages else browser.pages[0]
        editors.append(Editor(tab, server.url))
        return editors[-1]

    yield open_window
    for editor in editors:
        editor.leave()
    for tab in browser.pages[1:]:
        tab.close()
    for editor in editors:
        assert editor.errors == []
        assert editor.hosts - {""} == {urlsplit(server.url).netloc}


@pytest.fixture
def editor(new_editor):
    return new_editor()


@pytest.fixture
def editor_with(editor, workspace):
    """The editor on a recording that has just these regions, with updates switched off."""

    def open_recording(*regions, **options):
        entry = plant(workspace, regions, **options)
        return editor.visit(f"/recordings/{entry.id}").settle()

    return open_recording
