"""Define what a study's folder declares, so that the rest of the program can use it."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

from betaform.analysis.first_order import require_no_knowledge
from betaform.analysis.results import CheckResult
from betaform.progress import Progress
from betaform.project.studies import Study
from betaform.project.types import Project
from betaform.studies.common.questions import about_old_data, require_answers
from betaform.studies.form import Section, checks_named, sections_of
from betaform.studies.results import StudyResult


class Topic(Enum):
    """These are the headings of the menu of studies, in their order."""

    TABLES = "Your tables"
    SAFETY_FACTORS = "Safety factors"
    LOADS = "Loads"
    EXISTING = "Existing structures"
    CODES = "Codes"


@dataclass(frozen=True)
class Kind:
    """This describes one kind of study. Its `compute` module is loaded when first needed."""

    study_type: type[Study]
    _: KW_ONLY
    topic: Topic
    title: str
    gist: str  # a few words beside the title in a menu
    question: str  # the one that the study answers, shown above its form and in the report
    uses_project: bool = False  # its `evaluate` takes the Project and a Progress too
    takes_observations: bool = False  # it may start from a check with observations or an age
    settles: tuple[str, ...] = ()  # the codes of a check's questions that it answers for itself
    section_order: tuple[str, ...] = ()  # each section's first key, if not in the order declared

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """Return the study's fields with their labels, as the window and report show them."""
        return sections_of(self.study_type, self.section_order)

    def default(self) -> Study:
        """Make a new study of this kind, with example values."""
        study: Study = self._compute().default()
        return study

    def default_for(self, check_name: str) -> Study:
        """Make a new study like `default`, which is about this check if it needs one."""
        study = self.default()
        place = checks_named(study).get("")
        changes: dict[str, Any] = {"check": check_name} if place == {"field": "check"} else {}
        return replace(study, **changes)

    def from_check(self, result: CheckResult) -> Study:
        """Start a study from a check. Raises InputError if the check does not suit."""
        if not self.takes_observations:
            require_no_knowledge(result.model.check, "This study")
        study: Study = self._compute().from_check(result)
        return study

    def evaluate(self, study: Study, project: Project, progress: Progress) -> StudyResult:
        """Compute the study. Raises InputError if it is unfinished or invalid."""
        evaluate: Callable[..., StudyResult] = self._compute().evaluate
        if self.uses_project:
            require_answers(study, project, self.settles, progress)
            result, old = evaluate(study, project, progress), about_old_data(study, project)
            return _warned(result, old) if old else result
        return evaluate(study)

    def _compute(self) -> ModuleType:
        return import_module(f"{self.study_type.__module__}.compute")


def _warned(result: StudyResult, warnings: tuple[str, ...]) -> StudyResult:
    """Put these warnings first in a result, and in each of its refinements."""
    refinements = result.refinements

    def refined(progress: Progress) -> Iterator[StudyResult]:
        for each in refinements(progress) if refinements else ():
            yield _warned(each, warnings)

    own = (*warnings, *result.warnings)
    return replace(result, warnings=own, refinements=refined if refinements else None)
