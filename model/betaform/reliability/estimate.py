"""Define what a verifying method reports."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from betaform.numerics import Array, floats

Method: TypeAlias = Literal["bounds", "integration", "importance-sampling", "monte-carlo"]

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Checkpoint:
    """A checkpoint holds the estimate of β and its 95% interval after so many samples."""

    samples: int
    beta: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimate is the β that a verifying method found, with its interval and any doubts."""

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
    # The probability that the samples were shown to miss, over the estimate; 0 if it is below 1%.
    uncovered: float = 0.0
    # The |β| of the design points that the sampler found by itself, nearest first.
    design_point_distances: Array = field(default_factory=lambda: floats([]), repr=False)
    # Points across the limit state, from which FORM may find design points that it missed.
    witnesses: Array | None = field(default=None, repr=False)
