"""Show the input side of a study, built from its declared fields."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from betaform.errors import Problem
from betaform.project.studies import Study
from betaform.studies.form import NOTES, Section
from betaform.studies.kinds import KINDS, TABLE_KINDS
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.mapped_form import MappedForm
from betaform_gui.editors.problem_bar import ProblemBar
from betaform_gui.editors.tables import EditTable
from betaform_gui.labels import Label, Note, heading
from betaform_gui.models.records import RecordsModel
from betaform_gui.models.study import StudyModel, StudyRowsModel

_MOST_ROWS_SHOWN = 6


class StudyEditor(QWidget):
    table_wanted = Signal(bool)  # from the clipboard, or else from a file

    def __init__(self, evaluator: Evaluator, kind: str) -> None:
        super().__init__()
        self._evaluator, self._kind = evaluator, kind
        groups = KINDS[kind].sections
        self._model = StudyModel(
            evaluator, kind, [*(f for g in groups if not g.rows for f in g.fields), NOTES]
        )
        self.models: list[RecordsModel] = [self._model]
        self.form = MappedForm(self._model, self)
        self.tables: dict[str, EditTable] = {}
        self.headings: dict[str, QWidget] = {}
        self.title = Note(ink="text", scale=1.25, bold=True)
        self.problem_bar = ProblemBar(kind)

        page = QWidget()
        self._grid = QGridLayout(page)
        self._grid.setContentsMargins(0, 0, 4, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setHorizontalSpacing(8)
        for group in groups:
            self._add_table(group) if group.rows else self._add_fields(group)
        self._grid.addWidget(heading(NOTES.title), self._grid.rowCount(), 0, 1, 4)
        notes = self.form.notes(NOTES.key)
        notes.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 12)
        self._grid.addWidget(notes, self._grid.rowCount(), 0, 1, 4)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        for number in range(4):
            self._grid.setColumnStretch(number, number % 2)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(page)
        self._scroll.setMinimumWidth(page.minimumSizeHint().width() + 16)
        column = self._column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 4, 4)
        column.setSpacing(4)
        column.addWidget(self.title)
        column.addWidget(Label(KINDS[kind].question, "muted", wrap=True))
        if kind in TABLE_KINDS:
            self._buttons = self._table_buttons()
            column.addLayout(self._buttons)
        column.addWidget(self._scroll, 1)
        column.addWidget(self.problem_bar)

        for model in self.models:
            model.noted.connect(self.problem_bar.note)
            model.refresh()
        self.problem_bar.go_to.connect(self.go_to)
        self.problem_bar.answered.connect(self._answer)
        evaluator.updated.connect(self._refresh)
        self._refresh()

    def go_to(self, problem: Problem) -> None:
        if problem.origin:
            self._evaluator.studies.origin_wanted.emit(*problem.origin)
            return
        widget: QWidget | None = self.form.editors.get(problem.field or "")
        if problem.field == "members":
            self.table_wanted.emit(False)
        if table := self.tables.get(problem.table or ""):
            widget = table
            if problem.row is not None and any(
                f.key == problem.field for f in table.records.fields
            ):
                table.go_to(problem.row, problem.field or "")
        if widget:
            widget.setFocus()
            self._scroll.ensureWidgetVisible(widget)

    def _answer(self, changed: Study) -> None:
        study = self._evaluator.studies.with_present_notes(changed)
        self._evaluator.document.edit_item("answer a question", study)

    def _table_buttons(self) -> QHBoxLayout:
        row = QHBoxLayout()
        for text, pasted in (("&Open table…", False), ("P&aste table", True)):
            button = QPushButton(text)
            button.clicked.connect(lambda _=False, pasted=pasted: self.table_wanted.emit(pasted))
            row.addWidget(button)
        row.addWidget(Label("or drop a file on the window", "muted"), 1)
        return row

    def _add_heading(self, title: str, buttons: QWidget | None = None) -> None:
        row = QHBoxLayout()
        row.setContentsMargins(0, 0 if buttons else 5, 0, 0)
        self.headings[title] = heading(title)
        row.addWidget(self.headings[title], 1)
        if buttons:
            row.addWidget(buttons)
        self._grid.addLayout(row, self._grid.rowCount(), 0, 1, 4)

    def _add_fields(self, group: Section) -> None:
        self._add_heading(group.title)
        row, column, condition = self._grid.rowCount(), 0, group.fields[0].only_when
        for field in group.fields:
            is_list = field.kind in ("numbers", "percents")
            wide = field.kind == "formula" or (is_list and len(group.fields) % 2)
            if column == 4 or (column and (wide or field.only_when != condition)):
                row, column = row + 1, 0
            if isinstance(editor := self.form.editor(field.key), QComboBox):
                # A long entry must not widen the form.
                editor.setSizeAdjustPolicy(
                    QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
                )
                editor.setMinimumContentsLength(12)
            self._grid.addWidget(self.form.label(field.key), row, column)
            self._grid.addWidget(self.form.editor(field.key), row, column + 1, 1, 3 if wide else 1)
            column, condition = column + (4 if wide else 2), field.only_when

    def _add_table(self, group: Section) -> None:
        model = StudyRowsModel(self._evaluator, self._kind, group.rows, group.fields)
        table = self.tables[group.rows] = EditTable(group.title, model, group.widths)
        self.models.append(model)
        self._add_heading(group.title, table.row_buttons())
        self._grid.addWidget(table, self._grid.rowCount(), 0, 1, 4)

    def _refresh(self) -> None:
        study, outcome = self._model.study, self._evaluator.studies.outcome
        if not study or not outcome:
            return
        self.title.show_text(study.name)
        self.problem_bar.show_problems(outcome.problems, "")
        for field in self._model.fields:
            if field.only_when:
                shown = field.counts_in(study)
                self.form.label(field.key).setVisible(shown)
                self.form.editor(field.key).setVisible(shown)
        for group in KINDS[self._kind].sections:
            if not group.rows:
                self.headings[group.title].setVisible(any(f.counts_in(study) for f in group.fields))
        for table in self.tables.values():
            table.fit_height(_MOST_ROWS_SHOWN)
