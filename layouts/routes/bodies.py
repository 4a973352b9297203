"""What a request carries, checked against a model."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from flask import request
from pydantic import BaseModel, ValidationError

from extract_engine.errors import InputError

Asked = TypeVar("Asked", bound=BaseModel)


def parsed(model: type[Asked]) -> Asked:
    """From its JSON."""
    with _checking():
        return model.model_validate_json(request.get_data())


def queried(model: type[Asked]) -> Asked:
    """From its address."""
    with _checking():
        return model.model_validate(request.args.to_dict())


@contextmanager
def _checking() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(f"The request is malformed: {error.errors()[0]['msg']}.") from None
