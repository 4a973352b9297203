"""Which labels are parts, as a finished set of labels shows it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..core.labels import Label
from .roles import Roles, roles_of


def as_examples(labels: Iterable[Label]) -> list[Label]:
    return [replace(own, status="accepted") if own.is_instance else own for own in labels]


def top_parents(study: Mapping[str, Iterable[Label]]) -> dict[str, str]:
    """For each part, the outermost label that holds it.

    Proposals show that too, but one that overhangs does not undo what the examples show.
    """
    with_proposals = roles_of({name: as_examples(own) for name, own in study.items()})
    roles = Roles(parents={**with_proposals.parents, **roles_of(study).parents})
    return {name: roles.lineage(name)[-1] for name in roles.parents}
