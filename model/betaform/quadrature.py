"""Integrate the probability on one side of a falling curve in a plane of standard normals."""

from collections.abc import Callable

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, log_phi, quiet

_FAR = 45.0


@quiet
def beta_below(
    q_of_p: Callable[[Array], Array], p_of_q: Callable[[Array], Array], rough: Array, steps: int
) -> tuple[Array, Array]:
    """Return β of the region below the curve and its error, for each element of a rough β.

    The curve's points are taken at even steps of both coordinates, so that neither a narrow nor
    a bounded variable is sampled too coarsely. The functions get the steps along a first axis.
    """
    reach = np.minimum(np.hypot(rough, 6.5), 37.5)
    grid = np.linspace(-1, 1, 4 * steps + 1).reshape(-1, *[1] * np.ndim(rough)) * reach
    side = np.where(rough < 0, -1.0, 1.0)  # the rarer side is the one to integrate
    p = np.clip(np.concatenate([grid, p_of_q(grid)]), -_FAR, _FAR)
    q = np.clip(np.concatenate([q_of_p(grid), grid]), -_FAR, _FAR)
    logs = log_phi(p) + special.log_ndtr(side * q)
    every_other = np.arange(len(p)) % len(grid) % 2 == 0
    fine = _log_integral(p, p - q, logs)
    coarse = _log_integral(p[every_other], (p - q)[every_other], logs[every_other])
    # Richardson: the error falls with the square of the step.
    plain, beta = (
        -side * special.ndtri_exp(np.minimum(log_p, 0.0))
        for log_p in (fine, fine + (fine - coarse) / 3)
    )
    return floats(beta), floats(abs(beta - plain))


def _log_integral(p: Array, along: Array, logs: Array) -> Array:
    """Return ln ∫ exp(logs) dp, taking `logs` as straight between points, as it is in a tail."""
    order = np.argsort(along, axis=0, kind="stable")
    columns = order[0].size  # flat indices are several times as quick as `take_along_axis`
    order = order * columns + np.arange(columns).reshape(order.shape[1:])
    p, logs = p.take(order), logs.take(order)
    top = logs.max(axis=0)
    higher = np.exp(np.maximum(logs[1:], logs[:-1]) - top)
    fall = np.maximum(abs(np.diff(logs, axis=0)), 1e-12)
    strips = np.maximum(np.diff(p, axis=0), 0.0) * higher * -np.expm1(-fall) / fall
    return floats(top + np.log(strips.sum(axis=0)))
