"""The project's title and its list of checks."""

from dataclasses import replace

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Signal
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QVBoxLayout, QWidget

from betaform import Check
from betaform.project import edits
from betaform.project.types import new_identity
from betaform_gui import theme
from betaform_gui.actions import Keys, action, local_action
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.line_edit import LineEdit
from betaform_gui.editors.tables import CompactTable
from betaform_gui.labels import heading
from betaform_gui.models.project_items import ProjectItemsModel
from betaform_gui.widgets import tool_button


class ProjectPane(QWidget):
    added = Signal()

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._document = evaluator.document
        self.title = LineEdit()
        self.title.setPlaceholderText("Project title")
        self.title.setAccessibleName("Project title")
        self.title.setFont(theme.font(bold=True))
        self.title.textEdited.connect(self._title_edited)
        self.model = ProjectItemsModel(evaluator)
        self.list = CompactTable("Checks")
        self.list.setModel(self.model)
        self.list.setShowGrid(False)
        self.list.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.list.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.list.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        header = self.list.horizontalHeader()
        header.hide()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, self.fontMetrics().horizontalAdvance("−0.00") + 8)
        self.list.selectionModel().currentRowChanged.connect(self._row_chosen)

        self.add_check = action(self, "&Add check", self._add_check, "Ctrl+T")
        self.duplicate = action(self, "D&uplicate", self._duplicate, "Ctrl+D")
        self.list.addActions([self.add_check, self.duplicate])
        self.rename = local_action(self.list, "&Rename", self._rename, "F2")
        self.delete = local_action(self.list, "&Delete", self._delete, Keys.Delete)
        self.next = action(self, "&Next", lambda: self._step(1), "Ctrl+PgDown")
        self.previous = action(self, "&Previous", lambda: self._step(-1), "Ctrl+PgUp")

        top = QHBoxLayout()
        top.addWidget(heading("Checks"), 1)
        top.addWidget(tool_button(self.add_check, "+ Add"))
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 0, 4)
        column.setSpacing(4)
        column.addWidget(self.title)
        column.addLayout(top)
        column.addWidget(self.list, 1)
        evaluator.updated.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._document
        if self.title.text() != document.project.title:
            self.title.setText(document.project.title)
            self.title.setCursorPosition(0)
        for each in (self.duplicate, self.rename, self.delete):
            each.setEnabled(document.current is not None)
        if (row := self._current_row()) != self.list.currentIndex().row():
            flags = QItemSelectionModel.SelectionFlag
            self.list.selectionModel().setCurrentIndex(
                self.model.index(row, 0), flags.ClearAndSelect | flags.Rows
            )

    def _current_row(self) -> int:
        current = self._document.current
        return next((i for i, item in enumerate(self._document.items) if item is current), -1)

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self._document.select(self.model.rows[index.row()].identity)

    def _step(self, by: int) -> None:
        if items := self._document.items:
            self._document.select(items[(self._current_row() + by) % len(items)].identity)

    def _title_edited(self, title: str) -> None:
        project = replace(self._document.project, title=title)
        self._document.edit("change the title", project, typing="title")

    def _free_name(self, stem: str) -> str:
        return edits.unused_name(stem, [item.name for item in self._document.items])

    def _add_check(self) -> None:
        self._insert("add check", edits.new_check(self._free_name("New check")))
        self.added.emit()

    def _duplicate(self) -> None:
        if item := self._document.current:
            name = self._free_name(f"{item.name} copy")
            self._insert("duplicate", replace(item, name=name, identity=new_identity()), after=item)

    def _insert(self, text: str, item: Check, after: Check | None = None) -> None:
        self._document.edit(
            text, edits.with_item(self._document.project, item, after), item.identity
        )

    def _rename(self) -> None:
        self.list.setFocus()
        self.list.edit(self.model.index(self._current_row(), 0))

    def _delete(self) -> None:
        document, row = self._document, self._current_row()
        if item := document.current:
            others = edits.removed(document.items, [row])
            neighbour = others[min(row, len(others) - 1)].identity if others else ""
            document.edit(
                f"delete {item.name}", edits.without_item(document.project, item), neighbour
            )
