"""Starting the web app."""

import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..storage.database import default_folder
from ..storage.housekeeping import describe_strays
from ..workspace.access import access_token
from ..workspace.intake.unattended import study_in
from ..workspace.workbench import Workbench
from .console import say
from .intake import taking_in
from .listening import listen
from .process import allow_many_open_files, stopping_in_order

# Python's 5 ms would be paid again and again by an edit that is saved while a search runs.
SWITCH_INTERVAL = 0.0005


def serve(
    files: Sequence[Path], *, host: str, port: int, workspace: Path | None, open_browser: bool
) -> None:
    """Add `files`, or folders, to the workspace, and serve it until interrupted."""
    token = access_token(host)
    with stopping_in_order(), ExitStack() as stack:
        workbench = stack.enter_context(closing(Workbench(workspace or default_folder())))
        server = listen(app_module().create_app(workbench, token).server, host, port)
        root = f"http://{_browsable(host)}:{_port_of(server)}/"
        workbench.lock.announce(root)
        workbench.warm_up()
        study = study_in(workbench.workspace, files)
        opened = [] if study else [workbench.open_file(path) for path in files]
        page = f"studies/{study.plan.study}" if study else opened and f"recordings/{opened[0]}"
        query = f"?token={quote(token, safe='')}" if token else ""
        url = root + (page or "") + query
        print(f"Extract Labeler is at {url}")
        print(f"Labels are saved in {workbench.workspace.folder}. Ctrl+C stops it.", flush=True)
        if warning := describe_strays(workbench.workspace):
            say(f"note: {warning} The first page offers to take the recordings in again.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        sys.setswitchinterval(SWITCH_INTERVAL)
        allow_many_open_files()
        if study:
            stack.enter_context(taking_in(workbench.drops, study))
        server.run()


@cache
def app_module() -> Any:
    """A wheel holds app.py in a private folder, and a checkout has it at the root.

    A notebook or script may have an `app` or `layouts` of its own, which keep their names.
    """
    package = Path(__file__).resolve().parents[1]
    root = package / "_app" if (package / "_app").is_dir() else package.parent
    spec = spec_from_file_location("_extract_labeler_app", root / "app.py")
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    theirs = {
        name: sys.modules.pop(name)
        for name, own in list(sys.modules.items())
        if name.partition(".")[0] == "layouts"
        and root / "layouts" not in Path(getattr(own, "__file__", None) or "").resolve().parents
    }
    sys.path.insert(0, str(root))
    try:
        spec.loader.exec_module(module)
    finally:
        sys.path.remove(str(root))
        sys.modules.update(theirs)
    return module


def _port_of(server: Any) -> str:
    several = getattr(server, "effective_listen", None)  # a name such as localhost has two sockets
    return str(several[0][1] if several else server.effective_port)


def _browsable(host: str) -> str:
    if host in ("0.0.0.0", "::"):
        return "localhost"
    return f"[{host}]" if ":" in host and "[" not in host else host
