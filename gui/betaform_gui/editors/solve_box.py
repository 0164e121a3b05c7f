"""Choose an input to solve for, and apply one of the answers."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from betaform.editing import checks as check_edits
from betaform.present.solving_words import Answer, answers, remarks
from betaform_gui.editors.mapped_form import MappedForm
from betaform_gui.labels import Label, Note
from betaform_gui.models.check import CheckModel
from betaform_gui.text import entry_text, local, with_powers

_REQUIREMENTS = {"target": "For the target", "code": "For the code", "both": "For both"}
_INVITATION = "Choose what to size. You get the value that just passes, and its partial factors."


class SolveBox(QWidget):
    """Each requirement has a line, with the value that just meets it and a button to enter it."""

    def __init__(self, model: CheckModel) -> None:
        super().__init__()
        self._evaluator = model.evaluator
        self._answers: dict[str, Answer] = {}
        self._shown: dict[str, tuple[Answer, str, bool]] = {}
        self.fields, self.remarks = MappedForm(model, self), Note(lines=3)
        self._labels = {key: Label(title) for key, title in _REQUIREMENTS.items()}
        self.values = {key: Note(ink="text") for key in _REQUIREMENTS}
        self.buttons = {key: QPushButton("Apply") for key in _REQUIREMENTS}
        self.apply = self.buttons["target"]  # the one with a shortcut
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.fields.label("solve_for"), 0, 0)
        grid.addWidget(self.fields.editor("solve_for"), 0, 1, 1, 2)
        for row, (key, button) in enumerate(self.buttons.items(), start=1):
            button.setAccessibleDescription(_REQUIREMENTS[key])
            button.setToolTip("Enter this value, which is rounded to the side that passes.")
            button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Apply 0.000000") + 12)
            button.clicked.connect(partial(self._apply, key))
            for column, widget in enumerate((self._labels[key], self.values[key], button)):
                grid.addWidget(widget, row, column)
        grid.addWidget(self.remarks, len(_REQUIREMENTS) + 1, 0, 1, 3)
        model.evaluator.updated.connect(self._refresh)

    def _refresh(self) -> None:
        outcome, result = self._evaluator.current, self._evaluator.fresh
        self._answers = answers(result) if result else {}
        name = outcome.check.solve_for if outcome else ""
        waiting = Answer("" if not outcome or outcome.finished else "Solving…")
        wanted = tuple(_REQUIREMENTS) if outcome and outcome.check.has_code_check else ("target",)
        for key, button in self.buttons.items():
            answer, is_shown = self._answers.get(key, waiting), bool(name) and key in wanted
            ink = "muted" if answer is waiting else "doubt" if answer.falls_short else "text"
            if (answer, ink, is_shown) == self._shown.get(key):
                continue
            self._shown[key] = answer, ink, is_shown
            for widget in (self._labels[key], self.values[key], button):
                widget.setVisible(is_shown)
            self.values[key].show_text(with_powers(local(answer.text)), ink)
            button.setText(f"Apply {entry_text(answer.to_apply)}".strip())
            button.setEnabled(answer.to_apply is not None)
        words = local(" ".join(remarks(result))) if result else ""
        self.remarks.show_text(words if name else _INVITATION, "doubt" if name else "muted")

    def _apply(self, key: str) -> None:
        document, answer = self._evaluator.document, self._answers.get(key)
        if (check := document.check) and answer and answer.to_apply is not None:
            changed = check_edits.with_constant_value(check, check.solve_for, answer.to_apply)
            document.edit_item(f"apply {check.solve_for}", changed)
