"""One figure of a study, made when it is looked at."""

from betaform.plots.figure import Figure
from betaform.studies.results import StudyResult
from betaform_gui.document.background import Background, internal_problem
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.plots.panel import Panel


class StudyPanel(Panel):
    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__("Study")
        self._studies = evaluator.studies
        self.background = Background(self)
        self._owner = ""
        self._requested: tuple[StudyResult, str] | None = None
        self._figure: Figure | None = None  # for that request

    def draw(self) -> None:
        outcome = self._studies.outcome
        if not outcome or outcome.study.identity != self._owner:
            self._owner = outcome.study.identity if outcome else ""
            self.view.show_message("Working…")
        if not outcome or not outcome.result or self.title not in outcome.result.figures:
            unfinished = outcome and outcome.problems
            self.view.show_message(
                "The plots appear once the study is complete." if unfinished else "Working…"
            )
            return
        if (request := (outcome.result, self.title)) != self._requested:
            if self._requested and self._requested[1] != self.title:
                self.view.show_message("Working…")
            self._requested, self._figure = request, None
            self.background.attempt(outcome.result.figures[self.title], self._arrived, self._ended)
        if figure := self._figure or self.view.figure:
            self.view.show_figure(figure, stale=outcome.stale or not self._figure)

    def _arrived(self, figure: Figure) -> None:
        self._figure = figure
        if self.background.busy:  # it came late, so no `draw` is waiting for it
            self.refresh()

    def _ended(self, error: Exception | None) -> None:
        if error:
            self.view.show_message(internal_problem(error).message)
