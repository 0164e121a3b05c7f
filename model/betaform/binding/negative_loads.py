"""Refuse a negative load whose distribution would understate how large it can get."""

from collections.abc import Mapping

import numpy as np

from betaform.binding.formulas import plain_formulas
from betaform.binding.scope import Scope
from betaform.distributions.base import Distribution
from betaform.errors import Problems, refusal
from betaform.numerics import Array, floats, quiet, some
from betaform.project.types import Check

_TAIL = 3.0  # the u at which the two tails are compared
_SIZES = (1.0, 3.0, 10.0)  # a load may relieve at first, and then reverse the load effect
_HINT = "Give its size, and put the minus sign in the formula."


@quiet
def require_sizes(
    check: Check,
    scope: Scope,
    varying: Mapping[str, Distribution],
    parameters: Mapping[str, Array],
    tied: tuple[tuple[str, ...], ...],
) -> None:
    """Refuse a load such as a Gumbel suction of −1.3, whose long tail points towards zero.

    One that only relieves may stay.
    """
    loads = [v.name for v in check.variables if v.action and v.name in varying]
    medians = {name: varying[name].from_u(floats(0.0)) for name in loads}
    problems = Problems()
    for name in (name for name in loads if some(medians[name] < 0)):
        matters = (medians[name] < 0) & can_harm(name, scope, varying, parameters)
        partners = (other for names in tied if name in names for other in names)
        given = check.variables_by_name()[name].entries()
        field = next((key for key in ("mean", "characteristic") if key in given), None)
        with problems.at(variable=name, field=field):
            if some(matters & leans_to_zero(varying[name])):
                raise refusal(
                    "This load is negative, so the long tail of its distribution points towards "
                    "zero, and β would be too high.",
                    _HINT,
                )
            if any(some(matters & (medians[other] > 0)) for other in partners):
                raise refusal(
                    "This load is negative, so it would be mildest when the rest of its group is "
                    "greatest.",
                    _HINT,
                )
    problems.raise_any()


@quiet
def leans_to_zero(distribution: Distribution) -> Array:
    """Tell for each row whether the distribution is negative, with its long tail upwards."""
    low, median, high = (distribution.from_u(floats(u)) for u in (-_TAIL, 0.0, _TAIL))
    return np.asarray((median < 0) & (high - median > 1.001 * (median - low)))


def can_harm(
    name: str, scope: Scope, varying: Mapping[str, Distribution], parameters: Mapping[str, Array]
) -> Array:
    """Tell for each row whether some mode is nearer to failure with the load than without."""
    inputs = {**parameters, **{key: own.from_u(floats(0.0)) for key, own in varying.items()}}
    harms = np.asarray(False)
    for margin in plain_formulas(scope).differences:
        without, *loaded = (
            margin.value({**inputs, name: size * inputs[name]})[0] for size in (0.0, *_SIZES)
        )
        for own in loaded:
            harms = harms | ~(own >= without)
    return harms
