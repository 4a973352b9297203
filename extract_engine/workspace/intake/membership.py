"""Which study a recording belongs to."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePath
from sqlite3 import Connection

from ...storage import catalog, studies
from ...storage.database import Workspace
from ...storage.errors import LostFilesError
from ...storage.files import load_recording

LEAST_LIKENESS = 0.5  # the share of all their channel names that both have


def study_for(workspace: Workspace, db: Connection, name: str, channels: Sequence[str]) -> str:
    """For a file that comes alone: the study with the likest channels, or else a new one."""
    likeness, own = {}, set(channels)
    latest = db.execute(
        "SELECT id, max(rowid) FROM recordings WHERE deleted_at IS NULL AND signal != '' "
        "AND study IN (SELECT id FROM studies WHERE origin != 'demo') "
        "GROUP BY study ORDER BY 2 DESC"
    )
    for recording_id, _ in latest.fetchall() if own else ():
        entry = catalog.find_entry(db, recording_id)
        with suppress(LostFilesError):
            theirs = set(load_recording(workspace, entry).channels)
            likeness[entry.study] = len(own & theirs) / len(own | theirs)
    if likeness and max(likeness.values()) >= LEAST_LIKENESS:
        return max(likeness, key=likeness.__getitem__)
    return studies.add_study(db, PurePath(name).stem or name)
