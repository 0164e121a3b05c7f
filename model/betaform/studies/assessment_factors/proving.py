"""Test the factors on a member that just meets the code, since fixed α are a rule of thumb."""

import math
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.assessment import assess_quickly, verified
from betaform.analysis.results import CheckResult, distance_to_target
from betaform.binding.model import bind
from betaform.errors import InputError, refusal
from betaform.formula.tokens import without_equals_sign
from betaform.keeping import kept
from betaform.numerics import Array
from betaform.progress import Progress, part_of
from betaform.project.notes import without_notes
from betaform.project.types import Check, Constant
from betaform.reliability.sampling import Reuse
from betaform.studies.assessment_factors.factors import Factor, factors_at, utilisations
from betaform.studies.assessment_factors.inputs import Request
from betaform.studies.common.one_check import spare_name
from betaform.studies.common.solving import solved_for_target

_MOST_RAISE = 5.0  # of the β at which the design values are taken
_STEP = 0.01


@dataclass(frozen=True, eq=False)
class Tried:
    """This holds a set of factors, and what it does to each ultimate limit state."""

    beta: float  # at which the design values are taken
    factors: list[Factor]
    utilisations: Array
    # Of each mode that is loaded, with its resistance scaled until it just meets the code.
    at_limit: dict[int, CheckResult]

    def reached(self, target: float) -> float:
        """Return the least β at the limit. It is NaN if one is not known."""
        misses = [distance_to_target(result) for result in self.at_limit.values()]
        return target + float(np.min(misses, initial=math.inf))


def tried(request: Request, beta: float, progress: Progress) -> Tried:
    """Find the factors for design values at this β, with the verified β that they lead to."""
    factors = factors_at(request, beta)
    used, results = utilisations(request, factors), {}
    if not np.isfinite(used).all():
        raise refusal("With these factors a design resistance is not positive.", field="check")
    for row, (number, scale) in enumerate(zip(request.modes, used.tolist(), strict=True)):
        if scale > 0:
            own = part_of(progress, row / len(used), (row + 1) / len(used))
            results[row] = _at_limit(request, number, scale, own)
    return Tried(beta, factors, used, results)


def _at_limit(request: Request, number: int, scale: float, progress: Progress) -> CheckResult:
    """Verify a mode with its resistance scaled to the code's limit.

    Like the code check, it ignores the observations but keeps the ageing.
    """
    sheet, mode = request.sheet, request.sheet.modes[number]
    name = spare_name(sheet, "scale")
    scaled = replace(
        sheet,
        modes=(replace(mode, resistance=f"{name}*({without_equals_sign(mode.resistance or '')})"),),
        constants=(*sheet.constants, Constant(name=name, value=scale, kind="coefficient")),
        solve_for=name,
        observations=(),
        conditions=(),
        method="auto",
    )
    return _verified(without_notes(scaled), progress)


@kept(16)
def _verified(check: Check, progress: Progress) -> CheckResult:
    """Verify a check, sharing samples with those that differ from it only in their scale."""
    model = bind(check)
    plan = replace(model.settings.plan, target=None)
    return verified(assess_quickly(model, progress), progress, plan, Reuse())


@kept(16)
def _needed_scale(check: Check, progress: Progress) -> float | None:
    return solved_for_target(_verified(check, progress), progress).safe_value


def raised(request: Request, short: Tried, progress: Progress) -> Tried | None:
    """Find the factors for the least β that makes every mode reach the target, if there is one."""
    needed = np.full(len(request.modes), -math.inf)
    for row, result in short.at_limit.items():
        if not distance_to_target(result) >= 0:
            if (scale := _needed_scale(result.model.check, part_of(progress, 0.0, 0.7))) is None:
                return None
            needed[row] = scale

    def is_enough(beta: float) -> bool:
        progress(0.7)
        try:
            return bool(np.all(utilisations(request, factors_at(request, beta)) >= needed))
        except InputError:  # a strength has no design value so far out, so look lower
            return True

    low, high = short.beta, short.beta + _MOST_RAISE
    while high - low > _STEP:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    try:
        found = tried(request, high, part_of(progress, 0.7, 1.0))
    except InputError:
        return None
    return found if np.all(found.utilisations >= needed) else None
