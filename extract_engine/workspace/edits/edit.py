"""An edit as a page sends it: what the annotator meant, with what the page showed at the time."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from ...errors import InputError
from ...storage.catalog import LONGEST_NAME
from ...storage.regions import Change
from .choices import Choice

ShortText = Annotated[str, Field(min_length=1, max_length=80)]
Whole = Annotated[int, Field(ge=0, lt=2**62)]


class Edit(BaseModel):
    """One gesture. A page sends it until it is answered, so `id` may arrive twice."""

    id: ShortText
    window: ShortText = "page"  # whose history it joins
    author: Annotated[str, Field(max_length=LONGEST_NAME)] = ""
    seen: Whole = 0  # the last revision that the page had
    action: Literal["change", "undo", "redo"] = "change"
    name: ShortText = "edit"
    changes: list[Change] = []  # each `before` is the region as the page showed it
    each: bool = False  # every change is a decision of its own, which a clash of another spares
    unseen: tuple[Whole, Whole] | None = None  # a stretch that no longer counts as reviewed
    choice: Choice | None = None
    back_to: ShortText | None = None  # an undo goes on until that edit is taken back


def parse_edit(text: bytes) -> Edit:
    try:
        return Edit.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"The edit is malformed at '{place}': {first['msg']}.") from None
