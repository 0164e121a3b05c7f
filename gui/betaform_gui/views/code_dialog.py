"""This dialog asks what a check needs to swap its hand-written combinations for a code's."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from betaform import Check, InputError, wording
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.editing import codes as code_edits
from betaform.editing.codes import Stand
from betaform.editing.inputs import MEANINGS, input_named
from betaform.evaluation import preview
from betaform_gui.document.background import CancelledError, deadline
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import CODE
from betaform_gui.labels import Label, Note, heading
from betaform_gui.text import local
from betaform_gui.widgets import Choice

_UNANSWERED = {"": "choose…"}
_PREVIEW_SECONDS = 1.0


class CodeDialog(QDialog):
    """This dialog fills in no answer for the user, and shows the code check before and after."""

    def __init__(self, parent: QWidget, evaluator: Evaluator, code: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Use a code's combinations")
        check = evaluator.document.check
        assert check
        self._check, self._document, self._before = check, evaluator.document, evaluator.fresh
        self._form = QFormLayout()
        self.code = self._ask("Code", {**CODE.choices, **_UNANSWERED}, code)
        if undeclared := code_edits.to_declare(check):
            self._form.addRow(heading("What is each input?"))
        self.meanings = {
            name: self._ask(self._title(name), MEANINGS | _UNANSWERED) for name in undeclared
        }
        self._where = heading("Where does each factor stand?")
        self._form.addRow(self._where)
        self._places = {
            name: _places(check, name) for name in code_edits.factors_to_place(check, {})
        }
        self.stands = {
            name: self._ask(f"The factor on {name}", _UNANSWERED | {text: text for text in places})
            for name, places in self._places.items()
        }
        self.outcome = Note(lines=4)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("&Use the code", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._use)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self._refresh()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        questions, area = QWidget(), QScrollArea(widgetResizable=True)
        questions.setLayout(self._form)
        area.setWidget(questions)
        column = QVBoxLayout(self)
        intro = (
            "The code's factors replace those written on the loads, and loads are converted to the "
            "target's period. A material factor becomes an input that stands in the formulas."
        )
        column.addWidget(Label(intro, wrap=True))
        column.addWidget(area, 1)
        column.addWidget(self.outcome)
        column.addWidget(buttons)
        metrics = self.fontMetrics()
        self.resize(80 * metrics.horizontalAdvance("0"), 36 * metrics.lineSpacing())

    def _title(self, name: str) -> str:
        note = input_named(self._check, name).description[:32]
        return f"{name} ({note})" if note else name

    def _ask(self, title: str, options: dict[str, str], answer: str = "") -> Choice:
        choice = Choice()
        choice.setAccessibleName(title)
        choice.offer(tuple(options.items()), answer)
        choice.activated.connect(self._refresh)
        self._form.addRow(Label(title), choice)
        return choice

    def _meanings(self) -> dict[str, str]:
        return {name: choice.currentData() for name, choice in self.meanings.items()}

    def _with_code(self) -> Check:
        answers = ((name, choice.currentData()) for name, choice in self.stands.items())
        stands = {name: self._places[name][answer] for name, answer in answers if answer}
        return code_edits.as_sheet(self._check, self.code.currentData(), self._meanings(), stands)

    def _refresh(self) -> None:
        asked = code_edits.factors_to_place(self._check, self._meanings())
        self._form.setRowVisible(self._where, bool(asked))
        for name, choice in self.stands.items():
            self._form.setRowVisible(choice, name in asked)
        try:
            changed = self._with_code()
        except InputError as error:
            self.outcome.show_text(error.problems[0].message, "doubt")
            self.use.setEnabled(False)
            return
        self.use.setEnabled(True)
        try:
            after = local(wording.both_verdicts(preview(changed, deadline(_PREVIEW_SECONDS))))
        except InputError as error:
            after = f"it will mark what is still missing. {error.problems[0].message}"
        except CancelledError:
            after = "its result takes longer to find."
        before = f"Now: {local(wording.both_verdicts(self._before))}\n" if self._before else ""
        self.outcome.show_text(f"{before}With the code, by FORM: {after}", "text")

    def _use(self) -> None:
        self._document.edit_item("use a code's combinations", self._with_code())
        self.accept()


def _places(check: Check, name: str) -> dict[str, Stand]:
    """List the places where the factor on a variable, or on the whole resistance, could stand."""
    places = {}
    if name != WHOLE_RESISTANCE:
        places[f"divides {name} wherever it is used"] = Stand("input", name)
        places[f"multiplies {name} wherever it is used"] = Stand("input", name, "*")
    places["divides the whole resistance"] = Stand("resistance")
    return places | {f"divides the step {s.name}": Stand("step", s.name) for s in check.steps}
