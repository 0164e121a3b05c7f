"""Keep the outcome of the selected study."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from betaform import Check
from betaform.errors import Problem
from betaform.project.studies import Study
from betaform.studies.kinds import first_result
from betaform.studies.results import StudyResult
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.document import Document


@dataclass(frozen=True)
class StudyOutcome:
    study: Study
    checks: tuple[Check, ...]  # which the study may draw on
    # The result of `study`; or, where `stale`, the last good one of an earlier version of it.
    result: StudyResult | None = None
    stale: bool = True
    problems: tuple[Problem, ...] = ()
    stopped: bool = False

    @property
    def fresh(self) -> StudyResult | None:
        return None if self.stale else self.result


class StudyEvaluator(QObject):
    arrived = Signal()  # from the background
    origin_wanted = Signal(str, object)  # a check's name, and its Problem that holds a study back

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.background = Background(self)
        self.outcome: StudyOutcome | None = None

    def stop(self) -> None:
        if self.outcome and self.background.busy:
            self.background.cancel()
            self.outcome = replace(self.outcome, stopped=True)
            self.arrived.emit()

    def resume(self) -> None:
        self.follow(again=True)
        self.arrived.emit()

    def with_present_notes(self, changed: Study) -> Study:
        """Give a study that a result hands back the notes that have been typed since."""
        assert self.outcome
        return replace(changed, description=self.outcome.study.description)

    def follow(self, again: bool = False) -> None:
        project, study, before = self._document.project, self._document.study, self.outcome
        if before and study and project.checks is before.checks and not again:
            if study is before.study:
                return
            if _differ_only_in_notes(study, before.study):  # the result, or the work on it, stays
                self.outcome = replace(before, study=study)
                return
        self.background.cancel()
        if study is None:
            self.outcome = None
            return
        last = before.result if before and before.study.identity == study.identity else None
        self.outcome = StudyOutcome(study, project.checks, last)
        waiting = False

        def deliver(result: StudyResult) -> None:
            assert self.outcome
            self.outcome = replace(self.outcome, result=result, stale=False)

        def finished(error: Exception | None) -> None:
            assert self.outcome
            if error:
                problems = problems_of(error)
                self.outcome = replace(self.outcome, result=last, stale=True, problems=problems)
            elif self.outcome.fresh and self.outcome.fresh.refinements:
                self.background.start(self.outcome.fresh.refinements, refined, finished)
            if waiting:
                self.arrived.emit()

        def refined(result: StudyResult) -> None:
            deliver(result)
            self.arrived.emit()

        self.background.attempt(
            study.identity, partial(first_result, study, project), deliver, finished
        )
        waiting = True


def _differ_only_in_notes(study: Study, other: Study) -> bool:
    if study.identity != other.identity or study.description == other.description:
        return False
    return replace(study, description=other.description) == other
