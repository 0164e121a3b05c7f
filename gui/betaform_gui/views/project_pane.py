"""The project pane shows the title, and lists the checks and the studies."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import groupby

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QVBoxLayout,
    QWidget,
)

from betaform import InputError
from betaform.editing import checks as check_edits
from betaform.project import edits
from betaform.studies.kinds import KINDS
from betaform_gui import theme
from betaform_gui.actions import Keys, action
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.line_edit import LineEdit
from betaform_gui.editors.tables import CompactTable
from betaform_gui.labels import heading
from betaform_gui.models.project_items import ProjectItemsModel
from betaform_gui.widgets import menu_button

_AS_ZEROS = str.maketrans("123456789", "0" * 9)


class ItemList(CompactTable):
    def __init__(self, evaluator: Evaluator, holder: str) -> None:
        super().__init__(holder.capitalize())
        self._document = evaluator.document
        self._shapes: set[str] = set()  # of the figures that the column has been fitted to
        self.items = ProjectItemsModel(evaluator, holder)
        self.setModel(self.items)
        self.items.modelReset.connect(self.resizeRowsToContents)
        self.setShowGrid(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setWordWrap(True)  # a long name takes more lines
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 12)
        self._names: list[str] = []  # that the rows have been fitted to
        header = self.horizontalHeader()
        header.hide()
        header.sectionResized.connect(self.resizeRowsToContents)
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnHidden(1, holder == "studies")
        self.selectionModel().selectionChanged.connect(self._row_chosen)
        evaluator.updated.connect(self._refresh)

    def current_item(self) -> QModelIndex:
        """Give the index of the selected item, which is invalid if it is in the other list."""
        return self.items.index(self._current_row(), 0)

    def _current_row(self) -> int:
        current = self._document.current
        rows = enumerate(self.items.rows)
        return next((i for i, row in rows if current and row.identity == current.identity), -1)

    def _refresh(self) -> None:
        figures = {"−0.00", *(row.figure for row in self.items.rows)}
        # Digits are all as wide as each other.
        if (shapes := {figure.translate(_AS_ZEROS) for figure in figures}) != self._shapes:
            self._shapes = shapes
            self.setColumnWidth(1, max(map(self.fontMetrics().horizontalAdvance, shapes)) + 10)
        if (names := [row.name for row in self.items.rows]) != self._names:
            self._names = names
            self.resizeRowsToContents()
        row, selection = self._current_row(), self.selectionModel()
        chosen = selection.selection()
        if row == (chosen.at(0).top() if chosen.count() else -1):
            return
        if row < 0:
            self.clearSelection()
        else:
            flags = QItemSelectionModel.SelectionFlag
            selection.setCurrentIndex(self.current_item(), flags.ClearAndSelect | flags.Rows)

    def _row_chosen(self) -> None:
        for row in self.selected_rows():
            self._document.select(self.items.rows[row].identity)


class ProjectPane(QWidget):
    added = Signal()  # a new, empty check
    gallery_wanted = Signal()
    refused = Signal(str)

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._evaluator, self._document = evaluator, evaluator.document
        self.title = LineEdit()
        self.title.setPlaceholderText("Project title")
        self.title.setAccessibleName("Project title")
        self.title.setFont(theme.font(bold=True))
        self.title.textEdited.connect(self._title_edited)
        self.checks, self.studies = ItemList(evaluator, "checks"), ItemList(evaluator, "studies")

        self.add_check = action(self, "&Add check", self._add_check, "Ctrl+T")
        self.add_template = action(self, "Add from &template…", self.gallery_wanted.emit, "Ctrl+G")
        self.add_study = self._study_actions(self._add_study)
        self.start_study = self._study_actions(self._start_study)
        self.duplicate = action(self, "D&uplicate", self._duplicate, "Ctrl+D")
        self.rename = action(self, "&Rename", self._rename, "F2")
        self.delete = action(self, "&Delete", self._delete, Keys.Delete)
        self.next = action(self, "&Next", lambda: self._step(1), "Ctrl+PgDown")
        self.previous = action(self, "&Previous", lambda: self._step(-1), "Ctrl+PgUp")
        for in_list_only in (self.rename, self.delete):
            in_list_only.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 0, 4)
        column.setSpacing(4)
        column.addWidget(self.title)
        new_checks = [self.add_template, self.add_check]
        buttons = (menu_button("+ Add", new_checks), menu_button("+ Add", self.add_study))
        for items, button in zip((self.checks, self.studies), buttons, strict=True):
            items.addActions([self.duplicate, self.rename, self.delete])
            items.items.refused.connect(self.refused)
            top = QHBoxLayout()
            top.addWidget(heading(items.accessibleName()), 1)
            top.addWidget(button)
            column.addLayout(top)
            column.addWidget(items, 1)
        evaluator.updated.connect(self._refresh)

    def _study_actions(self, slot: Callable[[str], None]) -> list[QAction]:
        actions = []
        for group, kinds in groupby(KINDS.items(), lambda item: item[1].topic.value):
            actions.append(section := QAction(group, self))
            section.setSeparator(True)
            actions += [
                action(self, f"{k.title}\t{k.gist}", partial(slot, key)) for key, k in kinds
            ]
        return actions

    def _refresh(self) -> None:
        document = self._document
        if self.title.text() != document.project.title:
            self.title.setText(document.project.title)
            self.title.setCursorPosition(0)
        for each in (self.duplicate, self.rename, self.delete):
            each.setEnabled(document.current is not None)

    def _place(self) -> int:
        current = self._document.current
        return next((i for i, item in enumerate(self._document.items) if item is current), -1)

    def _step(self, by: int) -> None:
        if items := self._document.items:
            self._document.select(items[(self._place() + by) % len(items)].identity)

    def _title_edited(self, title: str) -> None:
        project = replace(self._document.project, title=title)
        self._document.edit("change the title", project, typing="title")

    def _add_check(self) -> None:
        self._document.add(check_edits.new_check("New check"))
        self.added.emit()

    def _add_study(self, kind: str) -> None:
        checks = self._document.project.checks
        check = checks[0] if len(checks) == 1 else self._document.check
        self._document.add(KINDS[kind].default_for(check.name if check else ""))

    def _start_study(self, kind: str) -> None:
        result = self._evaluator.fresh
        if not result:
            self.refused.emit("A study can start only from a check that has a result.")
            return
        try:
            study = KINDS[kind].from_check(result)
        except InputError as error:
            self.refused.emit(error.problems[0].message)
        else:
            self._document.add(replace(study, name=f"{study.name}: {result.name}"))

    def _duplicate(self) -> None:
        if item := self._document.current:
            self._document.add(replace(item, name=f"{item.name} copy"), after=item)

    def _rename(self) -> None:
        items = self.checks if self._document.check else self.studies
        items.setFocus()
        items.edit(items.current_item())

    def _delete(self) -> None:
        document, place = self._document, self._place()
        if item := document.current:
            others = edits.removed(document.items, [place])
            neighbour = others[min(place, len(others) - 1)].identity if others else ""
            document.edit(
                f"delete {item.name}", edits.without_item(document.project, item), neighbour
            )
