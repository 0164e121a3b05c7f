"""The item model here shows a table of results, which cannot be edited."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from betaform.number_text import NumberText
from betaform.table import Table, in_full
from betaform_gui.models.records import LEFT, RIGHT, ROOT, Index, Role
from betaform_gui.text import local, tip

_DISPLAY, _TOOLTIP, _ALIGNMENT = map(
    int, (Role.DisplayRole, Role.ToolTipRole, Role.TextAlignmentRole)
)
_FEW_ROWS = 20
NO_TABLE = Table((), ())


class ResultsModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = NO_TABLE
        self._order: Sequence[int] = ()  # none until the user sorts

    def source_row(self, row: int) -> int:
        return self._order[row] if self._order else row

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sort the rows. They keep this order as their results arrive, so that none jumps."""
        if 0 <= column < len(self.table.sort_keys):
            self.beginResetModel()
            self._order = self.table.order(column, order == Qt.SortOrder.DescendingOrder)
            self.endResetModel()

    def show(self, table: Table) -> None:
        before = self.table
        if table.columns != before.columns or len(table.rows) != len(before.rows):
            self.beginResetModel()
            self.table, self._order = table, ()
            self.endResetModel()
        else:
            self.table = table  # even if it looks the same, its numbers may differ
            if table == before:
                return
            if len(table.rows) > _FEW_ROWS or self._order:
                last = self.index(len(table.rows) - 1, len(table.columns) - 1)
                self.dataChanged.emit(self.index(0, 0), last)
                return
            # Cell by cell, since repainting a whole table takes a good part of a keystroke.
            for row, (old, new) in enumerate(zip(before.rows, table.rows, strict=True)):
                for column in (c for c, cell in enumerate(new) if cell != old[c]):
                    self.dataChanged.emit(index := self.createIndex(row, column), index)

    def text(self, row: int, column: int, all_digits: bool = False) -> str:
        """Give a cell as it is shown, or with all the digits of its number."""
        cell = self.table.rows[self.source_row(row)][column]
        if all_digits and isinstance(cell, NumberText):
            return local(in_full(cell))
        return local(cell) if self.table.columns[column].numeric else cell

    def _indent(self, column: int) -> str:
        """Return the spaces that keep a column of text clear of the numbers to its left."""
        columns = self.table.columns
        return (
            "   " if column and columns[column - 1].numeric and not columns[column].numeric else ""
        )

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == _DISPLAY:
            return self._indent(index.column()) + self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return RIGHT if self.table.columns[index.column()].numeric else LEFT
        if role == _TOOLTIP and len(text := self.text(index.row(), index.column())) > 20:
            return tip(text)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        if role == _ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        return {_DISPLAY: self._indent(section) + column.title, _TOOLTIP: tip(column.meaning)}.get(
            role
        )
