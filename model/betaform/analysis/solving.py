"""Size one check: for its target by the verified β, for its code check, and for both."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from betaform.analysis import no_size
from betaform.analysis.assessment import assess_quickly, verified, with_details
from betaform.analysis.groundwork import Groundwork
from betaform.analysis.results import CheckResult, Size, Solved, distance_to_target, nearest_part
from betaform.analysis.sizing.crossings import Crossings, Margin, Requirement
from betaform.analysis.sizing.edges import all_hold, edges_of, within_conditions
from betaform.analysis.sizing.requirements import (
    clear_of_poles,
    code_requirement,
    condition_margins,
    meet_code,
    present_sizes,
    rounded_limits,
    sizes_meeting,
    target_guide,
)
from betaform.analysis.sizing.search import just_meeting
from betaform.binding.model import Model
from betaform.errors import InputError
from betaform.number_text import round_toward, rounded
from betaform.numerics import Array, floats
from betaform.progress import Progress, part_of

_TOLERANCES = {"form": 1e-7, "integration": 1e-4}  # on β, by method
_SAMPLING_TOLERANCE = 0.003
_SAMPLING_PRECISION = 0.006
_FURTHER = (1.01, 1.03, 1.1, 1.25, 1.5, 2.0)  # ratios of size, to get a design point within range
_ROW = np.zeros(1, int)


class _Trials:
    """This tries a check at other values of `solve_for`, and remembers each result."""

    def __init__(self, model: Model, progress: Progress, groundwork: Groundwork) -> None:
        self.model, self._progress = model, progress
        self._first = model.parts()[0].cases()[0]  # as the check itself is bound
        self.groundwork, self.reuse = groundwork, groundwork.reuse.with_shortcuts()
        guide = target_guide(model, model.settings.target_beta, progress)
        self.guide = replace(guide, known=groundwork.near_target)
        self.conditions = condition_margins(model, part_of(progress, 1.0, 1.0), for_beta=True)
        self.outside: list[float] = []  # values that just meet the target, but break a condition
        self._quick: dict[float, CheckResult | None] = {}
        self._final: dict[float, CheckResult] = {}

    def quick(self, value: float) -> CheckResult | None:
        """Return FORM's result at this value, or None if the value is not valid."""
        if value not in self._quick:
            self._progress(0.0)
            try:
                sized, known = self._first.resized(floats(value)), self.groundwork.prepared_by_size
                self._quick[value] = assess_quickly(sized, prepared=known.get(value))
            except InputError:
                self._quick[value] = None
        return self._quick[value]

    def final(self, value: float) -> CheckResult | None:
        """Return the verified result at this value, to a precision that ignores the target."""
        if (design := self.quick(value)) and design.provisional and value not in self._final:
            done = len(self._final)
            share = part_of(self._progress, done / (done + 2), (done + 1) / (done + 3))
            plan = replace(self.model.settings.plan, target=None, precision=_SAMPLING_PRECISION)
            self._final[value] = verified(design, share, plan, self.reuse)
        return self._final.get(value, design)

    def status(self, value: float) -> str:
        """Return the verdict that the check gets when this value is entered."""
        design, watch = self.quick(value), part_of(self._progress, 1.0, 1.0)
        return verified(design, watch, reuse=self.reuse).status if design else "fail"

    @property
    def designs(self) -> dict[float, CheckResult]:
        """Return the best result so far at each value."""
        return {value: design for value, design in self._quick.items() if design} | self._final

    def known(self, sign: float) -> list[tuple[float, float]]:
        """List the values of one sign that were tried, with their distances to the target."""
        designs = self.designs
        pairs = ((value, distance_to_target(design)) for value, design in designs.items())
        return sorted(pair for pair in pairs if pair[0] * sign > 0 and not math.isnan(pair[1]))

    def just_meeting(self, sign: float, result: CheckResult) -> Crossings:
        """Find the values of one sign at which the verified β is the target and conditions hold."""
        present = floats([sign * (abs(float(present_sizes(self.model)[0])) or 1.0)])
        found = self._crossings(present, result)
        self.outside = found.value[~all_hold(self.conditions, found.value, found.row)].tolist()
        quick, final = (
            clear_of_poles(self.model, _margin(design_at), self.guide)
            for design_at in (self.quick, self.final)
        )
        return within_conditions(
            found, self.conditions, present, quick, lambda sizes, rows: final(sizes, rows) >= 0
        )

    def about_lesser_edge(self, value: float) -> str:
        """Name a condition's limit that meets the target at less than this value, if any does."""
        if not any(abs(outside) < abs(value) for outside in self.outside):
            return ""
        edges = edges_of(self.conditions, _ROW, floats([value])).in_order(0.0)
        for edge, number in zip(edges.value.tolist(), edges.edge.tolist(), strict=True):
            if abs(edge) < abs(value) and self.status(edge) == "pass":
                check = self.model.check
                return (
                    f"The target is also met from {check.solve_for} = {rounded(edge, 5)}, the edge "
                    f"of {check.conditions[number].holds}."
                )
        return ""

    def why_not(self, sign: float) -> str:
        """Explain why `just_meeting` found no value of this sign."""
        known, name = self.known(sign), self.model.check.solve_for
        if self.conditions:
            tried = floats([value for value, _ in known])
            holds = all_hold(self.conditions, tried, np.zeros(len(tried), int))
            any_range = bool(holds.any() or len(edges_of(self.conditions, _ROW, floats([sign]))))
            if known and (self.outside or not any_range):
                value = self.outside[0] if self.outside else known[0][0]
                return no_size.outside_conditions(self.designs[value], value, any_range)
        return no_size.out_of_reach(name, self.designs, known)

    def _crossings(self, present: Array, result: CheckResult) -> Crossings:
        sign = float(np.sign(present[0]))
        if (sign < 0) != (present_sizes(self.model)[0] < 0):
            self.guide = replace(self.guide, known=None)  # those are of the present sign
        quick, final = (
            clear_of_poles(self.model, _margin(design_at), self.guide)
            for design_at in (self.quick, self.final)
        )
        by_form = Requirement(quick, _TOLERANCES["form"], guide=self.guide)
        if self.model.check.method == "form":
            return just_meeting(by_form, present)
        tolerance = max(map(_tolerance, result.parts or (result,)))
        guide = self._corrected_guide(result)
        direct = Requirement(final, tolerance, 1e-7, guide, worth_scanning=lambda: False)
        if len(found := just_meeting(direct, present)):
            return found
        # Verifying is costly, so FORM looks over the whole range first.
        after_form = replace(direct, guide=by_form, worth_scanning=lambda: self._may_cross(sign))
        return just_meeting(after_form, present)

    def _corrected_guide(self, result: CheckResult) -> Requirement:
        """Correct the guide by its error at a sampled design near the target, to save work."""
        guide, miss = self.guide, distance_to_target(result)
        if result.method in _TOLERANCES or not abs(miss) < 1 or guide.known is not None:
            return guide
        error = float(guide.margin(present_sizes(self.model), _ROW)[0]) - miss
        if not 0.1 < error < 2:
            return guide
        return replace(guide, margin=lambda sizes, own: guide.margin(sizes, own) - error)

    def _may_cross(self, sign: float) -> bool:
        """Tell whether the verified β may reach the target, judging by the values tried."""
        known = self.known(sign)
        if len({miss < 0 for _, miss in known}) != 1:
            return True
        nearest, miss = min(known, key=lambda pair: abs(pair[1]))
        present = float(present_sizes(self.model)[0])
        checked = [nearest, present] if present * sign > 0 else [nearest]
        others = _margin(self.final)(floats(checked), np.zeros(len(checked), int))
        return bool(np.any(others >= 0 if miss < 0 else others < 0))


