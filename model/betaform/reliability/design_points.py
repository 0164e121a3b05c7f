"""Define what FORM finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from betaform.formula.pieces import Pole
from betaform.numerics import Array, floats

Kind: TypeAlias = Literal["smooth", "corner", "step", "undefined"]
Bending: TypeAlias = tuple[Array, Array]

_SIGNIFICANT = 0.01  # of the nearest design point's probability


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A design point lies on the limit state, nearer to the origin than its neighbours do.

    `u`, `alpha` and `curvatures` are (variables), and `axes` is (variables, variables).
    """

    beta: float  # negative where the origin fails
    u: Array
    alpha: Array  # u = −α·β
    kind: Kind
    # The curvatures and their axes, or a way to work them out when they are first asked for.
    bending: Bending | Callable[[], Bending] = field(repr=False)

    @property
    def curvatures(self) -> Array:
        """Return the principal curvatures, positive for a bend away from the origin."""
        return self._bending[0]

    @property
    def axes(self) -> Array:
        """Return the curvatures' directions as columns, including the normal, with zero."""
        return self._bending[1]

    @cached_property
    def _bending(self) -> Bending:
        return self.bending() if callable(self.bending) else self.bending


@dataclass(frozen=True, eq=False)
class Form:
    """These are one problem's design points, nearest first. Without any, FORM is unresolved."""

    points: tuple[DesignPoint, ...] = ()
    origin_fails: bool = False
    undefined_pf: float = 0.0  # first-order probability of the formula being undefined
    past_pole_pf: float = 0.0  # and of being past a pole, beyond which failure looks safe again
    pole: Pole = "divisor"  # the kind of that pole, where past_pole_pf is not zero
    followed: bool = False  # from the points before an edit; the whole search is still to be made

    @property
    def beta(self) -> float | None:
        """Return the β of the nearest design point, or None if there is none."""
        return self.points[0].beta if self.points else None

    @property
    def shares(self) -> Array:
        """Return each point's first-order probability over the nearest one's, as (points)."""
        logs = floats(special.log_ndtr([-abs(point.beta) for point in self.points]))
        return floats(np.exp(logs - logs[:1]))

    @property
    def that_matter(self) -> tuple[DesignPoint, ...]:
        """Return the design points that have at least 1% of the nearest one's probability."""
        return self.points[: int(np.sum(self.shares >= _SIGNIFICANT))]
