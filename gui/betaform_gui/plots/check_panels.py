"""Show the plots of a check."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox

from betaform import Check
from betaform.analysis.results import CheckResult
from betaform.plots import planes, uspace
from betaform.plots.figure import Figure
from betaform_gui.document.evaluator import Evaluator, Outcome
from betaform_gui.labels import Label
from betaform_gui.models.part_in_view import PartInView
from betaform_gui.plots.figure_view import FigureView
from betaform_gui.plots.panel import Panel
from betaform_gui.widgets import Choice


class CheckPanel(Panel):
    """This panel plots the check in view, and follows every edit."""

    def __init__(self, title: str, evaluator: Evaluator, part: PartInView) -> None:
        super().__init__(title)
        self.evaluator, self.part = evaluator, part
        part.changed.connect(self._part_changed)
        self._owner = ""
        evaluator.updated.connect(self.refresh)

    def _part_changed(self) -> None:
        self._owner = ""
        self.refresh()

    def turn_to(self, check: Check) -> None:
        """Drop the choices that belonged to the check before."""

    def draw_result(self, result: CheckResult, outcome: Outcome) -> None:
        raise NotImplementedError

    def draw(self) -> None:
        outcome = self.evaluator.current
        if outcome and outcome.check.identity != self._owner:
            self._owner = outcome.check.identity
            self.view.show_message("Working…")
            self.turn_to(outcome.check)
        if not outcome or not outcome.result:
            unfinished = not outcome or outcome.problems
            self.view.show_message(
                "The plot appears once the check is complete." if unfinished else "Working…"
            )
        elif not (result := self.part.of(outcome.result)).model.state.size:
            self.view.show_message("No variable has any spread, so there is nothing to plot.")
        else:
            self.view.typeset(result.model.check.names())
            self.draw_result(result, outcome)


class SimplePanel(CheckPanel):
    """This panel shows a figure that has no options."""

    def __init__(
        self,
        title: str,
        evaluator: Evaluator,
        part: PartInView,
        make: Callable[[CheckResult], Figure | None],
        absent: str = "",
    ) -> None:
        super().__init__(title, evaluator, part)
        self._make, self._absent = make, absent

    def draw_result(self, result: CheckResult, outcome: Outcome) -> None:
        if figure := self._make(result):
            self.view.show_figure(figure, outcome.stale)
        elif outcome.finished:
            self.view.show_message(self._absent)
        elif self.view.figure:
            self.view.show_figure(self.view.figure, stale=True)
        else:
            self.view.show_message("Working…")


class USpacePanel(CheckPanel):
    """This panel shows the limit state and its design points, in a plane that the user picks."""

    def __init__(self, evaluator: Evaluator, part: PartInView) -> None:
        super().__init__("u-space", evaluator, part)
        self.choice, self.across, self.up = Choice(), Choice(), Choice()
        self._label = Label("View")
        self._wanted = "sides"
        self._has_view: dict[planes.NamedView, bool] = {}
        self._kept: tuple[CheckResult | None, object, Figure] | None = None
        self.controls.addWidget(self._label)
        names = ("View", "Variable across", "Variable up")
        for choice, name in zip((self.choice, self.across, self.up), names, strict=True):
            choice.setAccessibleName(name)
            choice.setToolTip(name)
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            choice.activated.connect(self._chosen)
            self.controls.addWidget(choice)

    def prepare(self, view: FigureView) -> None:
        view.view_changed.connect(self.refresh)

    def turn_to(self, check: Check) -> None:
        self._wanted = "two points" if len(check.modes) > 1 else "sides"

    def reveal(self) -> None:
        """Go to the view that shows why FORM was off."""
        if (outcome := self.evaluator.current) and outcome.result:
            self._wanted = planes.revealing_view(self.part.of(outcome.result))
            self.view.reset_view()

    def draw_result(self, result: CheckResult, outcome: Outcome) -> None:
        if result.provisional and result.updating and self.view.figure:
            # A rough result has no design point, and so no plane to turn to.
            self.view.show_figure(self.view.figure, stale=True, fit=False)
            return
        chosen = self._offer(result)
        plane = planes.plane_for(result, chosen)
        spans = self.view.fit(*uspace.extent(result, plane), equal_axes=True)
        self.view.readout = partial(uspace.readout, result, plane)
        seen = result.model.part, chosen, spans
        if self._kept and self._kept[0] is outcome.result and self._kept[1] == seen:
            figure = self._kept[2]
        else:
            figure = uspace.uspace_figure(result, plane, *spans)
        # A slow check shows the same stale result after every key.
        self._kept = (outcome.result, seen, figure) if outcome.stale else None
        self.view.show_figure(figure, outcome.stale, fit=False)

    def _chosen(self) -> None:
        self._wanted = self.choice.currentData()
        self.view.reset_view()

    def _offer(self, result: CheckResult) -> planes.View:
        names = result.model.state.space.names
        for view in planes.VIEW_LABELS:
            # Curvatures take a Hessian, which a keystroke need not wait for to fill a closed list.
            if view != "curvature" or view == self._wanted or not result.provisional:
                self._has_view[view] = planes.has_view(result, view)
        views = {str(v): label for v, label in planes.VIEW_LABELS.items() if self._has_view.get(v)}
        views["variables"] = "Two variables"
        self.choice.offer(tuple(views.items()), self._wanted if self._wanted in views else "sides")
        for control in (self._label, self.choice):
            control.setVisible(len(names) > 2)
        by_variables = self.choice.currentData() == "variables" and len(names) > 2
        self.across.setVisible(by_variables)
        self.up.setVisible(by_variables)
        if not by_variables:
            return next((v for v in planes.VIEW_LABELS if v == self.choice.currentData()), "sides")
        pair: list[str] = []
        for choice, default in ((self.across, 0), (self.up, -1)):
            free = [name for name in names if name not in pair]
            pair.append(choice.currentData() if choice.currentData() in free else free[default])
            choice.offer(tuple(zip(free, free, strict=True)), pair[-1])
        return pair[0], pair[1]
