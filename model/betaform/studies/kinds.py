"""The kinds of study, and evaluating any of them."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from betaform.design.as_json import finite
from betaform.design.results import CheckResult
from betaform.errors import located
from betaform.project.studies import Study
from betaform.project.types import Project
from betaform.reliability.estimate import Progress, unwatched
from betaform.studies import (
    calibration,
    coincidence,
    cost,
    curves,
    earthquake,
    factor_split,
    formats,
    measured,
    periods,
    permanent_live,
    replacement,
    schedule,
    wind,
)
from betaform.studies.results import StudyResult


@dataclass(frozen=True)
class Kind:
    title: str
    question: str
    default: Callable[[], Study]
    from_check: Callable[[CheckResult], Study]  # raises InputError if the check does not suit
    evaluate: Callable[[Any, Project, Progress], StudyResult]


def _quick(module: Any, title: str, question: str) -> Kind:
    """A study that needs nothing else of the project, and takes no time."""
    return Kind(
        title, question, module.default, module.from_check, lambda study, *_: module.evaluate(study)
    )


KINDS = {
    "test-data": _quick(
        measured,
        "Test data",
        "Which distribution, characteristic value and design value do your test results support?",
    ),
    "schedule": Kind(
        "Member schedule",
        "Which members of a table pass one check, and what size does each need?",
        schedule.default,
        schedule.from_check,
        schedule.evaluate,
    ),
    "safety-factor-curves": _quick(
        curves,
        "Safety-factor curves",
        "Which safety factor gives a chosen probability of failure, and how much does that depend "
        "on the distributions that you assume?",
    ),
    "factor-split": _quick(
        factor_split,
        "Factor split",
        "How should one central safety factor be shared among material, workmanship, load and "
        "analysis, when you know only their means and CoVs?",
    ),
    "permanent-and-live": _quick(
        permanent_live,
        "Permanent and live load",
        "Is it safe to add characteristic loads, with one factor or with a factor for each, in "
        "place of factoring the characteristic value of their sum?",
    ),
    "reference-period": _quick(
        periods,
        "Reference period",
        "What do a load and a target β become over another number of years, and which return "
        "period belongs to a fractile?",
    ),
    "earthquake": _quick(
        earthquake,
        "Earthquake",
        "What is the largest earthquake displacement in the structure's life, and how safe does "
        "an ordinary safety factor make it?",
    ),
    "wind": _quick(
        wind,
        "Wind",
        "What is the largest wind pressure in the structure's life, gusts included, and how safe "
        "does a safety factor make it?",
    ),
    "coincidence": _quick(
        coincidence,
        "Coincidence of two loads",
        "Do two short loads, such as an earthquake and a storm, meet often enough that you must "
        "design for both at once?",
    ),
    "calibration": Kind(
        "Code calibration",
        "What spread of β does a code give over the designs that it covers, and which partial "
        "factors bring them nearest to a target?",
        calibration.default,
        calibration.from_check,
        calibration.evaluate,
    ),
    "replacement-vector": Kind(
        "Replacement vector",
        "Which one design point, and so which one set of factors, serves a class of designs "
        "best, and should the class be split?",
        replacement.default,
        replacement.from_check,
        replacement.evaluate,
    ),
    "cost-optimum": _quick(
        cost,
        "Cost optimum",
        "Which β has the least expected cost, and what cost of failure does a code's β imply?",
    ),
    "distribution-formats": _quick(
        formats,
        "Distribution formats",
        "How much does the β of one and the same design change if its load is taken as "
        "lognormal rather than normal?",
    ),
}


def evaluate_study(study: Study, project: Project, progress: Progress = unwatched) -> StudyResult:
    """The final result. Raises InputError if the study is unfinished or invalid."""
    result = first_result(study, project, progress)
    return deque(result.refinements(progress), 1)[0] if result.refinements else result


def first_result(study: Study, project: Project, progress: Progress) -> StudyResult:
    """It is provisional if it has `refinements`."""
    with located(study=study.name):
        return KINDS[study.kind].evaluate(study, project, progress)


def study_as_dict(study: Study, result: StudyResult) -> dict[str, Any]:
    data: dict[str, Any] = finite(
        {"name": study.name, "kind": study.kind, "warnings": list(result.warnings), **result.data}
    )
    return data
