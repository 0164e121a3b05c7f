"""Judge one design: by FORM at once, and then by the method that verifies it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from betaform.analysis import updating
from betaform.analysis.code_check import CodeCheck, code_check
from betaform.analysis.conditions import Evaluated, broken_at_design_points, broken_conditions
from betaform.analysis.discrepancy import NOTABLE, discrepancy
from betaform.analysis.factors import safety_factors, variable_results
from betaform.analysis.first_order import FirstOrder, first_order
from betaform.analysis.periods import any_too_short
from betaform.analysis.prepared import Prepared, prepared_for
from betaform.analysis.results import (
    STATUSES,
    CheckResult,
    Doubt,
    ModeResult,
    SafetyFactors,
    Status,
    criticality,
)
from betaform.analysis.sensitivities import sensitivities
from betaform.analysis.signs import negative_loads, short_tails
from betaform.analysis.slips import biases_in_per_cent, ratios
from betaform.binding.model import Model, bind
from betaform.numerics import lengths, pf_of
from betaform.progress import Progress, part_of, unwatched
from betaform.reliability import verification
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate
from betaform.reliability.integration import convolution
from betaform.reliability.integration.cells import prove_certain
from betaform.reliability.limit_state import LimitState
from betaform.reliability.sampling import Plan, Reuse, monte_carlo

# A design solved for the target meets it, though rounding may leave it this far below.
_SLACK = 1e-6
_NEAR_A_BOUND = 6.0


def assess_quickly(
    model: Model,
    progress: Progress = unwatched,
    earlier: CheckResult | None = None,
    prepared: Prepared | None = None,
) -> CheckResult:
    """Give FORM's answer, or the exact one where that takes no longer, without diagnostics.

    FORM only follows the design points of an `earlier` result, if it has the same formulas. It
    need not run at all for the cases that a batch has `prepared`.
    """
    parts = [
        _governing([_case_quickly(case, progress, earlier, prepared) for case in part.cases()])
        for part in model.parts()
    ]
    return _whole(parts, code_check(model), broken_conditions(model))


def each_case(result: CheckResult) -> list[CheckResult]:
    """Return the result of each part with each leading load."""
    return [case for part in result.parts or (result,) for case in part.cases or (part,)]


def _to_follow(model: Model, earlier: CheckResult | None) -> FirstOrder | None:
    """Return FORM's findings for the same case before an edit that left its formulas alone."""
    if not earlier or earlier.updating or convolution.applies_to(model.state):
        return None
    for case in each_case(earlier):
        if (
            case.model.state.function is model.state.function
            and case.model.leading == model.leading
        ):
            return case.first_order
    return None


def _governing(cases: list[CheckResult]) -> CheckResult:
    """Return the case with the worst verdict, and among those the least β."""
    if len(cases) == 1:
        return cases[0]
    worst = min(cases, key=lambda case: (STATUSES.index(case.status), -(case.pf or 0.0)))
    provisional = any(case.provisional for case in cases)
    return replace(worst, cases=tuple(cases), provisional=provisional)


def _whole(
    parts: list[CheckResult], code: CodeCheck | None, broken: Mapping[int, Evaluated]
) -> CheckResult:
    """Return the system's result, or else the worst mode's, with what holds for all parts."""
    shown = parts[0] if parts[0].model.part is None else min(parts, key=criticality)
    return replace(
        shown,
        parts=tuple(parts) if len(parts) > 1 else (),
        provisional=any(part.provisional for part in parts),
        code=code,
        broken_conditions=broken,
    )


def _case_quickly(
    model: Model,
    progress: Progress,
    earlier: CheckResult | None = None,
    prepared: Prepared | None = None,
) -> CheckResult:
    if model.knowledge:
        return _roughly_updated(model, progress)
    first = prepared_for(model, prepared) or FirstOrder(Form())
    if model.state.size and not first.form.points:
        (first,) = first_order(model, None, progress, _to_follow(model, earlier))
    if first.followed:
        return _result(model, first, None, provisional=True)
    # Near a bound, rounding can make up a design point that the bounds then disprove.
    doubtful = first.form.beta is None or abs(first.form.beta) > _NEAR_A_BOUND
    if doubtful and (certain := prove_certain(model.state, most_boxes=1)):
        return _result(model, replace(first, form=Form()), certain, provisional=False)
    method = model.check.method
    if method == "form":
        proved = None if first.form.points else verification.prove_from_bounds(model.state)
        return _result(model, first, proved, provisional=False)
    exact = verification.exact_if_quick(model.state, first.form) if method == "auto" else None
    return _result(model, first, exact, provisional=exact is None)


