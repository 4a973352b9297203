"""A page to go with a study's export: its counts, what a person checked, and the estimates."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from html import escape

from ... import __version__
from ...evaluation.estimate_text import METHOD
from ...storage import studies
from ...storage.database import Workspace
from ..digests import total_left
from . import checking
from .table import Overview, overview_of

STYLE = """
body { font: 9pt/1.25 system-ui, sans-serif; max-width: 58em; margin: 1em auto; padding: 0 1em }
h1 { font-size: 1.5em } h2 { font-size: 1.1em; margin: 1.2em 0 0.3em } p { margin: 0.4em 0 }
table { border-collapse: collapse } td, th { padding: 0 16px 0 0; text-align: right }
td:first-child, th:first-child { text-align: left }
"""
STATUSES = (
    "A row of the export is “accepted” if a person drew it, accepted it or imported it as exact. "
    "All others are “proposed”: the engine found them, and nobody has checked them."
)
OUTDATED = (
    "These estimates are outdated: the proposals have changed since, so they may not describe "
    "this export."
)
UNCHECKED = "No sample has been checked, so nothing is known about the proposals' quality."


def report(workspace: Workspace, study: str) -> str:
    overview = overview_of(workspace, study, most=None)
    with workspace.reading() as db:
        name = studies.find_study(db, study).name
        people = studies.decisions_by_author(db, study)
    digests = overview.digests.values()
    unread = sum(bool(own.problem) for own in overview.recordings)
    finished = sum(bool(own.samples and not own.proposed and not own.unseen) for own in digests)
    checked = (
        f"Instances accepted: {sum(own.accepted for own in digests):,}. "
        f"Proposals rejected: {sum(own.rejected for own in digests):,}. {finished:,} of "
        f"{len(digests) - unread:,} recordings are reviewed in full. {total_left(digests).text()}"
    )
    authors = ", ".join(f"{author} ({count:,})" for author, count in people.items())
    parts = [
        _tag("h1", f"Labels of {name}"),
        _tag("p", f"Extract Labeler {__version__}, {_date(time.time())}."),
        *[_tag("p", f"Files that could not be read, and are left out: {unread:,}.")] * (unread > 0),
        *(_tag("h2", "Counts"), _counts(overview), _tag("p", STATUSES)),
        *(_tag("h2", "What a person checked"), _tag("p", checked)),
        *[_tag("p", f"Decisions by name: {authors}.")] * bool(people),
        *(_tag("h2", "Estimates for the rest"), *_estimates(workspace, study)),
    ]
    head = f'<meta charset="utf-8">{_tag("title", name)}<style>{STYLE}</style>'
    return "\n".join([f'<!DOCTYPE html>\n<html lang="en">{head}', *parts, "</html>\n"])


def _counts(overview: Overview) -> str:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for digest in overview.digests.values():
        for own in digest.labels:
            totals[overview.names[own.label]].update(
                Recordings=1,
                Expected=own.expected or 0,
                Accepted=own.examples,
                Proposed=own.proposals,
            )
    columns = [
        name
        for name in ("Recordings", "Expected", "Accepted", "Proposed")
        if name != "Expected" or any(own[name] for own in totals.values())
    ]
    rows = [
        _row("td", [name, *(f"{own[key]:,}" for key in columns)]) for name, own in totals.items()
    ]
    return f"<table>{_row('th', ['Label', *columns])}{''.join(rows)}</table>"


def _estimates(workspace: Workspace, study: str) -> list[str]:
    if (found := checking.results(workspace, study)) is None:
        return [_tag("p", UNCHECKED)]
    first, *each = found["estimates"]
    return [
        *[f"<p>{_tag('strong', OUTDATED)}</p>"] * found["isOutdated"],
        _tag("p", f"{found['checked']} The check ended on {_date(found['ended'])}."),
        f"<p>{_tag('strong', first['label'])}: {escape(' '.join(first['sentences']))}</p>",
        *[_ranges(each)] * bool(each),
        _tag("h2", "How they were made"),
        _tag("p", f"{METHOD} The random seed was {found['seed']}."),
    ]


def _ranges(estimates: list[checking.Json]) -> str:
    """A line for each label, since a paragraph for each would not fit on the page."""
    rows = [
        [
            own["label"],
            f"{own['right']['seen']:,} of {own['checked']:,}",
            f"{own['others']:,}",
            *("{low:,} to {high:,}".format(**own[key]) for key in ("right", "missed", "edges_off")),
        ]
        for own in estimates
    ]
    head = ["Label", "Right in the sample", "Others", "Of those, right", "Missed", "Edges off"]
    return f"<table>{_row('th', head)}{''.join(_row('td', own) for own in rows)}</table>"


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _row(cell: str, texts: Iterable[str]) -> str:
    return f"<tr>{''.join(_tag(cell, text) for text in texts)}</tr>"


def _date(seconds: float) -> str:
    return time.strftime("%Y-%m-%d", time.localtime(seconds))
