"""Plot β against one input, computing it in the background."""

from PySide6.QtWidgets import QComboBox, QLineEdit

from betaform import Check
from betaform.analysis.results import CheckResult
from betaform.binding.model import Model
from betaform.number_text import rounded
from betaform.numerics import Array
from betaform.plots import sweep
from betaform.plots.figure import Span
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.evaluator import Evaluator, Outcome
from betaform_gui.labels import Label
from betaform_gui.models.part_in_view import PartInView
from betaform_gui.plots.check_panels import CheckPanel
from betaform_gui.text import local, read_entry
from betaform_gui.widgets import Choice

_Request = tuple[Model, str, Span]


class SweepPanel(CheckPanel):
    """This panel plots β against an input that the user chooses."""

    def __init__(self, evaluator: Evaluator, part: PartInView) -> None:
        super().__init__("Sweep", evaluator, part)
        self.background = Background(self)
        self._requested: _Request | None = None
        self._curve: tuple[Array, list[sweep.Found]] | None = None  # for that request
        self.input = Choice()
        self.input.setAccessibleName("Input to vary")
        self.input.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.input.activated.connect(self._input_chosen)
        self.controls.addWidget(Label("β against"))
        self.controls.addWidget(self.input)
        self.limits = (QLineEdit(), QLineEdit())
        for word, limit in zip(("from", "to"), self.limits, strict=True):
            limit.setAccessibleName(f"Sweep {word}")
            limit.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 9)
            limit.textEdited.connect(self.refresh)
            self.controls.addWidget(Label(word))
            self.controls.addWidget(limit)

    def turn_to(self, check: Check) -> None:
        self.input.offer((), "")
        self._clear_limits()

    def draw_result(self, result: CheckResult, outcome: Outcome) -> None:
        request = self._request(result.model)
        if request != self._requested:
            self._requested, self._curve = request, None
            self.background.start(
                lambda progress: [sweep.sweep(*request, progress)], self._arrived, self._ended
            )
        if self._curve:
            self.view.show_figure(
                sweep.sweep_figure(result, request[1], *self._curve), outcome.stale
            )
        elif self.view.figure:
            self.view.show_figure(self.view.figure, stale=True)

    def _request(self, model: Model) -> _Request:
        inputs = sweep.sweep_inputs(model)
        key = self.input.currentData()
        if key not in inputs:
            key = model.check.solve_for if model.check.solve_for in inputs else next(iter(inputs))
        self.input.offer(tuple(inputs.items()), key)
        ends = []
        for limit, usual in zip(self.limits, sweep.usual_span(model, key), strict=True):
            limit.setPlaceholderText(local(rounded(usual)))
            typed, _ = read_entry(limit.text())
            ends.append(typed if isinstance(typed, float) else usual)
        return model, key, (min(ends), max(ends))

    def _arrived(self, curve: tuple[Array, list[sweep.Found]]) -> None:
        self._curve = curve
        self.refresh()

    def _ended(self, error: Exception | None) -> None:
        if error:
            self.view.show_message(problems_of(error)[0].message)

    def _input_chosen(self) -> None:
        self._clear_limits()
        self.refresh()

    def _clear_limits(self) -> None:
        for limit in self.limits:
            limit.clear()
