"""Compute first-order bounds for failure modes in series or in parallel."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, normal_mass
from betaform.reliability.design_points import DesignPoint


@cache
def _gauss_rule() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(160)
    return (nodes + 1) / 2, weights / 2


def joint_exceedance(a: Array, b: Array, correlation: Array) -> Array:
    """Return P(U > a and V > b) for correlated standard normals. The arrays broadcast.

    It grows from its value at ρ = −1 at the rate of the joint density (Plackett's identity), so it
    is a sum of positive terms.
    """
    nodes, weights = _gauss_rule()
    span = np.arcsin(np.clip(correlation, -1, 1)) + math.pi / 2
    angle = span[..., None] * nodes - math.pi / 2
    x, y = a[..., None], b[..., None]
    exponent = 0.5 * (y * y + ((x - y * np.sin(angle)) / np.maximum(np.cos(angle), 1e-150)) ** 2)
    return floats(
        np.maximum(normal_mass(a, -b), 0) + span * (np.exp(-exponent) @ weights) / math.tau
    )


def system_bounds(points: Sequence[DesignPoint], series: bool) -> tuple[float, float]:
    """Return the least and greatest Pf of a system whose modes are planes through these points.

    In series these are Ditlevsen's bounds. In parallel, no more than the rarest pair can fail.
    """
    ordered = sorted(points, key=lambda point: point.beta)
    betas = floats([point.beta for point in ordered])
    alphas = floats([point.alpha for point in ordered])
    correlation = alphas @ alphas.T
    single = floats(special.ndtr(-betas))
    pair = joint_exceedance(betas[:, None], betas[None, :], correlation)
    pair = np.minimum(pair, np.minimum.outer(single, single))
    if series:
        earlier = np.tril(pair, -1)
        least = np.maximum(single - earlier.sum(axis=1), 0).sum()
        return float(least), min(float((single - earlier.max(axis=1)).sum()), 1.0)
    most = float(pair.min())
    if len(points) == 2:
        return most, most
    independent = single.prod() if np.all(correlation >= 0) else 0.0  # Slepian's inequality
    return min(float(max(independent, 1 - (1 - single).sum())), most), most
