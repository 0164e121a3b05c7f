"""Solve a check that has observations or an age, by its updated β.

What was observed is a fact about the structure as it was. So the constant may stand in the future
alone, as a load to be allowed does, or in the observations alone, as a proof load to be planned
does. One that changes both would rewrite the past, and is not solved for.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from betaform.analysis.assessment import assess_quickly, verified, with_details
from betaform.analysis.conditions import conditions_hold
from betaform.analysis.results import CheckResult, Size, Solved, distance_to_target
from betaform.analysis.sizing.requirements import code_requirement
from betaform.analysis.updating import knowledge_of, rough_beta
from betaform.binding.model import Model, bind
from betaform.errors import InputError
from betaform.number_text import fixed, listed, round_toward, rounded
from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.updating.years import Years

_FACTORS = (1 / 64, 1 / 16, 1 / 4, 0.5, 0.7, 1.0, 1.4, 2.0, 4.0, 16.0, 64.0)  # on the present value
_CLEAR = 0.6  # a rough β this far from the target is on the right side of it
_TOLERANCE = 0.005  # on β
_MOST_STEPS = 14
_MOST_CROSSINGS = 3
_PROBES = 200


class _RewritesThePastError(Exception):
    """The constant changes both the limit state and an observation."""


class _Trials:
    """This tries a check at other values of `solve_for`, and remembers each result."""

    def __init__(self, model: Model, progress: Progress) -> None:
        self.model, self._progress = model, progress
        self.designs: dict[float, CheckResult] = {}
        self.misses: dict[float, float] = {}  # β less its target; NaN where there is none
        self.changed: dict[str, None] = {}  # the observations that the constant stands in
        self._probed, self._changes_future = _probe(model), False

    def bound(self, value: float) -> Model | None:
        try:
            sized = bind(self.model.check, {self.model.check.solve_for: floats(value)})
        except InputError:
            return None
        for (name, before), (_, after) in zip(self._probed, _probe(sized), strict=True):
            if not np.allclose(before, after, 1e-7, 1e-7 * _size(before), equal_nan=True):
                self.changed |= {name: None} if name else {}
                self._changes_future |= not name
        if self.changed and self._changes_future:
            raise _RewritesThePastError
        return sized if conditions_hold(sized, for_beta=True).all() else None

    def miss(self, value: float, exactly: bool = False) -> float:
        """Return β less the target at this value. Far from the target, a rough β will do."""
        if value in self.misses and (value in self.designs or not exactly):
            return self.misses[value]
        done = len(self.designs)
        progress = part_of(self._progress, done / (done + 6), (done + 1) / (done + 7))
        miss = math.nan
        if sized := self.bound(value):
            miss = 0.0 if exactly else _rough_miss(sized, progress)
            if abs(miss) < _CLEAR:
                plan, miss = replace(sized.settings.plan, target=None), math.nan
                with suppress(InputError):  # an observation cannot hold at this value
                    self.designs[value] = verified(assess_quickly(sized, progress), progress, plan)
                    miss = distance_to_target(self.designs[value])
        self.misses[value] = miss
        return miss

    def passes(self, value: float) -> bool:
        """Tell whether the check passes when this value is entered."""
        sized, waiting = self.bound(value), part_of(self._progress, 1.0, 1.0)
        with suppress(InputError):
            if sized:
                return verified(assess_quickly(sized, waiting), waiting).status == "pass"
        return False


def _size(values: Array) -> float:
    return float(np.max(abs(values), initial=0.0, where=np.isfinite(values)))


@quiet
def _probe(model: Model) -> list[tuple[str, Array]]:
    """Evaluate each observation, by name, and each part's future at the same random points."""
    found = []
    for case in (case for part in model.parts() for case in part.cases()):
        knowledge, random = knowledge_of(case), np.random.default_rng(0)
        u = 2 * random.standard_normal((_PROBES, case.state.size))
        x = case.state.space.physical(u)
        for mode in case.modes:  # each alone, since a system scales its modes by their spreads
            future = replace(knowledge.problem.future, function=mode.g)
            found.append(("", future.least_margin(x, _PROBES)))
            for each in knowledge.observations:
                if isinstance(each.evidence, Years):
                    past = replace(each.evidence, function=mode.g)
                    found.append((each.given.name, past.margin_in_history(x, _PROBES, random)))
        seen = (each for each in knowledge.observations if not isinstance(each.evidence, Years))
        found += [(each.given.name, each.boundary(u)) for each in seen]
    return found


def _rough_miss(model: Model, progress: Progress) -> float:
    cases = [case for part in model.parts() for case in part.cases()]
    betas = np.array([rough_beta(case, progress) for case in cases], float)  # None becomes NaN
    return float(np.min(betas - [case.settings.target_beta for case in cases]))


def solve_updated(result: CheckResult, progress: Progress, rising: bool = False) -> Solved:
    """Find the least value at which the updated β just meets the target, or why there is none.

    Where β is known to be `rising` with the value, the search ends at the first crossing.
    """
    model = result.model
    name = model.check.solve_for
    if name == model.check.time:
        return Solved(
            constant=name, reason="For the life that remains, use the study Service life."
        )
    trials = _Trials(model, progress)
    try:
        return _solved(result, trials, progress, rising)
    except _RewritesThePastError:
        names = listed([f"'{each}'" for each in trials.changed])
        return Solved(
            constant=name,
            reason=f"{name} is not solved for: it stands both in the limit state and in {names}, "
            "which was observed on the structure as it is. Give what is to change a constant of "
            "its own, such as a strengthening or a future load.",
        )


