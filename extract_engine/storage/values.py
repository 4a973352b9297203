"""The settings that the undo history can hold, each as plain JSON under a name."""

from sqlite3 import Connection
from typing import Any

from . import catalog, labels
from .history import SettingChange
from .roles import Role
from .settings import LabelSettings
from .videos import Video, read_video, store_video


def set_value(
    db: Connection, recording_id: str, name: str, label: int | None, value: Any
) -> list[SettingChange]:
    """Returns the change, if it is one."""
    before = stored_value(db, recording_id, name, label)
    write_value(db, recording_id, name, label, value)
    after = stored_value(db, recording_id, name, label)
    return [SettingChange(name, label, before, after)] * (before != after)


def stored_value(db: Connection, recording_id: str, name: str, label: int | None) -> Any:
    """ "video", whether a label is "deleted", its "role", or a field of `LabelSettings`."""
    if label is None:
        video = read_video(db, recording_id)
        return video and video.model_dump(mode="json")
    entry = catalog.find_entry(db, recording_id, even_deleted=True)
    if name == "deleted":
        return all(own.id != label for own in labels.read_labels(db, entry.study))
    if name == "role":
        role = labels.read_roles(db, entry.study).get(label)
        return role and role.model_dump(mode="json")
    return entry.settings.of(label).model_dump(mode="json")[name]


def write_value(
    db: Connection, recording_id: str, name: str, label: int | None, value: Any
) -> None:
    if label is None:
        store_video(db, recording_id, value and Video.model_validate(value))
    elif name == "role":
        study = catalog.find_entry(db, recording_id, even_deleted=True).study
        labels.store_role(db, study, label, Role.model_validate(value))
    elif name != "deleted":
        with catalog.changing_settings(db, recording_id) as settings:
            settings.labels[label] = LabelSettings(
                **settings.of(label).model_dump() | {name: value}
            )
    elif value != stored_value(db, recording_id, name, label):
        study = catalog.find_entry(db, recording_id, even_deleted=True).study
        (labels.delete_label if value else labels.restore_label)(db, study, label)
