"""Hold a study back while a check that it rests on has an open question about its input."""

from collections.abc import Collection

from betaform.analysis.assessment import with_observations_weighed
from betaform.binding.model import bind
from betaform.diagnostics.diagnose import diagnosed
from betaform.errors import InputError, Problem, Problems, refusal
from betaform.evaluation import preview_of
from betaform.keeping import kept
from betaform.number_text import listed
from betaform.progress import Progress, part_of
from betaform.project.notes import without_notes
from betaform.project.studies import Study
from betaform.project.types import Check, Project
from betaform.studies.form import checks_named


def require_answers(
    study: Study, project: Project, settled: Collection[str], progress: Progress
) -> None:
    """Raise InputError with the first open question of each check that the study names.

    `settled` has the codes of the questions that the study answers for itself.
    """
    checks, problems = {check.name: check for check in project.checks}, Problems()
    for name, place in checks_named(study).items():
        if name not in checks:
            continue
        found = _questions(without_notes(checks[name]), part_of(progress, 0.0, 0.0))
        if asked := next((each for code, each in found if code not in settled), None):
            with problems.at(**place):
                raise refusal(
                    f"'{name}' has a question to answer first.",
                    asked.message,
                    missing=True,
                    origin=(name, asked),
                )
    problems.raise_any()


def about_old_data(study: Study, project: Project) -> tuple[str, ...]:
    """Warn of each check of the study that keeps test data which have changed since."""
    named = checks_named(study)
    return tuple(
        f"'{check.name}' keeps old test data for {listed(old)}."
        for check in project.checks
        if check.name in named and (old := [v.name for v in check.variables if v.sample_outdated])
    )


@kept(256)
def _questions(check: Check, progress: Progress) -> list[tuple[str, Problem]]:
    """List a check's open questions by their codes. Its plain faults are left to the study."""
    try:
        result = preview_of(bind(check), progress)
        if check.observations:
            result = diagnosed(with_observations_weighed(result, progress))
    except InputError as error:
        return [("", problem) for problem in error.problems if problem.question]
    return [(each.code, each.as_problem()) for each in result.diagnostics if each.is_question]
