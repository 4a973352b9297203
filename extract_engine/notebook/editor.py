"""The library's way into the editor."""

import html
import sys
import threading
import webbrowser
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, Self

from ..errors import InputError
from ..storage.database import default_folder
from . import servers
from .given import checked
from .keeping import keep, stored_labels

# The page needs its width, so a narrower cell shows it smaller. tan(atan2()) divides two lengths.
FRAME = """<div style="container-type: inline-size; height: 720px; overflow: auto hidden">
<iframe src="{frame}" title="Extract Labeler" allow="autoplay; fullscreen" style="
--scale: min(1, tan(atan2(100cqw, 1200px))); scale: var(--scale); transform-origin: 0 0;
width: max(100%, 1200px); max-width: none; min-height: 720px; height: calc(720px / var(--scale));
border: 1px solid #8884; box-sizing: border-box"></iframe></div>
<a href="{frame}" target="_blank" rel="noopener">Open in a tab of its own</a>"""


class Editor:
    """An open editor. `url` is its address, and `workspace` the folder that keeps the work."""

    def __init__(
        self, server: servers.Server, ids: dict[str, str], page: str, *, is_study: bool
    ) -> None:
        self._server, self._ids, self._page, self._is_study = server, ids, page, is_study
        self.url = server.address(page)
        self.workspace = server.workbench.workspace.folder

    def labels(self, *, wait: bool = False) -> Any:
        """All labels as they are now, sorted by start: a list, or for a mapping a list by name.

        With `wait`, the searches that are under way end first. It works after `close` too.
        """
        if wait and self._server.is_running:
            self._server.workbench.jobs.wait()
        with self._server.workbench.workspace.reading() as db:
            found = {name: stored_labels(db, key) for name, key in self._ids.items()}
        return found if self._is_study else next(iter(found.values()))

    def close(self) -> None:
        """The server stops with the last of its workspace's editors. The work is kept."""
        servers.release(self._server, self._ids.values())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        # Without the token, since a notebook is saved and shared with its output.
        state = f"at {self._server.root}{self._page}" if self._server.is_running else "(closed)"
        return f"<Extract Labeler {state}>"

    def _show(self) -> None:
        ipython = sys.modules.get("IPython")
        if ipython and getattr(ipython.get_ipython(), "kernel", None):
            frame = FRAME.format(frame=html.escape(self._server.address(self._page, framed=True)))
            ipython.display.display({"text/html": frame, "text/plain": repr(self)}, raw=True)
        else:
            print(f"Extract Labeler is at {self.url}", flush=True)
            threading.Thread(target=webbrowser.open, args=[self.url], daemon=True).start()


def annotate(
    data: Any,
    labels: Any = None,
    *,
    states: Iterable[str] | None = None,
    workspace: str | PathLike[str] | None = None,
    show: bool = True,
    port: int | None = None,
) -> Editor:
    """Open the editor, and return at once. It runs until `close()`, or until Python ends.

    The same data under the same name is the same recording, so a second call finds the work. A
    label is added the first time that it is given, and then stays as the annotator leaves it.

    Args:
        data: anything that `extract` takes, or a mapping of names to such, which is a study.
        labels: what is known: `Label`s, a frame of them, or `extract`'s result. For a mapping,
            these by name, as for `extract_all`, or one frame with the column "recording".
        states: the labels that are states: of any length, and one at a time.
        workspace: the folder that keeps the work. By default it is the app's own.
        show: whether to show it: inline in Jupyter, and elsewhere in the browser.
        port: on 127.0.0.1. By default a free one, and if possible the same as the last time.

    Returns:
        The editor, with `url`, `workspace`, `labels()` and `close()`.

    Raises:
        InputError: with the cause and the remedy.
    """
    if not isinstance(workspace, str | PathLike | None):
        raise InputError(f"`workspace` is {workspace!r}. Give the path of a folder.")
    if port is not None and not (isinstance(port, int) and 0 <= port < 2**16):
        raise InputError(f"`port` is {port!r}. Give a number up to 65535, or leave it out.")
    given, is_study = checked(data, labels, states)
    folder = default_folder() if workspace is None else Path(workspace).expanduser()
    with servers.serving(folder, port) as server:
        # The app's own workspace holds unrelated work, and arrays all have the same channels.
        entries = keep(server.workbench, given, may_join=workspace is not None)
        server.editors.add(frozenset(own.id for own in entries))
    page = f"studies/{entries[0].study}" if entries[1:] else f"recordings/{entries[0].id}"
    ids = {own.name: entry.id for own, entry in zip(given, entries, strict=True)}
    editor = Editor(server, ids, page, is_study=is_study)
    if show:
        editor._show()
    return editor