def _solved(result: CheckResult, trials: _Trials, progress: Progress, rising: bool) -> Solved:
    model = result.model
    name = model.check.solve_for
    start = float(model.constants[name]) or 1.0
    for factor in _FACTORS:  # before any sampling, so that a refusal comes at once
        trials.bound(start * factor)
    values = [start * factor for factor in _FACTORS]
    known, brackets = _scanned(trials, _up_to_crossing(trials, values, start) if rising else [])
    if not brackets:
        known, brackets = _scanned(trials, values)
    crossings = [c for pair in brackets[:_MOST_CROSSINGS] if (c := _crossing(trials, *pair))]
    if not crossings:
        return Solved(constant=name, reason=_why_not(trials, known, bool(brackets)))
    value, slope = crossings[0]
    design = with_details(trials.designs[value], part_of(progress, 1.0, 1.0))
    jumps = abs(trials.misses[value]) > 4 * _TOLERANCE
    safe, reason = _safe_value(trials, value, slope), ""
    if trials.changed:
        names = listed([f"'{each}'" for each in trials.changed])
        reason = f"That is if {names} is made with this value, and turns out as stated."
    if jumps:
        reason = f"β jumps past the target at this value of {name}. {reason}".strip()
    if safe is None:
        reason = f"{reason} But no value near it meets the target beyond doubt.".strip()
    solved = Solved(
        constant=name,
        value=value,
        safe_value=safe,
        design=design if jumps else _as_meeting_its_target(design),
        reason=reason,
        others=tuple(other for other, _ in crossings[1:]),
    )
    return _with_code(solved, result, trials) if result.code else solved


def _up_to_crossing(trials: _Trials, values: list[float], start: float) -> list[float]:
    """List in order the values from `start` to the first beyond the target, for a rising β."""
    is_short, at = trials.miss(start) < 0, values.index(start)
    found = [start]
    for value in values[at + 1 :] if is_short else values[:at][::-1]:
        found.append(value)
        if (trials.miss(value) < 0) != is_short:
            break
    return sorted(found)


def _scanned(
    trials: _Trials, values: list[float]
) -> tuple[list[tuple[float, float]], list[tuple[float, float]]]:
    """Return each value's miss of the target, and the neighbours between which it is crossed.

    A rough β only guides: the ends of each bracket, or else the nearest miss, are verified.
    """
    while True:
        known = [(value, miss) for value in values if not math.isnan(miss := trials.miss(value))]
        brackets = [(a[0], b[0]) for a, b in pairwise(known) if (a[1] < 0) != (b[1] < 0)]
        nearest = sorted(known, key=lambda pair: abs(pair[1]))[:1]
        ends = {end for pair in brackets[:_MOST_CROSSINGS] for end in pair}
        if not (rough := (ends or {value for value, _ in nearest}) - trials.designs.keys()):
            return known, brackets
        for value in sorted(rough):
            trials.miss(value, exactly=True)


def _crossing(trials: _Trials, first: float, second: float) -> tuple[float, float] | None:
    """Find the value between these at which β is the target, and the slope of β there.

    It uses false position, but each step keeps clear of the ends, since β is sampled.
    """
    failing, passing = sorted((first, second), key=trials.miss)
    slope = math.copysign(math.inf, passing - failing)
    for _ in range(_MOST_STEPS):
        low, high = trials.miss(failing), trials.miss(passing)
        if math.isfinite(high - low) and (high - low > 0.1 or math.isinf(slope)):
            slope = (high - low) / (passing - failing)
        share = min(max(-low / (high - low), 0.05), 0.95) if math.isfinite(high - low) else 0.5
        value = failing + share * (passing - failing)
        if math.isnan(miss := trials.miss(value, exactly=True)):
            return None
        if abs(miss) <= _TOLERANCE:
            return value, slope
        failing, passing = (value, passing) if miss < 0 else (failing, value)
        if abs(passing - failing) < 1e-4 * abs(value):
            break
    return passing, slope


def _safe_value(trials: _Trials, value: float, slope: float) -> float | None:
    """Round a value a little to the safe side, so that the check passes when it is entered."""
    estimate = trials.designs[value].verification
    width = estimate.high - estimate.low if estimate else math.inf
    gain = min(width, 0.3) + max(-trials.misses[value], 0.0)
    candidates = (round_toward(value + times * gain / slope, slope, 4) for times in (1, 2, 4))
    return next(filter(trials.passes, candidates), None)


def _as_meeting_its_target(design: CheckResult) -> CheckResult:
    parts = tuple(map(_as_meeting_its_target, design.parts))
    cases = tuple(map(_as_meeting_its_target, design.cases))
    return replace(design, beta_status="pass", parts=parts, cases=cases)


def _with_code(solved: Solved, result: CheckResult, trials: _Trials) -> Solved:
    """Add whether the value meets the code check too, and if not, the value that meets both."""
    assert solved.value is not None
    margin, safe = code_requirement(result.model).margin, solved.safe_value
    meets = bool(margin(floats([safe or solved.value]), np.zeros(1, int))[0] >= 0)
    both = Size(value=solved.value, safe_value=safe) if meets and safe else None
    for_code = result.code_size
    if not meets and for_code and for_code.safe_value and trials.passes(for_code.safe_value):
        both = replace(for_code, others=())
    return replace(solved, meets_code=meets, both=both)


def _why_not(trials: _Trials, known: list[tuple[float, float]], crosses: bool) -> str:
    name, target = trials.model.check.solve_for, trials.model.settings.target_beta
    if crosses or not known:
        return f"β could not be computed for the values of {name} that come near the target."
    span = f"from {rounded(known[0][0], 3)} to {rounded(known[-1][0], 3)}"
    if known[0][1] >= 0:
        return f"Every value of {name} that was tried, {span}, meets the target."
    return f"No value of {name} that was tried, {span}, reaches the target of {fixed(target)}."
