"""Explain why no value of `solve_for` meets the target, or meets it beyond doubt."""

import math
from collections.abc import Mapping, Sequence

from betaform.analysis.conditions import broken_conditions
from betaform.analysis.results import CheckResult, nearest_part
from betaform.number_text import fixed, listed, rounded


def outside_conditions(design: CheckResult, value: float, any_range: bool) -> str:
    """Explain that the target is just met only at a value that breaks a condition."""
    check = design.model.check
    if not any_range:
        return f"No value of {check.solve_for} was found at which all the conditions hold."
    rules = (check.conditions[number] for number in broken_conditions(design.model))
    broken = listed([rule.holds or "" for rule in rules if not rule.apart_from_beta])
    return (
        f"The target cannot be reached within the conditions: it needs {check.solve_for} = "
        f"{rounded(value, 5)}, where {broken} does not hold."
    )


def in_doubt(design: CheckResult) -> str:
    """Explain why a design whose β meets the target is still no pass, nor any near it."""
    parts, conditions = design.parts or (design,), design.model.check.conditions
    if "negative load" in design.doubts or (design.code and design.code.has_open_sign):
        return "But the load is mainly negative there. Say in its failure mode what that means."
    if names := design.model.check.loads_without_model:
        return f"But no value passes until you say how {listed(names)} may scatter."
    if names := design.model.check.superseded:
        return f"But the test data of {listed(names)} have changed. Answer that first."
    if "short tail" in design.doubts:
        return "But a negative variable has its short tail towards failure. Answer that first."
    if any("short period" in part.doubts for part in parts):
        return "But a load is given for a shorter period than the target's, so no value passes."
    if broken := sorted({number for part in parts for number in part.broken_at_design_point}):
        tests = listed([conditions[number].holds or "" for number in broken])
        return f"But {tests} does not hold at the design point, so no value near it passes."
    return "But no value near it meets the target beyond doubt."


def out_of_reach(
    name: str, designs: Mapping[float, CheckResult], known: Sequence[tuple[float, float]]
) -> str:
    """Explain why no value tried reaches the target. `known` has each one's distance to it."""
    misses = [miss for _, miss in known]
    if not known or min(misses) < 0 <= max(misses):
        return f"β could not be computed for the values of {name} that come near the target."
    best, miss = max(known, key=lambda pair: pair[1])
    design = nearest_part(designs[best])
    own = f" of '{design.model.modes[0].name}'" if designs[best].parts else ""
    own = "" if design.model.part is None else own
    if len(known) > 1 and max(misses) - min(misses) < 1e-6:
        return f"β{own} does not depend on {name}, so no value of it changes the verdict."
    if min(misses) >= 0:
        return f"Every value of {name} that was tried meets the target, so none just meets it."
    if math.isinf(miss):
        return f"The target cannot be reached: it fails at every value of {name} that was tried."
    reached = design.target_beta + miss
    cannot = f"The target of {fixed(design.target_beta)} cannot be reached by {name}"
    level = [value for value, other in known if other > miss - 0.02]
    if max(map(abs, level)) < 2 * min(map(abs, level)):
        return f"{cannot}: β{own} peaks at {fixed(reached)}, near {name} = {rounded(best, 3)}."
    shares = {n: abs(v.alpha or 0.0) for n, v in design.variables.items()}
    governing = max(shares, key=shares.__getitem__)
    cause = f", where the scatter of {governing} governs" if shares[governing] else ""
    if mode := design.governing_mode:
        cause = f", where the mode '{mode}' governs"
    return f"{cannot}: β{own} levels off at {fixed(reached)}{cause}."
