"""`extract-labeler inspect`."""

import json
from argparse import Namespace
from dataclasses import asdict

from ..formats.recordings.reader import open_recording
from ..formats.recordings.report import Opened
from .arguments import read_options
from .console import print_table, printable

JSON_VERSION = 1


def run(parsed: Namespace) -> int:
    opened = open_recording(parsed.file, read_options(parsed))
    if parsed.json:
        print(json.dumps(_as_json(opened), indent=2))
        return 0
    report = opened.report
    tables = [("Tables", ", ".join(report.tables))] if len(report.tables) > 1 else []
    print_table([*report.facts, *tables])
    print()
    print_table(
        [("Column", "Use", ""), *((own.name, own.role, own.note) for own in report.columns)]
    )
    for number, warning in enumerate(opened.recording.warnings):
        print("\n" * (number == 0) + f"Note: {printable(warning)}")
    return 0


def _as_json(opened: Opened) -> dict[str, object]:
    recording, report = opened.recording, opened.report
    return {
        "version": JSON_VERSION,
        "format": report.format,
        "samples": len(recording.values),
        "rate": recording.rate,
        "channels": recording.channels,
        "columns": [asdict(column) for column in report.columns],
        "tables": report.tables,
        "options": asdict(report.options),
        "warnings": recording.warnings,
    }
