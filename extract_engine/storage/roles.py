"""What kind of thing a label names, and what may be said about its instances."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field


class Role(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    kind: Literal["interval", "point", "state"] = "interval"
    parent: int | None = None  # the label whose instances this one's lie within
    searched: bool = True  # or else it is only drawn
    fields: dict[str, list[str]] = {}  # the values that each attribute can have
    # These two are the same for all of a study's states.
    epoch: Annotated[float, Field(gt=0)] | None = None  # seconds, or samples if there is no rate
    gaps: bool = True  # whether some time may be in no state


INTERVAL = Role()
Roles = Mapping[int, Role]  # by label. One that is left out is an `INTERVAL`
STATES = -1


def room_of(label: int, roles: Roles) -> int:
    """Instances with the same room may not overlap: those of one label, and those of all states."""
    return STATES if roles.get(label, INTERVAL).kind == "state" else label


def parts_of(label: int, roles: Roles) -> list[int]:
    return [part for part, role in roles.items() if role.parent == label]


def with_families(labels: Iterable[int], roles: Roles) -> list[int]:
    """A label is searched and taught together with its parent and parts, or with all states."""

    def head(label: int) -> int:
        return room_of(roles.get(label, INTERVAL).parent or label, roles)

    heads = set(map(head, labels))
    return [label for label in roles if head(label) in heads]
