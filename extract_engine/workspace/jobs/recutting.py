"""Moving a label's accepted regions to the edges that its seed implies."""

from collections.abc import Sequence

from ...core.arrays import Interval
from ...core.hints import Hints
from ...core.progress import Progress, stage
from ...errors import InputError
from ...evaluation.metrics import pair_up
from ...storage import catalog, history
from ...storage.database import Workspace
from ...storage.labels import roles_in
from ...storage.regions import StoredRegion, bounds, differences, read_regions
from ..edits.overlaps import make_room
from .finders import finder_for
from .outcomes import Outcome

STEP_NAME = "re-cut to the seed"
LEAST_IOU = 0.1  # a match that only grazes a region is its neighbour's


def recut(
    workspace: Workspace, recording_id: str, label: int, window: str, progress: Progress
) -> Outcome:
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        regions = read_regions(db, recording_id).values()
    if not (pins := bounds(r for r in regions if r.label == label and r.pinned)):
        raise InputError("Pin the region whose edges are right first.")
    band = entry.settings.of(label).band
    hints = Hints(entry.samples, examples=(pins[0],), seed=pins[0], band=band)
    finder = finder_for(workspace, entry)
    found = finder.propose(hints, entry.settings.method, stage(progress, 0, 0.98))
    matches = {(int(r.start), int(r.end)) for r in (*found.regions, *found.near_misses)}
    with workspace.writing() as db:
        progress(1.0)
        if catalog.find_entry(db, recording_id).signal != entry.signal:
            raise InputError("The file was read again meanwhile, so nothing was re-cut.")
        old = read_regions(db, recording_id)
        accepted = [r for r in old.values() if r.label == label and r.is_accepted]
        matched = move_to_matches(accepted, sorted(matches - {pins[0]}))
        changes = differences(old, make_room((old | matched).values(), roles_in(db, recording_id)))
        history.take_step(db, recording_id, window, history.Step(STEP_NAME, changes))
    moved = [key for key, region in matched.items() if region != old[key]]
    text = f"Re-cut to the seed: {len(moved):,} moved"
    if fitting := len(matched) - len(moved):
        text += f", {fitting:,} already fitted"
    if unmatched := sum(not region.pinned for region in accepted) - len(matched):
        text += f", {unmatched:,} had no match and stayed"
    return Outcome(f"{text}.", STEP_NAME if moved else None, window, moved)


def move_to_matches(
    accepted: Sequence[StoredRegion], matches: Sequence[Interval]
) -> dict[str, StoredRegion]:
    """By id, the regions that have a match, moved to it. They stop at those that stay."""
    movable = [region for region in accepted if not region.pinned]
    targets = {
        movable[row].id: matches[column]
        for row, column in pair_up(bounds(movable), matches, LEAST_IOU)
    }
    while True:
        # As proposals they give way. One that finds no room stays, and others must then avoid it.
        trial = make_room(
            region._replace(start=target[0], end=target[1], verdict="proposed")
            if (target := targets.get(region.id))
            else region
            for region in accepted
        )
        moved = {r.id: r._replace(verdict="accepted") for r in trial if r.id in targets}
        if len(moved) == len(targets):
            return moved
        targets = {key: targets[key] for key in moved}
