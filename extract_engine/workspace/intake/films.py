"""The videos of a dropped folder, each given to the recording that it is named after."""

from pathlib import Path

from ...errors import InputError
from ...storage.database import Workspace
from ...storage.videos import read_video
from ..video.attaching import NoPictureError, attach_video
from .folders import is_video
from .partners import Namesakes, read_partners


class Films:
    def __init__(self, workspace: Workspace, study: str) -> None:
        self._workspace = workspace
        with workspace.reading() as db:
            partners = read_partners(db, study)
        self._ids = {path: own.id for path, own in partners.items() if not is_video(path)}
        self._namesakes = Namesakes(self._ids)

    def attach(self, path: str, upload: Path) -> bool:
        """False if the file is itself a recording: a sound, or a film in a study of films."""
        if not self._ids:
            return False
        partner = self._namesakes.of_file(path) or self._namesakes.beside(path)
        if partner is None:
            raise InputError("No one recording has its name. Drop it on its recording's page.")
        recording_id, name = self._ids[partner], path.rpartition("/")[2]
        with self._workspace.reading() as db:
            if video := read_video(db, recording_id):
                raise InputError(f"{partner} already has the video {video.name}.")
        try:
            with upload.open("rb") as file:
                attach_video(self._workspace, recording_id, file, name, None)
        except NoPictureError:
            return False
        return True
