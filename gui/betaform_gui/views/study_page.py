"""Show a study's inputs beside its results. Each kind's form is built when first needed."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget

from betaform.studies.schedule import Schedule
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.views.study_results import StudyResults

if TYPE_CHECKING:
    from betaform_gui.views.schedule_editor import ScheduleEditor
    from betaform_gui.views.study_editor import StudyEditor

# The side with a schedule's table is the wider, so that a verdict and its cause are in sight.
_WIDE, _NARROW = 5500, 4500


class StudyPage(QSplitter):
    refused = Signal(str)
    table_wanted = Signal(bool)

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(childrenCollapsible=False)
        self._evaluator = evaluator
        self._editors: dict[str, StudyEditor] = {}
        self._schedule: ScheduleEditor | None = None
        self._is_table_left = False
        self._stack = QStackedWidget()
        self.results = StudyResults(evaluator)
        self.results.refused.connect(self.refused)
        self.addWidget(self._stack)
        self.addWidget(self.results)

    def editor_for(self, kind: str) -> "StudyEditor":
        if kind not in self._editors:
            editor = self._editors[kind] = self._new_editor(kind)
            self._stack.addWidget(editor)
            editor.table_wanted.connect(self.table_wanted)
            for model in editor.models:
                model.refused.connect(self.refused)
        return self._editors[kind]

    def turn_to(self, kind: str) -> None:
        """Show the form of this kind of study."""
        self._stack.setCurrentWidget(self.editor_for(kind))
        self._place_table()

    def _new_editor(self, kind: str) -> "StudyEditor":
        from betaform_gui.views.schedule_editor import ScheduleEditor
        from betaform_gui.views.study_editor import StudyEditor

        if kind != Schedule.kind:
            return StudyEditor(self._evaluator, kind)
        self._schedule = ScheduleEditor(self._evaluator)
        self._schedule.room_changed.connect(self._place_table)
        return self._schedule

    def _place_table(self) -> None:
        """Put a schedule's long table under its short form, and any other with the results."""
        editor = self._schedule
        if editor and self._stack.currentWidget() is editor and not editor.show_columns.isChecked():
            editor.hold(self.results.table_page)
        else:
            self.results.take_table_back()
        is_left = self._stack.isAncestorOf(self.results.table_page)
        if is_left != self._is_table_left:
            self._is_table_left = is_left
            self.setSizes([_WIDE, _NARROW] if is_left else [_NARROW, _WIDE])
