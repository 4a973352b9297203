"""Build the wheel, install it in a new environment, and use it from another folder."""

import json
import math
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
START_SECONDS = 90
EVENT_STARTS = (100, 330, 520, 790, 1010)
EVENT_LENGTH = 60
ANNOTATING = """
from urllib.request import ProxyHandler, build_opener
from extract_engine import Label, annotate, read_recording

example = Label("step", 100, 160, "accepted")
with annotate(read_recording("walk.csv"), [example], workspace="notebook", show=False) as editor:
    assert b"/assets/" in build_opener(ProxyHandler({})).open(editor.url, timeout=30).read()
    found = editor.labels(wait=True)
assert sum(own.is_instance for own in found) >= 4, found
"""


def main() -> None:
    # The install skips compiling, which is slow, so let each run keep what it compiles.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(folder)
        check_commands(command, folder)
        check_app(command, folder)
        run(command.with_name("python"), "-c", ANNOTATING, folder=folder)
    print("The wheel works.")


def run(*arguments: object, folder: Path) -> str:
    words = [str(argument) for argument in arguments]
    return subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def install(folder: Path) -> Path:
    """`build` makes the wheel from the source archive, so that is checked too."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
    run(sys.executable, "-m", "venv", "env", folder=folder)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    wheel = next(folder.glob("*.whl"))
    run(scripts / "python", "-m", "pip", "install", "--no-compile", wheel, folder=folder)
    return scripts / "extract-labeler"


def check_commands(command: Path, folder: Path) -> None:
    values = [0.02 * math.sin(sample**2) for sample in range(1200)]
    for start in EVENT_STARTS:
        for step in range(EVENT_LENGTH):
            phase = math.pi * step / EVENT_LENGTH
            values[start + step] += math.sin(phase) * math.sin(4 * phase)
    (folder / "walk.csv").write_text("x\n" + "".join(f"{value:.4f}\n" for value in values))
    truth = "".join(f"{start},{start + EVENT_LENGTH}\n" for start in EVENT_STARTS)
    (folder / "truth.csv").write_text("start,end\n" + truth)

    report = json.loads(run(command, "inspect", "walk.csv", "--json", folder=folder))
    assert report["samples"] == len(values), report
    run(command, "propose", "walk.csv", "--length", "45:80", "-o", "labels.csv", folder=folder)
    scores = json.loads(
        run(command, "evaluate", "labels.csv", "truth.csv", "--json", folder=folder)
    )
    assert scores["scores"]["IoU 0.5"]["f1"] > 0.8, scores


def check_app(command: Path, folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    arguments = ["serve", "walk.csv", "--port", str(port), "--workspace", "work", "--no-browser"]
    with subprocess.Popen([command, *arguments], cwd=folder) as server:
        try:
            page = wait_for_page(port, server)
            assets = re.findall(r'"(/assets/[^"]+)"', page)
            assert assets, "The page names no assets."
            for path in ("/_dash-layout", *assets):
                assert fetch(port, path), f"{path} is empty."
        finally:
            server.kill()


def wait_for_page(port: int, server: subprocess.Popen[bytes]) -> str:
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return fetch(port, "/").decode()
        except OSError:
            time.sleep(0.3)
    raise SystemExit("The installed app did not answer.")


def fetch(port: int, path: str) -> bytes:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}{path}", timeout=30) as response:
        return bytes(response.read())


if __name__ == "__main__":
    main()
