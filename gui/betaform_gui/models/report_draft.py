"""Typeset the report of the chosen items whenever it changes, from final results alone."""

from collections.abc import Collection, Iterator
from typing import Any

from PySide6.QtCore import QObject, Signal

from betaform import InputError
from betaform.errors import refusal
from betaform.progress import Progress
from betaform.studies.kinds import evaluate_study
from betaform.studies.results import StudyResult
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.report import typesetting
from betaform_gui.report.content import report_data

PREVIEW_PPI = 80
_TYPING_PAUSE = 0.3  # seconds


class Draft(QObject):
    updated = Signal()
    pages_arrived = Signal(list)  # a PNG image of each

    def __init__(self, evaluator: Evaluator, parent: QObject, pixel_ratio: float) -> None:
        super().__init__(parent)
        self._evaluator, self._ppi = evaluator, PREVIEW_PPI * pixel_ratio
        self.background = Background(self)
        self.pdf: bytes | None = None  # of the project as it is now, or nothing
        self.status = ""
        self.is_coming = False  # there is no PDF yet, but nothing stands in its way
        self._chosen: frozenset[str] = frozenset()
        self._started_for: object = None
        self._studies: dict[int, tuple[object, StudyResult]] = {}
        evaluator.updated.connect(self._follow)

    def choose(self, identities: Collection[str]) -> None:
        self._chosen = frozenset(identities)
        self._follow()

    def close(self) -> None:
        self._evaluator.updated.disconnect(self._follow)
        self.background.shut_down()

    def _follow(self) -> None:
        project = self._evaluator.document.project
        if self._started_for == (project, self._chosen):
            return
        delay = _TYPING_PAUSE if self._started_for else 0.0
        self.pdf, self._started_for = None, None
        self.background.cancel()
        outcomes = [self._evaluator.of(c) for c in project.checks if c.identity in self._chosen]
        studies = [study for study in project.studies if study.identity in self._chosen]
        results = [
            each.fresh for each in outcomes if each.finished and each.fresh and not each.problems
        ]
        if faulty := next((each for each in outcomes if each.problems), None):
            self._tell(f"'{faulty.check.name}' has no result: {faulty.problems[0].message}")
        elif len(results) < len(outcomes):
            self._tell("Waiting until every chosen check is verified…", is_coming=True)
        elif not outcomes and not studies:
            self._tell("Choose a check or a study.")
        else:

            def work(progress: Progress) -> Iterator[Any]:
                for study in studies:
                    if self._studies.get(id(study), (None,))[0] is not study:
                        try:
                            self._studies[id(study)] = (
                                study,
                                evaluate_study(study, project, progress),
                            )
                        except InputError as error:
                            raise refusal(
                                f"'{study.name}' has no result: {error.problems[0].message}"
                            ) from None
                evaluated = [(study, self._studies[id(study)][1]) for study in studies]
                data = report_data(project, results, evaluated, progress)
                yield typesetting.pdf(data)
                progress(1.0)
                yield typesetting.pages(data, self._ppi)

            self._started_for = project, self._chosen
            self.background.start(work, self._take, self._finished, delay)
            doing = "Working out the studies, and typesetting…" if studies else "Typesetting…"
            self._tell(doing, is_coming=True)

    def _take(self, made: bytes | list[bytes]) -> None:
        if isinstance(made, bytes):
            self.pdf, self.is_coming = made, False
            self.updated.emit()
        else:
            self.pages_arrived.emit(made)
            self._tell(f"{len(made)} pages." if len(made) > 1 else f"{len(made)} page.")

    def _finished(self, failure: Exception | None) -> None:
        if failure:
            self.pdf = None
            self._tell(problems_of(failure)[0].message)

    def _tell(self, status: str, is_coming: bool = False) -> None:
        self.status, self.is_coming = status, is_coming
        self.updated.emit()
