"""The annotator's choices about channels, for one recording or for its study.

What changes a search is written to each recording at once. What changes only the lanes is kept
with the study and read from there, so that moving a lane costs one write in a study of any size.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from sqlite3 import Connection

from ..core.recording import Recording
from ..core.steps import Steps
from ..errors import InputError
from ..filtering.applying import channel_names, steps_for
from ..filtering.checking import suited
from ..storage import catalog, studies
from ..storage.catalog import Entry
from ..storage.database import Workspace
from ..storage.files import load_recording
from ..storage.settings import ChannelSettings, Settings, StudySettings


def lanes_of(db: Connection, entry: Entry, recording: Recording) -> list[ChannelSettings]:
    """The recording's channels, drawn as its study has them."""
    settings, study = entry.settings, studies.read_settings(db, entry.study)
    if settings.own_channels or not study.channels:
        return settings.channels
    searched = settings.searched_channels()
    return [
        own.model_copy(update={"searched": own.index in searched})
        for own in _matched(study, channel_names(recording, settings.steps))
    ]


def checked_steps(steps: Steps, recording: Recording) -> Steps:
    if steps and recording._origin.is_waveform:
        raise InputError("A sound is not filtered. Give its label a band of frequencies instead.")
    if (kept := suited(steps, recording)) != (steps or Steps()):
        raise InputError("Only this recording's channels of numbers can be filtered or combined.")
    return kept


def follow_study(db: Connection, entry: Entry, recording: Recording) -> None:
    """Gives the entry's settings the study's choices, as far as the recording can take them."""
    study, settings = studies.read_settings(db, entry.study), entry.settings
    settings.steps, settings.own_channels = Steps(), False
    with suppress(InputError):
        settings.steps = checked_steps(suited(study.steps, recording), recording)
    settings.channels = _matched(study, channel_names(recording, settings.steps))


def arrange(
    workspace: Workspace,
    db: Connection,
    entry: Entry,
    channels: list[ChannelSettings],
    steps: Steps,
    *,
    everywhere: bool,
) -> list[Entry]:
    """Returns the recordings in which something else is searched from now on."""
    recording = load_recording(workspace, entry)
    steps = checked_steps(steps, recording)
    names = channel_names(recording, steps)
    with catalog.changing_settings(db, entry.id) as settings:
        settings.arrange(channels, len(names))
        settings.steps, settings.own_channels = steps, not everywhere
    changed = [entry] * (_searched(settings, recording) != _searched(entry.settings, recording))
    if not everywhere:
        return changed
    with studies.changing_settings(db, entry.study) as study:
        _remember(study, channels, names)
        study.steps = _joined(steps, study.steps, recording)
    catalog.next_revision(db, entry.id)
    for other in catalog.read_entries(db, entry.study):
        if other.id != entry.id and not other.settings.own_channels:
            with suppress(InputError):  # its files are lost, which its own page tells
                changed += [other] * _bring_into_line(db, other, load_recording(workspace, other))
    return changed


def move_lanes(db: Connection, entry: Entry, recording: Recording, order: Sequence[int]) -> None:
    """`order` holds every channel's index."""
    names = channel_names(recording, entry.settings.steps)
    by_index = {own.index: own for own in lanes_of(db, entry, recording)}
    with catalog.changing_settings(db, entry.id) as settings:
        settings.arrange([by_index[index] for index in order if index in by_index], len(names))
    if not settings.own_channels:
        with studies.changing_settings(db, entry.study) as study:
            _remember(study, settings.channels, names)
    catalog.next_revision(db, entry.id)


def scale_lanes(db: Connection, entry: Entry, scales: Mapping[str, float | None]) -> None:
    """None lets a channel's lane fit what is in view again."""
    with studies.changing_settings(db, entry.study) as study:
        study.scales = {name: own for name, own in {**study.scales, **scales}.items() if own}
    catalog.next_revision(db, entry.id)


def _remember(study: StudySettings, channels: list[ChannelSettings], names: list[str]) -> None:
    """Choices about channels that only other recordings have stay as they are."""
    chosen = {names[own.index]: own for own in channels}
    study.channels = chosen | {
        name: own for name, own in study.channels.items() if name not in chosen
    }


def _joined(steps: Steps, earlier: Steps, recording: Recording) -> Steps:
    """With the study's earlier steps for channels that this recording lacks."""
    if steps and steps.unit != earlier.unit:
        return steps
    here = set(channel_names(recording, steps))
    for own in earlier.derived:
        if here.issuperset(own.sources):
            here.add(own.name)
    return Steps(
        (*steps.filters, *(own for own in earlier.filters if own.channel not in here)),
        (*steps.derived, *(own for own in earlier.derived if own.name not in here)),
        earlier.unit,
    )


def _bring_into_line(db: Connection, entry: Entry, recording: Recording) -> bool:
    before, stored = _searched(entry.settings, recording), entry.settings.model_dump_json()
    follow_study(db, entry, recording)
    if (settings := entry.settings.model_dump_json()) != stored:
        catalog.update_entry(db, entry.id, settings=settings)
    return _searched(entry.settings, recording) != before


def _matched(study: StudySettings, names: Sequence[str]) -> list[ChannelSettings]:
    """In the study's order. A recording is never left with nothing to show or to search."""
    places = {name: place for place, name in enumerate(study.channels)}
    channels = [
        study.channels.get(name, ChannelSettings(index=0)).model_copy(update={"index": index})
        for index, name in sorted(enumerate(names), key=lambda own: places.get(own[1], len(places)))
    ]
    for switch in ("shown", "searched"):
        if not any(getattr(own, switch) for own in channels):
            channels = [own.model_copy(update={switch: True}) for own in channels]
    return channels


def _searched(settings: Settings, recording: Recording) -> tuple[list[str], Steps]:
    names = channel_names(recording, settings.steps)
    searched = [names[index] for index in settings.searched_channels()]
    return searched, steps_for(settings.steps, searched)