def _tolerance(design: CheckResult) -> float:
    return _TOLERANCES.get(design.method, _SAMPLING_TOLERANCE)


def _margin(design_at: Callable[[float], CheckResult | None]) -> Margin:
    return lambda sizes, _: floats(
        [distance_to_target(d) if (d := design_at(size)) else math.nan for size in sizes.tolist()]
    )


def solve(result: CheckResult, progress: Progress, groundwork: Groundwork | None = None) -> Solved:
    """Find the least size that just meets the target, and the size that meets the code too.

    A value of the other sign is sought only if none of the present sign just meets the target.
    """
    model = result.model
    name, start = model.check.solve_for, float(present_sizes(model)[0])
    trials, sign = _Trials(model, progress, groundwork or Groundwork()), -1.0 if start < 0 else 1.0
    found = trials.just_meeting(sign, result)
    reason = "" if len(found) else trials.why_not(sign)
    found = found if len(found) else trials.just_meeting(-sign, result)
    sizes = [_for_target(trials, found, index) for index in range(len(found))]
    changes_sign = bool(sizes) and sizes[0].value * start < 0
    both, within_code = None, set[float]()
    if result.code:
        tried = [value for size in sizes for value in (size.value, size.safe_value)]
        within_code = _meeting_code(
            model, [value for value in tried if value is not None], progress
        )
        if result.code_size and not result.code_size.others:
            for_code = [result.code_size]
        else:
            for_code = _for_code(model, progress, trials.groundwork)
        both = _for_both(trials, [] if changes_sign else sizes, for_code, within_code)
    if not sizes:
        return Solved(constant=name, reason=reason, both=both)
    least, jump = sizes[0], bool(found.jump[0])
    design = trials.designs[least.value]
    if trials.groundwork.with_details:
        design = with_details(design, part_of(progress, 1.0, 1.0), trials.reuse)
    reason = f"β jumps past the target at this value of {name}." if jump else ""
    if least.condition is not None:
        holds = model.check.conditions[least.condition].holds
        reason = f"The condition {holds} governs: this is its edge, where the target is met."
    else:
        reason += f" {trials.about_lesser_edge(least.value)}".rstrip()
    if least.safe_value is None:
        reason = no_size.in_doubt(design)
    elif _breaks_at_design_point(design):
        safe = rounded(least.safe_value, 5)
        reason += f" The conditions hold at the design point too only from {name} = {safe}."
    if changes_sign:
        reason = (
            f"But that changes the sign of {name}: no {'positive' if start > 0 else 'negative'} "
            "value just meets the target."
        )
    design = design if jump else _as_meeting_its_target(design)
    return Solved(
        constant=name,
        value=least.value,
        safe_value=least.safe_value,
        design=design,
        reason=reason.strip(),
        changes_sign=changes_sign,
        others=tuple(size.value for size in sizes[1:]),
        meets_code=(least.safe_value or least.value) in within_code if result.code else None,
        both=both,
        condition=least.condition,
    )


