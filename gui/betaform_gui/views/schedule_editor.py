"""Show the input side of a schedule: a short form, above the columns or the members."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from betaform.errors import Problem
from betaform.studies.schedule import Schedule
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.views.column_mapping import ColumnMapping
from betaform_gui.views.study_editor import StudyEditor


class ScheduleEditor(StudyEditor):
    """This editor shows the columns while any is unsettled, and until the user closes them."""

    room_changed = Signal()  # the columns have been shown or hidden

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, Schedule.kind)
        self._identity = ""
        self.mapping = ColumnMapping(evaluator)
        self.mapping.hide()
        self.models.append(self.mapping.model)
        self.show_columns = QPushButton("Colu&mns")
        self.show_columns.setCheckable(True)
        self.show_columns.setToolTip("Show where each column goes, in place of the members.")
        self.show_columns.toggled.connect(self.mapping.setVisible)
        self.show_columns.toggled.connect(self.room_changed)
        self._buttons.insertWidget(2, self.show_columns)
        self._scroll.setFixedHeight(self._grid.sizeHint().height() + 4)
        self._column.insertWidget(self._column.count() - 1, self.mapping, 1)
        evaluator.updated.connect(self._follow)
        self._follow()

    def hold(self, widget: QWidget) -> None:
        """Give the table of members all the room under the form."""
        if widget.parent() is not self:
            self._column.insertWidget(self._column.count() - 1, widget, 1)
            widget.show()

    def go_to(self, problem: Problem) -> None:
        if problem.field != "column":
            super().go_to(problem)
        elif self.mapping.model.rowCount():
            self.show_columns.setChecked(True)
            row = problem.row or 0
            self.mapping.table.go_to(row, self.mapping.model.placements[row].about)

    def _follow(self) -> None:
        if isinstance(study := self._evaluator.document.study, Schedule):
            if self.mapping.unsettled or study.identity != self._identity:
                self.show_columns.setChecked(bool(self.mapping.unsettled))
            self._identity = study.identity
