"""Integrate out an inequality's own variable, such as the least crack an inspection finds.

Few samples meet twenty such inequalities at once. So that variable is integrated out, which leaves
a smooth likelihood of the others: the probability of detection, or of missing.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.distributions.base import Distribution
from betaform.formula.function import Function
from betaform.numerics import Array, floats


@dataclass(frozen=True, eq=False)
class Detection:
    """A detection was seen to be true, and is so on one side of a value of its own variable."""

    truth: Function
    margin: Function  # of that variable alone, in which it is linear
    column: int  # of that variable in u
    marginal: Distribution

    def log_probability(self, inputs: Mapping[str, Array]) -> Array:
        """Return the log of the probability that it is true, given the other variables."""
        return floats(special.log_ndtr(-self._edge(inputs)[1]))

    def own_u(self, inputs: Mapping[str, Array], idle: Array) -> Array:
        """Return the u of its own variable that has the fractile of `idle` among those that fit."""
        side, edge = self._edge(inputs)
        logs = special.log_ndtr(-edge) + special.log_ndtr(-side * idle)
        return np.where(np.isfinite(logs), -side * special.ndtri_exp(logs), idle)

    def _edge(self, inputs: Mapping[str, Array]) -> tuple[Array, Array]:
        """Return the sign and the edge for which the inequality is true where sign·u > edge."""
        margin, slope = self.margin.with_gradient(inputs)
        side = np.where(slope < 0, -1.0, 1.0)
        threshold = inputs[self.margin.variables[0]] - side * margin / abs(slope)
        known = np.isfinite(threshold)
        edge = side * self.marginal.to_u(np.where(known, threshold, 0.0))
        if known.all():
            return side, edge
        is_true = self.truth.value(inputs)[0] > 0  # whatever its own variable is
        return side, np.where(known, edge, np.where(is_true, -np.inf, np.inf))
