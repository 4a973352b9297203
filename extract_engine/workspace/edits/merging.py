"""A change as it applies to a region that someone else may have changed meanwhile.

A person's decision wins over whatever the engine did, but never over another decision.
"""

from collections.abc import Iterable
from typing import Any

from ...storage.errors import ConflictError
from ...storage.regions import Change, StoredRegion

# Each is one thing that a person can say about a region, and is taken or refused whole.
STATEMENTS = (
    ("label", "start", "end", "verdict"),
    ("note",),
    ("unsure",),
    ("pinned",),
    ("expected",),
    ("settled",),
)
VOUCHING = ("pinned", "settled")


class ClashError(ConflictError):
    def __init__(self, message: str, regions: Iterable[StoredRegion]) -> None:
        super().__init__(message)
        self.ids = {region.id for region in regions}


def decided_elsewhere(mine: StoredRegion, theirs: StoredRegion | None) -> ClashError:
    who = f"by {theirs.author}" if theirs and theirs.author else "in another window"
    return ClashError(f"The region {mine.start} to {mine.end} was changed {who}.", [mine])


def is_decided(region: StoredRegion | None) -> bool:
    return region is not None and not region.is_open


def merged(change: Change, current: StoredRegion | None) -> Change | None:
    """Of an edit. None if nothing is left of it."""
    before, after = change
    if not is_decided(before) and after and after.is_open:  # such as "more", which decides nothing
        return Change(current, after) if _unsigned(current) == _unsigned(before) else None
    if current is None or current.is_open:
        if after and is_decided(before):
            raise decided_elsewhere(change.region, current)
        if before and after and current and before.label == after.label:
            after = after._replace(label=current.label)  # the event may have been named since
        return Change(current, after) if after or (current and not is_decided(before)) else None
    if after is None:
        incidental = {"pinned": False, "confidence": 1.0}
        if _unsigned(current, **incidental) != _unsigned(before, **incidental):
            raise decided_elsewhere(change.region, current)
        return Change(current, None)
    result = current
    for fields in STATEMENTS:
        shown, meant, now = (_values(own, fields) for own in (before, after, current))
        if meant not in (shown, now):
            if now != shown:
                raise decided_elsewhere(change.region, current)
            result = result._replace(**dict(zip(fields, meant, strict=True)))
    result = result._replace(attributes=_attributes(change, current))
    if result.verdict != current.verdict:
        result = result._replace(confidence=after.confidence, held=after.held)
    # To pin or to confirm a region is to stand by the verdict that was shown.
    if result.verdict != after.verdict and _values(after, VOUCHING) != _values(before, VOUCHING):
        raise decided_elsewhere(change.region, current)
    return Change(current, result)


def retraced(change: Change, current: StoredRegion | None) -> Change | None:
    """Of an undo or a redo, which touches nothing that another person has touched since."""
    before, after = change
    if current == before:
        return change
    if current == after or not (is_decided(before) or is_decided(after)):
        return None
    if is_decided(before) or is_decided(current):
        raise decided_elsewhere(change.region, current)
    return Change(current, after)


def _attributes(change: Change, current: StoredRegion) -> dict[str, str]:
    """Each field is a statement of its own."""
    shown, meant = (own.attributes if own else {} for own in change)
    result = dict(current.attributes)
    for name in [*shown, *meant]:
        if meant.get(name) not in (shown.get(name), result.get(name)):
            if result.pop(name, None) != shown.get(name):
                raise decided_elsewhere(change.region, current)
            result |= {name: meant[name]} if name in meant else {}
    return result


def _unsigned(region: StoredRegion | None, **ignored: Any) -> StoredRegion | None:
    """A page does not know when the server took the edits that it is still waiting for."""
    return region and region._replace(author="", time=None, **ignored)


def _values(region: StoredRegion | None, fields: tuple[str, ...]) -> tuple[Any, ...]:
    return tuple(getattr(region, name, None) for name in fields)
