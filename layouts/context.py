"""What a callback or route can reach: the workbench, the cache, and the page's script."""

import json
import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Connection

from dash import Input, State, clientside_callback, set_props
from flask import Flask, current_app
from flask_caching import Cache

from extract_engine.errors import InputError
from extract_engine.storage import catalog
from extract_engine.storage.catalog import Entry
from extract_engine.workspace.workbench import Workbench

log = logging.getLogger(__name__)

# Only for small results that can be computed again, under keys that name their whole input.
cache = Cache(
    config={"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": 64, "CACHE_DEFAULT_TIMEOUT": 3600}
)

# Written by the page's script, each only when its content changes.
STORES = (
    "library",  # a stamp of all recordings and their jobs
    "library-on-welcome",  # the same, while the first screen shows
    "study",  # the id of the one whose page shows
    "window",  # whose undo history this page's edits join
    "timed",  # whether the recording has a rate or a clock
    "label",  # the id of the chosen label
    "spreading",  # what decides whether the chosen label can be found in more recordings
    "search",  # the chosen label's length and count
    "outcome",  # what the last proposal said besides its regions
    "picture",  # the state of the explanation
    "overlay-extra",  # a selected region that is not yet among those overlaid
    "overlay-channel",  # the channel chosen for them, by recording
)
RECORDING = State("recording", "data")
WINDOW = State("window", "data")


def attach(server: Flask, workbench: Workbench) -> None:
    server.extensions["workbench"] = workbench
    cache.init_app(server)


def workbench() -> Workbench:
    found: Workbench = current_app.extensions["workbench"]
    return found


@contextmanager
def reading(recording_id: str | None) -> Iterator[tuple[Connection, Entry]]:
    with workbench().workspace.reading() as db:
        yield db, catalog.find_entry(db, recording_id)


@contextmanager
def writing(recording_id: str | None) -> Iterator[tuple[Connection, Entry]]:
    with workbench().workspace.writing() as db:
        yield db, catalog.find_entry(db, recording_id)


def tell(
    message: str = "",
    *,
    problem: bool = False,
    go_to: str | dict[str, str] | None = None,
    label: int | None = None,
    keep_dialog: bool = False,
) -> None:
    """End a callback that changed something: the page catches up, and shows the message."""
    notice = {
        "message": message,
        "problem": problem,
        "goTo": go_to,
        "label": label,
        "keepDialog": keep_dialog or problem,
        "unique": secrets.token_hex(4),
    }
    # A store keeps only its last value, and a panel's late error must not replace a result.
    set_props("problem-notice" if problem else "notice", {"data": notice})


def report_error(error: Exception) -> None:
    if isinstance(error, InputError):
        tell(str(error), problem=True)
    else:
        log.error("A callback failed", exc_info=error)
        tell(f"Something went wrong ({error!r}). Your saved labels are intact.", problem=True)


def call_script(handler: str, *dependencies: Input | State, at_start: bool = False) -> None:
    """Pass the dependencies' values to a handler in assets/editor/main.mjs when an input fires."""
    clientside_callback(
        f"(...values) => callEditor({json.dumps(handler)}, values)",
        *dependencies,
        prevent_initial_call=not at_start,
    )