def _as_meeting_its_target(design: CheckResult) -> CheckResult:
    """Mark a solved design as passing if its β reaches the target, whatever its interval."""
    parts = tuple(map(_as_meeting_its_target, design.parts))
    cases = tuple(map(_as_meeting_its_target, design.cases))
    reaches = design.beta is not None and design.beta >= design.target_beta - _SAMPLING_TOLERANCE
    status = "pass" if reaches else design.beta_status
    return replace(design, beta_status=status, parts=parts, cases=cases)


def _breaks_at_design_point(design: CheckResult) -> bool:
    cases = (case for part in design.parts or (design,) for case in part.cases or (part,))
    return any(case.broken_at_design_point for case in cases)


def _past_doubt(trials: _Trials, value: float, slope: float) -> float | None:
    """Find the nearest value on the safe side at whose design points the conditions hold too."""

    def holds(size: float) -> bool:
        return bool((design := trials.quick(size)) and not _breaks_at_design_point(design))

    further = (value * ratio ** math.copysign(1, slope * value) for ratio in _FURTHER)
    if (good := next(filter(holds, further), None)) is None:
        return None
    while abs(good - value) > 2e-4 * abs(good):
        middle = 0.5 * (good + value)
        good, value = (middle, value) if holds(middle) else (good, middle)
    safe = round_toward(good, slope, 4)
    return safe if trials.status(safe) == "pass" else None


def _condition(found: Crossings, index: int) -> int | None:
    return int(found.edge[index]) if found.edge[index] >= 0 else None


