"""What a field of a project can hold."""

import uuid
from typing import TypeAlias

# A number; or text, which is a formula of constants or is not valid yet; or nothing.
Entry: TypeAlias = float | str | None
Entries: TypeAlias = tuple[float | str, ...]


def new_identity() -> str:
    """Tells which check or study an edited copy stems from. It is not saved."""
    return uuid.uuid4().hex
