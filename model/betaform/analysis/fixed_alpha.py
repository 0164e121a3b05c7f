"""Compute design values from the fixed sensitivity factors of EN 1990, Annex C."""

import math

from betaform.analysis.results import CheckResult
from betaform.numerics import floats

_RESISTANCE, _LEADING, _ACCOMPANYING_SHARE = 0.8, 0.7, 0.4
_VALID_RATIOS = (0.16, 7.6)  # of σ_E/σ_R


def fixed_alphas(result: CheckResult) -> dict[str, tuple[float, float]]:
    """Return each variable's fixed α, and its design value at the target β.

    The load with the largest true α leads. σ_E/σ_R is taken at the design point.
    """
    model = result.model
    alphas = {n: v.alpha for n, v in result.variables.items() if v.alpha and v.role}
    loads = [name for name in alphas if result.variables[name].role == "load"]
    of_loads = math.hypot(*(alphas[name] for name in loads))
    of_resistance = math.hypot(*(alpha for name, alpha in alphas.items() if name not in loads))
    resistance, leading = _RESISTANCE, _LEADING
    if of_loads <= _VALID_RATIOS[0] * of_resistance:
        resistance, leading = 1.0, _ACCOMPANYING_SHARE
    elif of_loads >= _VALID_RATIOS[1] * of_resistance:
        resistance, leading = _ACCOMPANYING_SHARE, 1.0
    leader = max(loads, key=lambda name: abs(alphas[name]), default=None)
    found = {}
    for name in alphas:
        share = 1 if name == leader else _ACCOMPANYING_SHARE
        # The role gives the size, but the side is the one on which the variable does harm.
        alpha = math.copysign(leading * share if name in loads else resistance, alphas[name])
        value = model.variables[name].distribution.from_u(floats(-alpha * result.target_beta))
        found[name] = alpha, float(value)
    return found