def _for_target(trials: _Trials, found: Crossings, index: int) -> Size:
    """Make a size of one crossing, with a rounded value at which the check passes for sure."""
    value, slope = float(found.value[index]), float(found.slope[index])
    design = trials.designs[value]
    miss, gain = distance_to_target(design), 0.0
    if not found.jump[index]:
        gain = max(-miss, 0.0)
        if estimate := (own := nearest_part(design)).verification:
            gain = max(own.target_beta - estimate.low, 0) + 0.5 * (estimate.high - estimate.low)

    def is_clear(candidate: float) -> bool:
        """Tell whether a value passes. If verifying is costly, the guide's gain is enough."""
        there = trials.quick(candidate if trials.conditions else value)
        if gain and there and there.provisional and there.status != "unresolved":
            before, after = trials.guide.margin(floats([value, candidate]), np.zeros(2, int))
            if after - before >= 0.75 * gain:
                return True
        return trials.status(candidate) == "pass"

    moved = value + gain / slope
    # Enough digits that rounding adds no more than about 0.01 to β.
    digits = min(max(3 + math.ceil(math.log10(max(abs(moved * slope), 1.0))), 4), 12)
    candidates = [round_toward(moved, slope, count) for count in (digits, digits + 3)]
    candidates.append(round_toward(value + 3 * gain / slope, slope, digits))
    if found.edge[index] >= 0:  # an edge of 400.00000001 is 400, if the condition holds there
        candidates.insert(0, round_toward(float(f"{value:.9g}"), slope, digits))
    safe = next(filter(is_clear, candidates), None)
    if safe is None and _breaks_at_design_point(design):
        safe = _past_doubt(trials, value, slope)
    return Size(value=value, safe_value=safe, condition=_condition(found, index))


def size_for_code(
    model: Model, progress: Progress, groundwork: Groundwork | None = None
) -> Size | None:
    """Find the value of `solve_for` that just meets the code check, or None if there is none."""
    sizes = _for_code(model, progress, groundwork or Groundwork())
    return replace(sizes[0], others=tuple(size.value for size in sizes[1:])) if sizes else None


def _meeting_code(model: Model, values: list[float], progress: Progress) -> set[float]:
    """Return those of the values at which the code check is met and the conditions hold."""
    if not values:
        return set()
    sizes, watch = floats(values), part_of(progress, 1.0, 1.0)
    return set(sizes[meet_code(model, sizes, np.zeros(len(sizes), int), watch)].tolist())


def _for_code(model: Model, progress: Progress, groundwork: Groundwork) -> list[Size]:
    watch = part_of(progress, 1.0, 1.0)
    if groundwork.code_sizes:
        return list(groundwork.code_sizes)
    requirement = replace(code_requirement(model, watch), known=groundwork.at_code)
    found = sizes_meeting(model, requirement, watch)
    pairs = zip(found.value.tolist(), rounded_limits(model, found, watch).tolist(), strict=True)
    return [
        Size(value=value, safe_value=safe, condition=_condition(found, index))
        for index, (value, safe) in enumerate(pairs)
    ]


def _falls_short(value: float, size: Size) -> bool:
    """Tell whether the value lies on the side of a crossing that misses the requirement."""
    if size.safe_value is None or size.condition is not None:
        return False
    return (value - size.value) * (size.safe_value - size.value) < 0


def _for_both(
    trials: _Trials, for_target: list[Size], for_code: list[Size], within_code: set[float]
) -> Size | None:
    """Find the least size that just meets one requirement, and is seen to meet the other."""

    def order(end: tuple[Size, bool]) -> tuple[bool, float]:
        """Sort by size, but put last those that the search has shown to miss the target."""
        safe = end[0].safe_value or 0.0
        return len(for_target) == 1 and _falls_short(safe, for_target[0]), abs(safe)

    ends = [(size, True) for size in for_target] + [(size, False) for size in for_code]
    for size, is_of_target in sorted(ends, key=order):
        if (safe := size.safe_value) is None:
            continue
        if is_of_target and safe in within_code:
            if size.value in within_code or not for_code:
                return size
            within_rounding = min((s.value for s in for_code), key=lambda own: abs(own - safe))
            return Size(value=within_rounding, safe_value=safe)
        if not is_of_target and trials.status(safe) == "pass":
            return size
    return None
