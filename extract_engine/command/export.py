"""`extract-labeler export`."""

import sys
from argparse import Namespace
from pathlib import Path

from ..errors import InputError
from ..formats.files import write_content, write_file
from ..storage.database import DATABASE_NAME, RECORDINGS_FOLDER, WorkspaceReader, default_folder
from ..workspace.exports import export, export_summary
from .console import say


def run(parsed: Namespace) -> int:
    workspace = WorkspaceReader(parsed.workspace or default_folder())
    if not parsed.summary:
        file = export(workspace, None, parsed.format, parsed.selection, measured=parsed.measure)
    elif parsed.format == "csv":
        file = export_summary(workspace, None, parsed.selection, measured=parsed.measure)
    else:
        raise InputError("The summary is a CSV. Leave --format out.")
    if parsed.output not in (None, "-"):
        write_file(_output(parsed.output, file.name, workspace), file.content)
    elif sys.stdout.isatty() and file.name.endswith((".zip", ".npz")):
        raise InputError(f"{file.name} is not text. Name a file or a folder with -o.")
    else:
        write_content(sys.stdout.buffer, file.content)
    for loss in file.losses:
        say(f"warning: {loss}")
    for problem in file.problems:
        say(f"error: {problem}")
    return 1 if file.problems else 0


def _output(given: str, file_name: str, workspace: WorkspaceReader) -> Path:
    is_folder = Path(given).is_dir() or given.endswith(("/", "\\"))
    path = Path(given, file_name) if is_folder else Path(given)
    place = path.resolve()
    if place.is_relative_to(workspace.folder / RECORDINGS_FOLDER) or (
        place.parent == workspace.folder and place.name.startswith(DATABASE_NAME)
    ):
        raise InputError(f"{path} is part of the workspace. Choose another -o.")
    if is_folder:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {given}: {error.strerror}.") from error
    return path
