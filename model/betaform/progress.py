"""Let a caller watch long work, and stop it."""

from collections.abc import Callable
from typing import TypeAlias

# Called often with the share of the work that is done. It stops the work by raising.
Progress: TypeAlias = Callable[[float], None]

# Told to a Progress before work that takes long, so that it can move to another thread at once.
LONG_WORK = -1.0


def unwatched(_: float) -> None:
    """Ignore progress, for a caller that neither shows it nor cancels."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Return a Progress for one step, whose 0 to 1 is `start` to `end` of the whole work."""
    return lambda share: progress(share if share == LONG_WORK else start + (end - start) * share)
