"""Integrate the exact Pf of R against S, quickly enough to follow typing."""

import numpy as np

from betaform.numerics import floats, quiet
from betaform.quadrature import beta_below
from betaform.reliability.estimate import Estimate
from betaform.reliability.limit_state import LimitState

_STEPS = 400
_ALLOWED_ERROR = 2e-4


def applies_to(state: LimitState) -> bool:
    """Return whether g is linear in two independent variables."""
    return state.size == 2 and state.space.root is None and state.function.is_linear


@quiet
def convolve(state: LimitState, rough_beta: float) -> Estimate | None:
    """Integrate Pf of g = c + a·X + b·Y. Returns None if β cannot be had to 0.001."""
    first, second = state.for_sampling().space.marginals
    zeros = dict.fromkeys(state.space.names, floats(0.0))
    c, a, b = map(float, state.function.with_gradient({**state.parameters, **zeros}))
    if not (a and b and np.isfinite(c + a + b)) or abs(rough_beta) > 33:
        return None
    # p and q are the two coordinates, each signed so that g grows with it.
    sign_p, sign_q = np.sign(a), np.sign(b)
    found = beta_below(
        lambda p: sign_q * second.to_u(-(c + a * first.from_u(sign_p * p)) / b),
        lambda q: sign_p * first.to_u(-(c + b * second.from_u(sign_q * q)) / a),
        floats(rough_beta),
        _STEPS,
    )
    beta, error = map(float, found)
    if not (error < _ALLOWED_ERROR and abs(beta) < abs(rough_beta) + 1.5):
        return None
    return Estimate("integration", beta, beta - error, beta + error)
