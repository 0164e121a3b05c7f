"""Define the parts that hold widgets: Solve, hand-written combinations and correlations."""

from collections.abc import Iterator

from PySide6.QtWidgets import QHeaderView, QVBoxLayout, QWidget

from betaform import Check
from betaform.errors import Problem
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.solve_box import SolveBox
from betaform_gui.editors.tables import EditTable
from betaform_gui.labels import Note
from betaform_gui.models.check import CheckModel, CorrelationsModel
from betaform_gui.sheet.combinations import CombinationsEditor, fit_wide_table
from betaform_gui.sheet.part import FoldedPart, Line
from betaform_gui.text import entry_text


class Solve(FoldedPart):
    """This part sizes one input for the target, the code or both."""

    title, keys = "Solve", ("solve_for",)

    def __init__(self, evaluator: Evaluator, check: CheckModel) -> None:
        super().__init__(evaluator, check)
        self.box = SolveBox(check)
        self.box.setFocusProxy(self.box.fields.editor("solve_for"))
        self._solved_for = ""

    def start(self, check: Check) -> None:
        self.opened, self._solved_for = None, ""

    def summary(self, check: Check) -> str:
        return f"for {check.solve_for}" if check.solve_for else "size an input to just pass"

    def lines(self, check: Check) -> Iterator[Line]:
        if check.solve_for and check.solve_for != self._solved_for:
            self.opened = 0
        self._solved_for = check.solve_for
        return super().lines(check)

    def contents(self, check: Check) -> Iterator[Line]:
        yield self.widget_line(self.box)


class Combinations(FoldedPart):
    """This part holds load combinations that are written by hand, in place of a code."""

    title = "Combinations"

    def __init__(self, evaluator: Evaluator, check: CheckModel) -> None:
        super().__init__(evaluator, check)
        self.editor = CombinationsEditor(evaluator)

    def summary(self, check: Check) -> str:
        return ", ".join(each.name for each in check.combinations) or "none written by hand"

    def lines(self, check: Check) -> Iterator[Line]:
        if not check.has_code or check.combinations or check.favourable or check.factors:
            yield from super().lines(check)

    def contents(self, check: Check) -> Iterator[Line]:
        self.editor.fit(check)
        yield self.widget_line(self.editor)

    def locate(self, problem: Problem) -> tuple[int, str] | None:
        is_own = problem.table in ("combination", "favourable") or self._factor(problem) is not None
        return (0, "widget") if is_own else None

    def _factor(self, problem: Problem) -> int | None:
        names = [factor.name for factor in self.editor.factors.records.records]
        return names.index(problem.constant) if problem.constant in names else None

    def focus_widget(self, widget: QWidget, problem: Problem | None) -> None:
        if problem and (row := self._factor(problem)) is not None:
            self.editor.factors.go_to(row, "value")
        else:
            self.editor.combinations.setFocus()


class Correlations(FoldedPart):
    """This part holds the matrix of the variables' correlations."""

    title, keys = "Correlations", ("correlations",)

    def __init__(self, evaluator: Evaluator, check: CheckModel) -> None:
        super().__init__(evaluator, check)
        self.table = EditTable("Correlations", CorrelationsModel(evaluator))
        self.table.verticalHeader().show()
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.horizontalHeader().setDefaultSectionSize(60)
        note = Note(lines=2)
        note.show_text(
            "Pearson coefficients between the variables themselves, from −1 to 1. An empty cell "
            "means independent."
        )
        self._page = QWidget()
        self._page.setFocusProxy(self.table)
        column = QVBoxLayout(self._page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.table)
        column.addWidget(note)

    def summary(self, check: Check) -> str:
        pairs = (f"{a} and {b}: {entry_text(value)}" for a, b, value in check.correlations[:6])
        return "; ".join(pairs) or "none"

    def contents(self, check: Check) -> Iterator[Line]:
        fit_wide_table(self.table)
        yield self.widget_line(self._page)
