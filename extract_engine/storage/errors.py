"""Why the workspace refuses a request. Each message can be shown to the annotator as it is."""

from ..errors import InputError


class ConflictError(InputError):
    """The request was made without seeing a later change, or breaks a rule of the labels."""


class NotFoundError(InputError):
    """There is no such recording or label."""


class StorageError(InputError):
    """The disk did not take a write. Nothing of it was kept, so it can be tried again."""

    def __init__(self, cause: Exception) -> None:
        reason = getattr(cause, "strerror", None) or str(cause)
        super().__init__(
            f"The workspace could not be written to ({reason}). Free some disk space, or check "
            "the folder's permissions. What was saved before is intact."
        )
