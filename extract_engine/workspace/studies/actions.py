"""What can be done to many of a study's recordings at once."""

from collections.abc import Sequence
from itertools import cycle
from sqlite3 import Connection
from typing import Literal

from pydantic import BaseModel

from ...errors import InputError
from ...storage import catalog, history, labels, searches, studies
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import NotFoundError
from ..digests import digests_of
from ..edits.naming import give_label
from ..jobs.searching import Searching


class Action(BaseModel):
    recordings: list[str]
    what: Literal[
        "search for",
        "assign",
        "done",
        "not done",
        "learn",
        "keep apart",
        "stop",
        "delete",
        "restore",
    ]
    text: str = ""  # a label's name, or people's names between commas


def act(workspace: Workspace, searching: Searching, study: str, action: Action) -> None:
    """On all of the recordings, or on none."""
    people = _shares(workspace, action) if action.what == "assign" else {}
    with workspace.writing() as db, searches.sparing_sample(db, study):
        label = labels.add_label(db, study, action.text).id if action.what == "search for" else 0
        for key in action.recordings:
            entry = catalog.find_entry(db, key, even_deleted=action.what == "restore")
            if entry.study != study:
                raise NotFoundError(f"{entry.name} is no longer in this study.")
            match action.what:
                case "search for" if entry.signal:
                    give_label(db, entry, label)
                    searching.request(db, key)
                case "assign":
                    catalog.update_entry(db, key, assignee=people[key])
                case "done" | "not done":
                    catalog.update_entry(db, key, done=action.what == "done")
                case "learn" | "keep apart":
                    _set_learning(db, searching, entry, is_apart=action.what == "keep apart")
                case "stop":
                    searching.stop(db, key)
                case "delete":
                    searching.stop(db, key)
                    searching.teach(db, entry)
                    catalog.delete(db, key)
                case "restore":
                    catalog.restore(db, key)
                    searching.teach(db, entry)
    searching.resume()


def move(db: Connection, searching: Searching, entry: Entry, study: str) -> None:
    """Its regions take the other study's labels of the same names. Its undo history ends."""
    if studies.find_study(db, study).id == entry.study:
        return
    if searches.is_sampling(db, entry.study):
        raise InputError("A sample of this study is being checked. Move it when that has ended.")
    searching.teach(db, entry)
    query = "SELECT DISTINCT label FROM regions WHERE recording = ?"
    used = {label for (label,) in db.execute(query, (entry.id,))}
    used |= {key for key, own in entry.settings.labels.items() if own.asked}
    placeholder, moved = labels.placeholder_id(db, entry.study), {}
    for old in (own for own in labels.read_labels(db, entry.study) if own.id in used):
        is_guess = old.id == placeholder
        new = (
            labels.label_for_guesses(db, study)
            if is_guess
            else labels.label_named(db, study, old.name).id
        )
        query = "UPDATE regions SET label = ? WHERE recording = ? AND label = ?"
        db.execute(query, (new, entry.id, old.id))
        moved[new] = entry.settings.of(old.id)
    if not labels.read_labels(db, study):
        labels.label_for_guesses(db, study)
    settings = entry.settings.model_copy(update={"labels": moved}).model_dump_json()
    name = catalog.unused_name(db, study, entry.name)
    catalog.update_entry(db, entry.id, study=study, name=name, settings=settings)
    history.forget(db, entry.id)
    searching.stop(db, entry.id)
    searches.record(db, entry.id, dict.fromkeys(moved, 0))
    searching.teach(db, catalog.find_entry(db, entry.id))


def _set_learning(db: Connection, searching: Searching, entry: Entry, *, is_apart: bool) -> None:
    with catalog.changing_settings(db, entry.id) as settings:
        settings.learn("apart" if is_apart else "study")
    if settings.learning != entry.settings.learning:
        searches.teach(db, entry.id, labels.labels_shown(db, entry.id))
        searching.request(db, entry.id)


def _shares(workspace: Workspace, action: Action) -> dict[str, str]:
    """Dealt from the most proposals down, to and fro, so that each has as much to do."""
    names: Sequence[str] = [
        catalog.check_name(own) for own in action.text.split(",") if own.strip()
    ]
    digests = digests_of(workspace, action.recordings, most=0)
    ordered = sorted(digests, key=lambda key: -digests[key].proposed)
    return dict(zip(ordered, cycle([*names, *reversed(names)] or [""]), strict=False))
