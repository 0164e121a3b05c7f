"""Evaluate a check, in one call or in the stages that a live view shows."""

from collections.abc import Iterator
from dataclasses import replace

from betaform.analysis.assessment import (
    assess_quickly,
    each_case,
    verified,
    with_details,
    with_observations_weighed,
)
from betaform.analysis.diagnostic import Diagnostic
from betaform.analysis.groundwork import Groundwork
from betaform.analysis.load_cases import derived_factors
from betaform.analysis.results import CheckResult, Solved
from betaform.analysis.solving import size_for_code, solve
from betaform.analysis.updated_solving import solve_updated
from betaform.binding.model import Model, bind
from betaform.catalogues.tables import catalogue
from betaform.diagnostics.diagnose import diagnosed
from betaform.editing.choices import filled_by
from betaform.progress import Progress, unwatched
from betaform.project.types import Check
from betaform.reliability.sampling import Reuse


def evaluate(check: Check) -> CheckResult:
    """Return the final result of a check. Raises InputError if it is unfinished or invalid."""
    return final_result(check, unwatched)


def final_result(
    check: Check, progress: Progress, groundwork: Groundwork | None = None
) -> CheckResult:
    """Evaluate a check to the end, while reporting progress and allowing it to be cancelled."""
    quick = assess_quickly(
        bind(check), progress, prepared=groundwork.prepared if groundwork else None
    )
    *_, result = refinements(quick if quick.provisional else diagnosed(quick), progress, groundwork)
    return result


def preview(check: Check, progress: Progress = unwatched) -> CheckResult:
    """Return a result quickly enough for the time between two keys. It may be provisional."""
    return preview_of(bind(check), progress)


def preview_of(model: Model, progress: Progress, earlier: CheckResult | None = None) -> CheckResult:
    """Preview a check that is bound already. It is quicker from the result before an edit."""
    return diagnosed(assess_quickly(model, progress, earlier))


def refinements(
    result: CheckResult, progress: Progress, groundwork: Groundwork | None = None
) -> Iterator[CheckResult]:
    """Yield ever more complete results, from a preview to the final one."""
    groundwork = groundwork or Groundwork()
    if any(case.first_order.followed for case in each_case(result)):
        # The final result must not depend on the edits that led to it.
        followed, result = result, preview_of(result.model, progress)
        if not result.provisional or _differ(followed, result):
            yield result
    if result.provisional:
        result = verified(result, progress, reuse=groundwork.reuse)
        yield (result := diagnosed(with_observations_weighed(result, progress)))
    if groundwork.with_details:
        result = _detailed(result, progress, groundwork.reuse)
    model = result.model
    unknown, refused = model.check.solve_for, _not_solved_alone(model.check)
    is_sized = unknown and not refused
    if result.code and is_sized and (size := size_for_code(model, progress, groundwork)):
        result = replace(result, code=replace(result.code, limit=size.value), code_size=size)
    if result.cases and groundwork.with_details:
        result = replace(result, case_designs=derived_factors(model, progress))
    yield result
    if unknown and result.has_observation_in_question:
        reason = "No value passes until you confirm or correct the observation in question."
        yield diagnosed(replace(result, solved=Solved(constant=unknown, reason=reason)))
    elif unknown and result.updating:
        yield diagnosed(replace(result, solved=refused or solve_updated(result, progress)))
    elif unknown:
        yield diagnosed(replace(result, solved=refused or solve(result, progress, groundwork)))


def _differ(first: CheckResult, second: CheckResult) -> bool:
    """Return whether any β of two previews differs by enough to be seen."""
    pairs = zip(each_case(first), each_case(second), strict=True)
    return any(a.beta is None or b.beta is None or abs(a.beta - b.beta) > 1e-3 for a, b in pairs)


def _detailed(result: CheckResult, progress: Progress, reuse: Reuse) -> CheckResult:
    result, own = with_details(result, progress, reuse), result.model.part
    parts = (p if p.model.part == own else with_details(p, progress, reuse) for p in result.parts)
    result = replace(result, parts=tuple(parts))
    return diagnosed(result) if result.updating else result  # how likely each observation was


def _not_solved_alone(check: Check) -> Solved | None:
    """Refuse to solve for one property of a section or a grade. Return None for other inputs."""
    if not (choice := filled_by(check, check.solve_for)):
        return None
    is_weighed = catalogue(choice.catalogue).weighed_by
    advice = "Find the lightest that passes instead." if is_weighed else "Choose another instead."
    reason = f"'{check.solve_for}' comes with {choice.name}, and cannot change alone. {advice}"
    return Solved(constant=check.solve_for, reason=reason)


def reworded(result: CheckResult, check: Check) -> CheckResult | None:
    """Reuse a result if `check` differs only in the notes on its observations, else return None.

    Sampling anew for a date or a source would take seconds, and give the same numbers.
    """

    def bare(own: Check) -> Check:
        rows = (replace(each, date="", source="", was=()) for each in own.observations)
        return replace(own, observations=tuple(rows))

    def own_of(part: CheckResult) -> CheckResult:
        assert part.updating
        rows = zip(part.updating.observations, check.observations, strict=True)
        found = tuple(replace(o, observed=replace(o.observed, given=given)) for o, given in rows)
        return replace(
            part,
            model=replace(part.model, check=check),
            updating=replace(part.updating, observations=found),
            parts=tuple(map(own_of, part.parts)),
            cases=tuple(map(own_of, part.cases)),
        )

    if not check.observations or check.solve_for or bare(check) != bare(result.model.check):
        return None
    # Which part or case governs may go by its verdict, which an open question hides.
    if check.has_open_past != result.model.check.has_open_past and (result.parts or result.cases):
        return None
    return diagnosed(own_of(result))


def with_open_question(result: CheckResult, question: str) -> CheckResult:
    """Mark the result as unresolved until the user has answered a question about its inputs."""
    asked = Diagnostic("open-question", question, severity="verdict")
    return replace(result, open_question=True, diagnostics=(asked, *result.diagnostics))