def _roughly_updated(model: Model, progress: Progress) -> CheckResult:
    """Find a rough β, which gives no verdict."""
    beta = updating.rough_beta(model, progress)
    result = _result(model, updating.without_points(model, Form()), None, provisional=True)
    result = replace(result, updating=updating.not_yet_updated(model))
    if beta is None or not math.isfinite(beta):
        return result
    return replace(result, beta=beta, pf=pf_of(beta))


def updated(model: Model, plan: Plan, progress: Progress) -> CheckResult:
    """Sample one case that has observations or an age, and return its verified result."""
    posterior, form = updating.sampled(model, plan, progress)
    result = judged_by(model, form, posterior.estimate)
    return replace(result, updating=updating.updating_from(model, posterior))


def judged_by(model: Model, form: Form, estimate: Estimate | None) -> CheckResult:
    """Return the verdict on a case with observations or an age, from what its samples found."""
    return _result(model, updating.without_points(model, form), estimate, provisional=False)


def verified(
    quick: CheckResult, progress: Progress, plan: Plan | None = None, reuse: Reuse | None = None
) -> CheckResult:
    """Find the final answer, without its details. `reuse` shares samples with other designs."""
    groups = [part.cases or (part,) for part in quick.parts or (quick,)]
    count = sum(map(len, groups))
    shares = (part_of(progress, i / count, (i + 1) / count) for i in range(count))
    parts = [
        _governing([_case_verified(c, next(shares), plan, reuse) for c in own]) for own in groups
    ]
    return _whole(parts, quick.code, quick.broken_conditions)


def _case_verified(
    quick: CheckResult, progress: Progress, plan: Plan | None, reuse: Reuse | None
) -> CheckResult:
    if not quick.provisional:
        return quick
    model = quick.model
    first = quick.first_order
    plan = plan or model.settings.plan
    if model.knowledge:
        return updated(model, plan, progress)
    estimate = _estimate(model, model.state, first.form, plan, progress, reuse)
    if estimate and estimate.witnesses is not None and _may_have_missed(first.form, estimate):
        (first,) = first_order(model, estimate.witnesses, part_of(progress, 1.0, 1.0))
        return _result(model, first, estimate, provisional=False)
    return _with_estimate(quick, estimate)


def _with_estimate(quick: CheckResult, estimate: Estimate | None) -> CheckResult:
    """Make a result final. All that follows from FORM alone stays as it is.

    Without an estimate β is unknown, unless FORM is the check's only method.
    """
    form, target = quick.form, quick.target_beta
    form_alone = quick.model.check.method == "form"
    beta, pf, method = _outcome(estimate, quick.first_order.beta if form_alone else None)
    doubts = set(quick.doubts)
    if estimate and rests_on_pole(form, pf, target):
        doubts.add("pole")
    return replace(
        quick,
        beta_status=_status(estimate, beta, target),
        doubts=frozenset(doubts),
        beta=beta,
        pf=pf,
        method=quick.method if quick.model.knowledge else method,
        provisional=False,
        verification=estimate,
        discrepancy=discrepancy(quick.model, form, estimate),
        diagnostics=(),
    )


def with_observations_weighed(result: CheckResult, progress: Progress) -> CheckResult:
    """Add how likely each observation was. One that is as good as impossible holds the verdict."""
    if not result.updating or not result.updating.observations:
        return result
    found = updating.with_probabilities(result.model, result.updating, part_of(progress, 1.0, 1.0))
    return replace(result, updating=found)


def with_details(
    result: CheckResult, progress: Progress, reuse: Reuse | None = None
) -> CheckResult:
    """Add the sensitivities, and verify each mode of a system on its own."""
    model = result.model
    if model.knowledge:
        return _with_updated_details(result, progress)
    modes = list(result.modes)
    plan = replace(model.settings.plan, target=None)
    for number, mode in enumerate(modes):
        state = model.mode_states[number]
        if model.check.method != "form":
            share = part_of(progress, number / len(modes), (number + 1) / len(modes))
            estimate = _estimate(model, state, mode.form, plan, share, reuse)
            beta, pf, method = _outcome(estimate, None)
            modes[number] = replace(mode, beta=beta, pf=pf, method=method)
    found = sensitivities(model, result.form, progress)
    variables = {n: replace(v, sensitivity=found.get(n)) for n, v in result.variables.items()}
    return replace(result, modes=tuple(modes), variables=variables)


