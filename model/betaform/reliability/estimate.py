"""What a verifying method reports, and how its caller watches or stops it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from betaform.numerics import Array

Method: TypeAlias = Literal["bounds", "integration", "importance-sampling", "monte-carlo"]

# Called often with the share of the work that is done. It stops the work by raising.
Progress: TypeAlias = Callable[[float], None]

# Told to a Progress before work that takes long, so that it can move to another thread at once.
LONG_WORK = -1.0

Z_95 = 1.959963984540054


def unwatched(_: float) -> None:
    """The Progress of a caller that does not care."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(share if share == LONG_WORK else start + (end - start) * share)


@dataclass(frozen=True)
class Checkpoint:
    samples: int
    beta: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Estimate:
    method: Method
    # Infinite where Pf is exactly 0 or 1; None where only the interval is known.
    beta: float | None
    # The 95% interval of a sampled β, the error of an integral, or proved limits.
    low: float = -math.inf
    high: float = math.inf
    reached_precision: bool = True
    undefined_pf: float = 0.0
    samples: int = 0
    history: tuple[Checkpoint, ...] = ()
    second_opinions: dict[str, float] = field(default_factory=dict)
    disagrees: bool = False
    # Points across the limit state, from which FORM may find design points that it missed.
    witnesses: Array | None = field(default=None, repr=False)
