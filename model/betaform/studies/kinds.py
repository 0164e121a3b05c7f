"""List the kinds of study, and evaluate any of them."""

from collections import deque
from importlib import import_module
from typing import Any

from betaform.errors import located
from betaform.present.as_json import finite
from betaform.progress import Progress, unwatched
from betaform.project.studies import Study
from betaform.project.types import Project
from betaform.studies.declaration import Kind, Topic
from betaform.studies.results import StudyResult

# Within a topic, the menu has them in this order.
_FOLDERS = (
    "test_data",
    "schedule",
    "safety_factor_curves",
    "factor_split",
    "permanent_and_live",
    "reference_period",
    "earthquake",
    "wind",
    "coincidence",
    "assessment_factors",
    "proof_load",
    "service_life",
    "calibration",
    "replacement_vector",
    "cost_optimum",
    "distribution_formats",
)

_DECLARED: list[Kind] = [import_module(f"betaform.studies.{name}").KIND for name in _FOLDERS]
KINDS = {kind.study_type.kind: kind for topic in Topic for kind in _DECLARED if kind.topic is topic}
STUDY_TYPES = {key: kind.study_type for key, kind in KINDS.items()}
TABLE_KINDS = tuple(key for key, kind in KINDS.items() if kind.topic is Topic.TABLES)


def evaluate_study(study: Study, project: Project, progress: Progress = unwatched) -> StudyResult:
    """Compute a study's final result. Raises InputError if it is unfinished or invalid."""
    result = first_result(study, project, progress)
    return deque(result.refinements(progress), 1)[0] if result.refinements else result


def first_result(study: Study, project: Project, progress: Progress) -> StudyResult:
    """Compute a study's quickest result, which is provisional if it has `refinements`."""
    with located(study=study.name):
        return KINDS[study.kind].evaluate(study, project, progress)


def study_as_dict(study: Study, result: StudyResult) -> dict[str, Any]:
    """Return the result as `betaform study --json` prints it."""
    data: dict[str, Any] = finite(
        {"name": study.name, "kind": study.kind, "warnings": list(result.warnings), **result.data}
    )
    return data
