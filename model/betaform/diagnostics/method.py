"""Tell the user what to know about how β was found."""

import math
from collections.abc import Iterator

from betaform.analysis.diagnostic import Diagnostic, Severity
from betaform.analysis.discrepancy import NOTABLE, POLES
from betaform.analysis.results import CheckResult
from betaform.binding.model import Model
from betaform.number_text import fixed, listed, probability
from betaform.reliability.estimate import Estimate


def about_method(result: CheckResult) -> Iterator[Diagnostic]:
    """Yield the diagnostics on one β: poles, FORM's error, and the limits of the verification."""
    yield from _about_poles(result)
    if result.discrepancy:
        yield Diagnostic("form-differs", result.discrepancy.sentence, severity="note")
    if result.model.check.method == "form" and not result.verification:
        yield from _about_form_alone(result)
    elif not result.provisional:
        yield from _about_estimate(result)
    yield from _about_undefined(result)


def _about_undefined(result: CheckResult) -> Iterator[Diagnostic]:
    estimate = result.verification
    undefined = (estimate.undefined_pf if estimate else 0.0) or result.form.undefined_pf
    if undefined > 1e-6 * (result.pf or 0.0):
        yield Diagnostic(
            "undefined",
            f"The formula is undefined with a probability of about {probability(undefined)}, for "
            "instance by a root of a negative number. That counts as failure.",
        )


def _about_poles(result: CheckResult) -> Iterator[Diagnostic]:
    if (past := result.form.past_pole_pf) > 1e-3 * (result.pf or 0.0):
        yield Diagnostic(
            "pole",
            f"{POLES[result.form.pole].capitalize()} with a probability of about "
            f"{probability(past)}, and beyond that the formula counts as safe. If it means "
            "failure, as buckling does, say so with if(…).",
            severity="verdict" if "pole" in result.doubts else "warning",
        )


def _about_form_alone(result: CheckResult) -> Iterator[Diagnostic]:
    """Warn of any sign that FORM's answer is wrong, when nothing verifies it."""
    form, sorm = result.form, result.sorm
    if result.pf is None or form.beta is None:
        text = "The search for a design point did not converge, so FORM has no answer."
        yield Diagnostic("no-answer", text, severity="verdict")
    elif result.model.has_several_ways:
        text = "β is the safe end of the system's first-order bounds, and is not verified."
        yield Diagnostic("first-order-bound", text)
    elif len(form.that_matter) > 1:
        yield Diagnostic(
            "several-design-points",
            f"There are {len(form.that_matter)} design points, and FORM counts only the nearest. "
            "Its β may be well off: have it verified.",
        )
    elif sorm.tvedt is None and (form.points[0].kind != "smooth" or abs(form.beta) >= 1):
        yield Diagnostic("no-sorm", f"{sorm.withheld} FORM's β may be well off: have it verified.")
    elif sorm.tvedt is not None and abs(sorm.tvedt - form.beta) > NOTABLE:
        yield Diagnostic(
            "curved", f"The limit state is curved: SORM gives β = {fixed(sorm.tvedt)}."
        )


def _about_estimate(result: CheckResult) -> Iterator[Diagnostic]:
    estimate, undecided = result.verification, result.beta_status == "unresolved"
    severity: Severity = "verdict" if undecided else "warning"
    if estimate is None:
        yield Diagnostic(
            "no-answer",
            "No method found a point where the check changes between safe and failed, and the "
            "variables' bounds do not prove that there is none.",
            severity="verdict",
        )
        return
    interval = f"between {fixed(estimate.low, 3)} and {fixed(estimate.high, 3)}"
    if estimate.method == "bounds":
        yield Diagnostic("by-bounds", _about_bounds(result.model, estimate), severity=severity)
        return
    if estimate.disagrees:
        others = [f"{name} gives {fixed(beta)}" for name, beta in estimate.second_opinions.items()]
        text = f"The methods disagree beyond their errors: {listed(others)}. β may lie {interval}."
        yield Diagnostic("methods-disagree", text, severity=severity)
    if estimate.uncovered:
        yield Diagnostic(
            "not-covered",
            "The samples did not reach every way in which the check can fail, so β is only known "
            f"to lie {interval}. Checking groups of members separately may settle it.",
            severity=severity,
        )
    elif not estimate.reached_precision:
        yield Diagnostic(
            "budget-ended",
            f"The budget ended after {estimate.samples:,} samples, with β only known to lie "
            f"{interval}. A larger sample limit (max_samples) narrows that.",
            severity=severity,
        )
    elif undecided and not estimate.disagrees:
        text = f"β lies {interval}, too near the target to tell whether it is met."
        yield Diagnostic("near-target", text, severity="verdict")
    if result.form.beta is None:
        finder = "The samples show" if result.updating else "FORM found"
        text = f"{finder} no design point, so there are no design values or partial factors."
        yield Diagnostic("no-design-point", text, severity="note")


def _about_bounds(model: Model, estimate: Estimate) -> str:
    if not model.state.size:
        return "No variable in the formula has any spread, so the outcome is certain."
    if estimate.beta == math.inf:
        return "It cannot fail: within the variables' bounds, g is never below zero."
    if estimate.beta == -math.inf:
        return "It always fails: within the variables' bounds, g is never above zero."
    limit = f"above {estimate.low:g}" if estimate.low > 0 else f"below −{-estimate.high:g}"
    return f"β is {limit}, too far out to compute. Check the units and the sizes of the inputs."
