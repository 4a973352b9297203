import re
import subprocess
import sys
from pathlib import Path

import pytest

import extract_engine
from extract_engine.command.arguments import SUBCOMMANDS, parse_arguments

ROOT = Path(__file__).resolve().parents[2]


def test_serve_is_the_default_and_stays_on_loopback():
    parsed = parse_arguments(["walk.csv", "--no-browser"])
    assert (parsed.command, parsed.files, parsed.host) == ("serve", [Path("walk.csv")], "127.0.0.1")
    assert parse_arguments([]).command == "serve"


def test_the_version_is_the_packages(command):
    assert command("--version").out == f"extract-labeler {extract_engine.__version__}\n"


def test_a_mistyped_command_is_recognised(command):
    assert "Did you mean the command 'propose'?" in command("propse", "walk.csv").err


def test_help_loads_no_heavy_library():
    arguments = [sys.executable, "-X", "importtime", "-m", "extract_engine.command", "--help"]
    run = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", run.stderr))
    assert "argparse" in imported
    assert not imported & {"numpy", "numba", "polars", "dash"}


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_option_is_documented(command, name):
    manual = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    flags = set(
        re.findall(r"--[a-z][a-z-]+[a-z]", command(name, "--help").out.partition("\n\n")[0])
    )
    assert flags
    assert flags <= set(re.findall(r"--[a-z-]+", manual))
