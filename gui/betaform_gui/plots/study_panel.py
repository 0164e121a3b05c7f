"""Show one figure of a study, which is made when it is looked at."""

from functools import partial

from betaform.plots.figure import Figure
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.plots.figure_view import FigureView
from betaform_gui.plots.panel import Panel


class StudyPanel(Panel):
    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__("Study")
        self._studies, self._document = evaluator.studies, evaluator.document
        self.background = Background(self)
        self.row = 0  # of the table, for the figures of one row
        self._owner = ""
        self._requested: tuple[object, str] | None = None
        self._figure: Figure | None = None  # for that request

    def prepare(self, view: FigureView) -> None:
        view.picked.connect(self._open_situation)
        view.dragged.connect(self._move_handle)
        view.dropped.connect(self._document.end_typing)

    def _open_situation(self, number: int) -> None:
        if (outcome := self._studies.outcome) and outcome.fresh and outcome.fresh.picked:
            self._document.add(outcome.fresh.picked(number))

    def _move_handle(self, x: float, y: float) -> None:
        if (outcome := self._studies.outcome) and outcome.fresh and outcome.fresh.dragged:
            moved = self._studies.with_present_notes(outcome.fresh.dragged(x, y))
            self._document.edit_item("move βδ", moved, typing="handle")

    def draw(self) -> None:
        outcome = self._studies.outcome
        if not outcome or outcome.study.identity != self._owner:
            self._owner = outcome.study.identity if outcome else ""
            self.view.show_message("Working…")
        result = outcome.result if outcome else None
        if result and not result.figures and not result.row_figures:
            self.view.show_message("This study has no plots.")
            return
        if not outcome or not result or self.title not in {**result.figures, **result.row_figures}:
            unfinished = outcome and (outcome.problems or outcome.stopped)
            self.view.show_message(
                "The plots appear once the study is complete." if unfinished else "Working…"
            )
            return
        self.view.typeset(n for check in self._document.project.checks for n in check.names())
        subject: tuple[object, ...]
        if self.title in result.figures:
            make, subject = result.figures[self.title], (result,)
        else:  # it depends on the inputs alone, so a refined result leaves it as it is
            make = partial(result.row_figures[self.title], self.row)
            subject = (id(outcome.study), id(outcome.checks), outcome.stale, self.row)
        if (request := (subject, self.title)) != self._requested:
            if self._requested and self._requested[1] != self.title:
                self.view.show_message("Working…")
            self._requested, self._figure = request, None
            self.background.attempt((self._owner, self.title), make, self._arrived, self._ended)
        if figure := self._figure or self.view.figure:
            self.view.show_figure(figure, stale=outcome.stale or not self._figure)

    def _arrived(self, figure: Figure) -> None:
        self._figure = figure
        if self.background.busy:  # it came late, so no `draw` is waiting for it
            self.refresh()

    def _ended(self, error: Exception | None) -> None:
        if error:
            self.view.show_message(problems_of(error)[0].message)
