"""Define what evaluating a study yields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from betaform.analysis.results import CheckResult
from betaform.plots.figure import Figure
from betaform.progress import Progress
from betaform.project.studies import Study
from betaform.project.types import Check
from betaform.table import Table


@dataclass(frozen=True)
class Offer:
    """An offer is something that a study can hand to the project, in exactly one of four ways."""

    label: str
    new_check: Check | None = None
    into_check: Callable[[Check], Check] | None = None  # raises InputError if it does not fit
    changed_study: Study | None = None
    changed_checks: tuple[Check, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyResult:
    """This is a study's answer, as the window, the command line and the report show it."""

    headline: str
    summary: str
    data: Mapping[str, Any]  # the JSON keys, which are a promise
    tables: Mapping[str, Table]
    # Made only when looked at, since some take longer than all the rest.
    figures: Mapping[str, Callable[[Progress], Figure]]
    warnings: tuple[str, ...] = ()
    offers: tuple[Offer, ...] = ()
    picked: Callable[[int], Check] | None = None  # what a click on a figure's point opens
    dragged: Callable[[float, float], Study] | None = None  # the study, with the handle there
    # Figures of the table's selected row.
    row_figures: Mapping[str, Callable[[int, Progress], Figure]] = field(default_factory=dict)
    # The members that a report works through, each under a title such as "Lowest β".
    governing: Callable[[Progress], Sequence[tuple[str, CheckResult]]] | None = None
    # For a provisional result: ever better ones, of which the last is final.
    refinements: "Callable[[Progress], Iterator[StudyResult]] | None" = None
