"""Choose the method that checks FORM."""

from dataclasses import replace

from betaform.progress import Progress
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate
from betaform.reliability.integration import cells, convolution
from betaform.reliability.limit_state import LimitState
from betaform.reliability.sampling import Plan, Reuse, importance_sampling
from betaform.reliability.sampling.proposal import MANY_VARIABLES

# Beyond this a probability is too small for a float, and only a proved limit is reported.
LARGEST_BETA = 35.0


def prove_from_bounds(state: LimitState) -> Estimate | None:
    """Return what the variables' bounds prove about a problem without a design point, or None."""
    return cells.prove_certain(state) or cells.prove_beta_limit(state)


def exact_if_quick(state: LimitState, form: Form) -> Estimate | None:
    """Return the exact β where it is quick enough to follow typing, and otherwise None."""
    if form.beta is not None and convolution.applies_to(state):
        return convolution.convolve(state, form.beta)
    return None


def verify(
    state: LimitState, form: Form, plan: Plan, progress: Progress, reuse: Reuse | None = None
) -> Estimate | None:
    """Find β by a proof, by integration or by sampling. Returns None if none can say anything."""
    if form.beta is None and (certain := cells.prove_certain(state)):
        return certain
    used = set(state.function.value.input_names).intersection(state.space.names)
    if state.size >= MANY_VARIABLES and 0 < len(used) < state.size:
        return _verify_in_own_variables(state, form, plan, progress, reuse)
    estimate, state = exact_if_quick(state, form), state.reduced()
    if not estimate and state.size <= 2:
        estimate = cells.integrate(state.for_sampling(), progress)
    sample = reuse.sample if reuse else importance_sampling
    estimate = estimate or sample(state, form, plan, progress)
    if estimate and estimate.beta is not None and abs(estimate.beta) <= LARGEST_BETA:
        return estimate
    return cells.prove_beta_limit(state)


def _verify_in_own_variables(
    state: LimitState, form: Form, plan: Plan, progress: Progress, reuse: Reuse | None
) -> Estimate | None:
    """Verify in only the variables that g uses, as one mode of a large system has just a few."""
    smaller, into = state.without_unused()
    points = tuple(replace(p, u=into @ p.u, alpha=into @ p.alpha) for p in form.points)
    estimate = verify(smaller, replace(form, points=points), plan, progress, reuse)
    if estimate and estimate.witnesses is not None:
        return replace(estimate, witnesses=estimate.witnesses @ into)
    return estimate
