"""Find how FORM's β responds to each variable's mean and spread.

The limit state does not move in physical space when a distribution changes, so to first order
β changes only as the design point's distance in u-space does.
"""

import numpy as np

from betaform.analysis.results import Sensitivity
from betaform.binding.model import Model
from betaform.binding.space import joint_space
from betaform.distributions.base import Fixed
from betaform.distributions.specification import Specified, with_moments
from betaform.errors import InputError
from betaform.numerics import floats, quiet
from betaform.progress import Progress
from betaform.reliability.design_points import Form

_STEP = 1e-5
_CHANGE = 0.1


def sensitivities(model: Model, form: Form, progress: Progress) -> dict[str, Sensitivity]:
    """Differentiate β by each variable's mean and spread, as they are given in the check."""
    found = {}
    for name in model.state.space.names if form.points else ():
        progress(1.0)
        variable = model.variables[name]
        mean, std = float(variable.single.mean), float(variable.single.std)
        try:
            step = _STEP * (min(std, abs(mean)) if variable.family.one_sided else std)
            by_mean = _slope(model, form, name, variable, step, 0.0)
            by_std = _slope(model, form, name, variable, 0.0, _STEP * std)
        except InputError:  # such as a distribution without moments
            continue
        if "cov" in variable.values:
            by_mean += by_std * float(variable.values["cov"] * np.sign(mean))
        if np.isfinite(by_mean + by_std):
            found[name] = Sensitivity(
                mean=by_mean,
                std=by_std,
                cov=by_std * abs(mean) if mean else None,
                larger_mean=by_mean * mean * _CHANGE if mean else None,
                smaller_spread=-by_std * std * _CHANGE,
            )
    return found


@quiet
def _slope(
    model: Model, form: Form, name: str, variable: Specified, mean_step: float, std_step: float
) -> float:
    """Differentiate β by a central difference, weighting the design points by probability."""
    space = model.state.space
    index = space.names.index(name)
    points = form.that_matter
    u = floats([point.u for point in points])
    z = space.correlate(u)
    x, rate = variable.distribution.with_slope(z[:, index])
    moved = []
    for sign in (1, -1):
        mean, std = variable.single.mean + sign * mean_step, variable.single.std + sign * std_step
        changed = with_moments(variable, floats(mean), floats(std))
        shifted = z.copy()
        shifted[:, index] -= (changed.from_u(z[:, index]) - x) / rate
        own = space
        if any(name in pair[:2] for pair in model.correlations):  # their normal ones change too
            marginals = {n: v.distribution for n, v in model.variables.items()} | {name: changed}
            varying = {n: each for n, each in marginals.items() if not isinstance(each, Fixed)}
            own = joint_space(varying, space.names, model.correlations, model.tied)
        moved.append(own.decorrelate(shifted))
    changes = -np.vecdot(floats([point.alpha for point in points]), moved[0] - moved[1])
    shares = form.shares[: len(points)]
    return float(shares @ changes / shares.sum() / (2 * (mean_step + std_step)))
