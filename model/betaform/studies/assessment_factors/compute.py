"""Find partial factors for another target and period, beside the check's own."""

from dataclasses import replace
from typing import Any

import numpy as np

from betaform.analysis.conditions import broken_conditions
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.binding.model import bind
from betaform.number_text import fixed, listed, rounded
from betaform.progress import Progress, part_of
from betaform.project.types import Project
from betaform.studies.assessment_factors import (
    NONE,
    AssessmentFactors,
    MaterialFactor,
    partial_factors,
    views,
)
from betaform.studies.assessment_factors.factors import utilisations, with_factors
from betaform.studies.assessment_factors.inputs import Request, read_request, ultimate_modes
from betaform.studies.assessment_factors.proving import Tried, raised, tried
from betaform.studies.results import Offer, StudyResult


def default() -> AssessmentFactors:
    """Return a new study, which is still to be given its check."""
    return AssessmentFactors(name="Assessment factors", target_beta=3.3, period=15)


def from_check(result: CheckResult) -> AssessmentFactors:
    """Start with a row for each partial factor. What each covers is left for the user to say."""
    check = result.model.check
    used = result.model.scope.used_by_modes(ultimate_modes(check))
    model = "" if any(v.kind == "model" and v.name in used for v in check.variables) else NONE
    names = [name for name in partial_factors(check) if name in used]
    return AssessmentFactors(
        name="Assessment factors",
        check=check.name,
        target_beta=result.target_beta,
        period=result.model.settings.target_period,
        factor=tuple(MaterialFactor(name=name, model=model) for name in names),
        permanent_model=model,
        variable_model=model,
    )


def evaluate(study: AssessmentFactors, project: Project, progress: Progress) -> StudyResult:
    """Derive the factors, try them, and raise them where they would not reach the target."""
    request = read_request(study, project)
    plain = tried(request, request.target, part_of(progress, 0.0, 0.3))
    is_short = not plain.reached(request.target) >= request.target
    final = raised(request, plain, part_of(progress, 0.3, 1.0)) if is_short else plain
    present = utilisations(request, [])
    greatest = float(present.max())
    sets = {views.METHOD: plain} | ({views.RAISED: final} if final and is_short else {})
    aim = f"β {fixed(request.target)} in {years_text(request.period)}"
    headline = f"No factors reach {aim}"
    if final:
        headline = f"Utilisation {fixed(final.utilisations.max())} with the factors for {aim}"
    return StudyResult(
        headline=headline,
        summary=" ".join(_summary(request, plain, final, greatest)),
        data={
            "present_utilisation": greatest,
            "design_value_method": _data(request, plain)
            | {"unrounded": {each.name: each.exact for each in plain.factors}},
            "proposed": final and _data(request, final),
        },
        tables={
            "Factors and utilisation": views.comparison(request, present, sets),
            "Parts of each factor": views.parts(final or plain),
        },
        figures={"Utilisation against the target": lambda _: views.figure(request, greatest, sets)},
        warnings=tuple(_broken(request, final)) if final else (),
        offers=_offers(request, final, aim) if final else (),
    )


def _data(request: Request, found: Tried) -> dict[str, Any]:
    return {
        "factors": {each.name: each.value for each in found.factors},
        "utilisation": float(found.utilisations.max()),
        "beta_at_limit": found.reached(request.target),
    }


def _summary(request: Request, plain: Tried, final: Tried | None, present: float) -> list[str]:
    words, reached = (
        [f"With the check's own it is {fixed(present)}."],
        plain.reached(request.target),
    )
    if final is plain and np.isfinite(reached):
        words.append(f"A member that just meets the code with these has β = {fixed(reached)}.")
    elif final is not plain:
        short = f"only β = {fixed(reached)}" if np.isfinite(reached) else "no known β"
        words.append(f"The fixed α give a member that just meets the code {short},")
        words.append(
            "so the factors are raised until it reaches the target."
            if final
            else "and raising the factors does not change that. Assess the check by its β."
        )
    kept = {need.name: None for each in plain.factors for need in each.needs if need.is_kept}
    if kept:
        words.append(f"The check's factor stays on {listed(list(kept))}, for lack of a scatter.")
    if (k_fi := request.code_values["K_FI"]) != 1:
        words.append(f"The check's K_FI of {rounded(k_fi)} still multiplies γ_G and γ_Q.")
    if len(request.modes) < len(request.sheet.modes):
        words.append("Serviceability has no factors, and is left out.")
    if request.sheet.observations:
        words.append("Like the code check, the factors ignore the observations.")
    return words


def _broken(request: Request, final: Tried) -> list[str]:
    if not request.sheet.conditions:
        return []
    model = bind(with_factors(request.model.check, final.factors))
    broken = (model.check.conditions[number] for number in broken_conditions(model))
    return [
        f"With these factors the condition {each.holds} fails, so the code is not met. "
        f"{each.message}".strip()
        for each in broken
    ]


def _offers(request: Request, final: Tried, aim: str) -> tuple[Offer, ...]:
    sheet = with_factors(request.sheet, final.factors, f"Design value method, for {aim}")
    copy = replace(sheet, name=f"{sheet.name}, assessed")
    return (
        Offer(f"Give {sheet.name} these factors and this target", changed_checks=(sheet,)),
        Offer(f"a copy of {sheet.name} with them", new_check=copy),
    )
