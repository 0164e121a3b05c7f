"""The exact Pf of R against S, quick enough to follow typing."""

import numpy as np

from betaform.distributions.base import Distribution
from betaform.numerics import REACH, Array, floats, normal_mass, quiet, u_of
from betaform.reliability.estimate import Estimate
from betaform.reliability.limit_state import LimitState

_STEPS = 400
_ALLOWED_ERROR = 2e-4


def applies_to(state: LimitState) -> bool:
    return state.size == 2 and state.space.root is None and state.function.is_linear


@quiet
def convolve(state: LimitState, rough_beta: float) -> Estimate | None:
    """Pf of g = c + a·X + b·Y for independent X and Y; None if it is not had to 0.001 in β.

    The limit state is a monotone curve in u-space. Its points are taken at even steps of both
    coordinates, so that neither a narrow nor a bounded variable is sampled too coarsely.
    """
    first, second = state.space.marginals
    zeros = dict.fromkeys(state.space.names, floats(0.0))
    c, a, b = map(float, state.function.with_gradient({**state.parameters, **zeros}))
    if not (a and b and np.isfinite(c + a + b)) or abs(rough_beta) > 33:
        return None
    reach = min(np.hypot(rough_beta, 7.5), REACH)
    steps = _STEPS * (1 + int(reach * reach / 80))
    grid = np.linspace(-reach, reach, 2 * steps + 1)
    # p and q are the two coordinates, each signed so that g grows with it.
    sign_p, sign_q = np.sign(a), np.sign(b)
    q_on_grid = sign_q * second.to_u(_partner(first, sign_p * grid, c, a, b))
    p_on_grid = sign_p * first.to_u(_partner(second, sign_q * grid, c, b, a))
    fine, coarse = (
        _beta(
            np.concatenate([grid[::every], p_on_grid[::every]]),
            np.concatenate([q_on_grid[::every], grid[::every]]),
        )
        for every in (1, 2)
    )
    error = abs(fine - coarse) / 3
    if not (error < _ALLOWED_ERROR and abs(fine) < abs(rough_beta) + 2):
        return None
    beta = fine + (fine - coarse) / 3  # Richardson: the error falls with the step squared
    return Estimate("integration", beta, beta - error, beta + error)


def _partner(given: Distribution, u: Array, c: float, own: float, other: float) -> Array:
    return floats(-(c + own * given.from_u(u)) / other)


def _beta(p: Array, q: Array) -> float:
    """β of the region below a falling curve q(p)."""
    p, q = np.clip(p, -REACH, REACH), np.clip(q, -REACH, REACH)
    order = np.argsort(p - q)
    p, q = np.maximum.accumulate(p[order]), q[order]
    p, q = np.r_[-np.inf, p, np.inf], np.r_[q[0], q, q[-1]]
    strips, level = normal_mass(p[:-1], p[1:]), 0.5 * (q[:-1] + q[1:])
    below, above = (strips @ normal_mass(floats(-np.inf), sign * level) for sign in (1, -1))
    return float(u_of(floats(above), floats(below)))
