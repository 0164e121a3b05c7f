"""Plot a variable's density before and after the observations."""

from betaform import Check
from betaform.analysis.results import CheckResult
from betaform.plots.observations import density_figure, most_changed_first
from betaform_gui.document.evaluator import Evaluator, Outcome
from betaform_gui.labels import Label
from betaform_gui.models.part_in_view import PartInView
from betaform_gui.plots.check_panels import CheckPanel
from betaform_gui.widgets import Choice


class UpdatedPanel(CheckPanel):
    """This panel shows the variable that has changed most, until the user chooses one."""

    def __init__(self, evaluator: Evaluator, part: PartInView) -> None:
        super().__init__("Updated", evaluator, part)
        self.choice, self._wanted = Choice(), ""
        self.choice.setAccessibleName("Variable")
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.choice.activated.connect(self._chosen)
        self.controls.addWidget(Label("Before and after, for"))
        self.controls.addWidget(self.choice)

    def turn_to(self, check: Check) -> None:
        self._wanted = ""

    def _chosen(self) -> None:
        self._wanted = self.choice.currentData()
        self.view.reset_view()
        self.refresh()

    def draw_result(self, result: CheckResult, outcome: Outcome) -> None:
        names = most_changed_first(result)
        name = self._wanted if self._wanted in names else names[0]
        if figure := density_figure(result, name):
            self.choice.offer(tuple(zip(names, names, strict=True)), name)
            self.view.show_figure(figure, outcome.stale)
        elif outcome.finished:
            self.view.show_message("This needs a verified β with observations, and there is none.")
        elif self.view.figure:
            self.view.show_figure(self.view.figure, stale=True)
        else:
            self.view.show_message("Working…")
