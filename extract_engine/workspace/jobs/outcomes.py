"""What a job did to a recording's regions, for the page to tell."""

from collections import Counter
from dataclasses import dataclass, field

from ...storage.regions import Change, new_id


@dataclass(frozen=True)
class Outcome:
    text: str
    step: str | None = None  # the name of the step that takes it back, if it made one
    window: str | None = None  # whose step that is
    changed: list[str] = field(default_factory=list)  # the regions that were added or moved
    id: str = field(default_factory=new_id)


def effect(change: Change) -> str | None:
    """What the annotator sees of a change."""
    before, after = (
        (region.start, region.end) if region and region.is_kept else None for region in change
    )
    if before == after:
        return None
    return "added" if before is None else "removed" if after is None else "moved"


def outcome_of_update(changes: list[Change], step: str, window: str | None) -> Outcome:
    effects = {change.region.id: effect(change) for change in changes}
    counts = Counter(effects.values())
    parts = [f"{counts[kind]:,} {kind}" for kind in ("added", "removed", "moved") if counts[kind]]
    if not parts:
        return Outcome("No proposal changed.")
    changed = [key for key, kind in effects.items() if kind in ("added", "moved")]
    return Outcome(f"Proposals: {', '.join(parts)}.", step, window, changed)