def _with_updated_details(result: CheckResult, progress: Progress) -> CheckResult:
    """Add each mode's own updated β, each observation's probability, and the β without them."""
    model, modes, found = result.model, [], result.updating
    assert found
    plan, count = replace(model.settings.plan, target=None), len(result.modes) + 1
    for number, (mode, compiled) in enumerate(zip(result.modes, model.modes, strict=False)):
        share = part_of(progress, number / count, (number + 1) / count)
        posterior, form = updating.sampled(model, plan, share, compiled.g)
        beta, pf, _ = _outcome(posterior.estimate, None)
        modes.append(replace(mode, beta=beta, pf=pf, form=form))
    if found.observations:
        share = part_of(progress, 1 - 1 / count, 1.0)
        found = updating.with_probabilities(model, found, part_of(share, 0.0, 0.0))
        found = replace(found, prior=_prior(model, plan, share))
    return replace(result, modes=tuple(modes), updating=found)


def _prior(model: Model, plan: Plan, progress: Progress) -> updating.Prior:
    if model.check.is_yearly:
        result = updated(updating.without_evidence(model), plan, progress)
    else:
        plain = bind(replace(model.check, observations=()), model.overrides, None, model.part)
        quick = _governing([_case_quickly(case, progress) for case in plain.cases()])
        result = verified(quick, progress, plan)
        result = max(result.cases or (result,), key=lambda case: case.pf or 0.0)
    return updating.Prior(result.beta, result.pf, result.verification)


def _estimate(
    model: Model, state: LimitState, form: Form, plan: Plan, progress: Progress, reuse: Reuse | None
) -> Estimate | None:
    if model.check.method == "monte-carlo":
        return (None if form.points else prove_certain(state)) or monte_carlo(state, plan, progress)
    return verification.verify(state, form, plan, progress, reuse)


def _may_have_missed(form: Form, estimate: Estimate) -> bool:
    if form.beta is None or estimate.beta is None or estimate.witnesses is None:
        return True
    nearer = bool((lengths(estimate.witnesses) < abs(form.beta) - 1e-3).any())
    return nearer or abs(estimate.beta - form.beta) > NOTABLE


def _outcome(
    estimate: Estimate | None, form_beta: float | None
) -> tuple[float | None, float | None, str]:
    """Return β, Pf and the method that they come from."""
    beta = estimate.beta if estimate else form_beta
    pf = None if beta is None else pf_of(beta)
    finite = beta is not None and math.isfinite(beta)
    return beta if finite else None, pf, estimate.method if estimate else "form"


def _status(estimate: Estimate | None, beta: float | None, target: float) -> Status:
    if estimate and estimate.method != "integration":
        low, high = estimate.low, estimate.high
        if estimate.method == "importance-sampling" and not estimate.reached_precision:
            low, high = 2 * low - high, 2 * high - low  # then the interval is in doubt too
        return "pass" if low >= target else "fail" if high < target else "unresolved"
    if beta is None:
        return "unresolved"
    return "pass" if beta >= target - _SLACK else "fail"


def rests_on_pole(form: Form, pf: float | None, target: float) -> bool:
    """Say whether the target is met only if what lies past a pole is really safe."""
    return form.past_pole_pf > 0.05 * (pf or 0.0) and (pf or 0.0) + form.past_pole_pf > pf_of(
        target
    )


def _result(
    model: Model, first: FirstOrder, estimate: Estimate | None, provisional: bool
) -> CheckResult:
    form, target = first.form, model.settings.target_beta
    beta, pf, method = _outcome(None, first.beta)
    if model.knowledge:
        method = "monte-carlo" if model.check.method == "monte-carlo" else "importance-sampling"
    doubts: set[Doubt] = set()
    if any_too_short(model):
        doubts.add("short period")
    if negative_loads(model):
        doubts.add("negative load")
    if short_tails(model):
        doubts.add("short tail")
    if ratios(model) or biases_in_per_cent(model):
        doubts.add("slip")
    if broken := broken_at_design_points(model, form):
        doubts.add("condition at design point")
    modes = tuple(
        ModeResult(
            name=compiled.name,
            beta=own.beta,
            pf=None if own.beta is None else pf_of(own.beta),
            method=method if model.knowledge else "form",
            form=own,
            safety_factors=safety_factors(model, compiled),
        )
        for compiled, own in zip(model.modes, first.modes, strict=False)
    )
    quick = CheckResult(
        name=model.check.name,
        beta_status=_status(None, beta, target),
        doubts=frozenset(doubts),
        beta=beta,
        pf=pf,
        method=method,
        target_beta=target,
        provisional=True,
        first_order=first,
        verification=None,
        discrepancy=None,
        safety_factors=SafetyFactors() if modes else safety_factors(model, model.modes[0]),
        variables=variable_results(model, form),
        modes=modes,
        broken_at_design_point=broken,
        model=model,
    )
    return quick if provisional else _with_estimate(quick, estimate)
