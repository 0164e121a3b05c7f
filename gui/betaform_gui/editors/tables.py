"""Define compact table views, which copy and paste as a spreadsheet does."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, QMimeData, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QWidget,
)

from betaform.table import Table
from betaform_gui.actions import Keys, local_action
from betaform_gui.editors.delegate import FieldDelegate
from betaform_gui.models import clipboard
from betaform_gui.models.records import CellsModel, RowsModel
from betaform_gui.models.results import ResultsModel
from betaform_gui.symbol_painting import SymbolDelegate, SymbolHeader
from betaform_gui.widgets import tool_button


def _to_clipboard(cells: clipboard.Cells) -> None:
    content = QMimeData()
    content.setText(clipboard.as_text(cells))
    content.setHtml(clipboard.as_html(cells))
    QGuiApplication.clipboard().setMimeData(content)


class CompactTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)  # Tab leaves the table, unless a cell is being edited
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)

    def selected_rows(self) -> list[int]:
        return sorted({index.row() for index in self.selectedIndexes()})

    def selected_cells(self) -> clipboard.Cells:
        columns = sorted({index.column() for index in self.selectedIndexes()})
        model: QAbstractItemModel = self.model()
        return [
            [(model.index(r, c).data() or "").strip() for c in columns]
            for r in self.selected_rows()
        ]

    def copy(self) -> None:
        _to_clipboard(self.cells_to_copy())

    def cells_to_copy(self) -> clipboard.Cells:
        return self.selected_cells()


class ResultsTable(CompactTable):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.results = ResultsModel(self)
        self._longest: list[int] = []  # the characters that each column has been fitted to
        self._symbols, self._header = SymbolDelegate(self), SymbolHeader(self)
        self.setHorizontalHeader(self._header)
        self.setModel(self.results)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setFrameShape(QTableView.Shape.NoFrame)
        local_action(self, "&Copy", self.copy, Keys.Copy)
        local_action(self, "Copy as &shown", self.copy_as_shown, "Ctrl+Shift+C")

    def show_table(self, table: Table, names: Iterable[str] = ()) -> None:
        """Show a table, with these names set as symbols."""
        if (own := frozenset(names)) != self._symbols.names:
            self._symbols.names = self._header.names = own
            self.viewport().update()
            self._header.viewport().update()
        before = self.results.table
        reshaped = table.columns != before.columns
        if reshaped or len(table.rows) != len(before.rows):
            self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.results.show(table)
        if self.isSortingEnabled() != bool(table.sort_keys):
            self.setSortingEnabled(bool(table.sort_keys))
        stretched = bool(table.columns) and not table.columns[-1].numeric
        if reshaped:
            self._header.setStretchLastSection(stretched)
            self._longest = [-1] * len(table.columns)
            for number, column in enumerate(table.columns):  # Qt alone paints numbers quicker
                self.setItemDelegateForColumn(
                    number, self.itemDelegate() if column.numeric else self._symbols
                )
        sample = [[column.title for column in table.columns], *table.rows[:200], *table.rows[-20:]]
        for number, column in enumerate(table.columns):
            longest = max([row[number] for row in sample], key=len)
            if len(longest) <= self._longest[number] and column.numeric:
                continue  # digits are all as wide as each other
            self._longest[number] = len(longest)
            advance = self.fontMetrics().horizontalAdvance
            width = min(advance(longest), 320) + 18
            if column.numeric:
                width = max(width, advance("−0.000") + 12)
            elif stretched and number == len(table.columns) - 1:
                # A long remark may be cut short, but a unit must not be.
                width = max(advance(column.title) + 18, min(width, advance("kNm/m") + 18))
            if reshaped or width > self.columnWidth(number):
                self.setColumnWidth(number, width)

    def cells_to_copy(self, all_digits: bool = True) -> clipboard.Cells:
        """Return the selected cells or, if at most one is, the whole table with its headings."""
        table, selected = self.results.table, self.selectedIndexes()
        rows: Sequence[int] = range(len(table.rows))
        columns: Sequence[int] = range(len(table.columns))
        headings = [[column.title for column in table.columns]]
        if 1 < len(selected) < len(rows) * len(columns):
            rows, columns = self.selected_rows(), sorted({index.column() for index in selected})
            headings = []
        return headings + [[self.results.text(r, c, all_digits) for c in columns] for r in rows]

    def copy_as_shown(self) -> None:
        """Copy the numbers as they are rounded on screen, for a document."""
        _to_clipboard(self.cells_to_copy(all_digits=False))


class EditTable(CompactTable):
    """This table edits as many of the model's columns as it is given widths for, or all."""

    def __init__(self, name: str, model: CellsModel, widths: Sequence[float] = ()) -> None:
        super().__init__(name)
        self.records, self._widths = model, widths
        self._place = (0, 0)
        self._most_rows = 0  # that its height is fitted to; none if it fills its room
        self.setModel(model)
        self.horizontalScrollBar().rangeChanged.connect(self._refit)
        delegate = FieldDelegate(model, self)
        delegate.block_pasted.connect(self._paste_block)
        self.setItemDelegate(delegate)
        model.document.leaving.connect(self._close_editor)
        triggers = QAbstractItemView.EditTrigger
        # Not SelectedClicked: it opens the editor late, and selects what was typed meanwhile.
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        for column in range(model.columnCount()):
            self.setColumnHidden(
                column, bool(widths) and not (*widths, 0)[min(column, len(widths))]
            )
        for column, width in ((c, width) for c, width in enumerate(widths) if width):
            self.setColumnWidth(column, round(width * self.fontMetrics().horizontalAdvance("0")))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        model.modelAboutToBeReset.connect(self._remember_place)
        model.modelReset.connect(self._return_to_place)
        local_action(self, "&Copy", self.copy, Keys.Copy)
        local_action(self, "&Paste", self.paste, Keys.Paste)
        local_action(self, "C&lear", self.clear_cells, Keys.Delete)
        if isinstance(model, RowsModel):
            local_action(self, "Copy &whole table", self.copy_all)
            self.add_action = local_action(self, f"&Add {model.noun}", self.add_row, "Ins")
            self.remove_action = local_action(
                self, f"&Remove {model.noun}", self.remove_rows, "Ctrl+Del"
            )

    def row_buttons(self) -> QWidget:
        buttons = QWidget()
        row = QHBoxLayout(buttons)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(tool_button(self.add_action, "+ Add"))
        row.addWidget(tool_button(self.remove_action, "− Remove"))
        return buttons

    def fit_height(self, most_rows: int) -> None:
        self._most_rows = most_rows
        self._refit()

    def _refit(self) -> None:
        if not self._most_rows:
            return
        rows = min(max(self.records.rowCount(), 1), self._most_rows)
        body = rows * self.verticalHeader().defaultSectionSize()
        if (bar := self.horizontalScrollBar()).maximum():  # or it would hide the last row
            body += bar.sizeHint().height()
        self.setFixedHeight(
            body + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        )

    def go_to(self, row: int, key: str, edit: bool = False) -> None:
        index = self.records.index(row, self.records.column_of(key))
        self.setFocus()
        self._move_to(index)
        if edit:
            self.edit(index)

    def add_row(self) -> None:
        if isinstance(model := self.records, RowsModel) and model.attempt(model.add):
            first = model.fields[0]
            self.go_to(model.new_row(), first.key, edit=first.kind != "choice")

    def remove_rows(self) -> None:
        if isinstance(self.records, RowsModel):
            self.records.remove(self.selected_rows())

    def copy_all(self) -> None:
        self.selectAll()
        self.copy()

    def cells_to_copy(self) -> clipboard.Cells:
        if isinstance(self.records, RowsModel) and self._whole_rows_selected():
            return clipboard.whole_rows(self.records, self.selected_rows())
        return self.selected_cells()

    def paste(self) -> None:
        self.records.attempt(self._paste, "Nothing was pasted. ")

    def clear_cells(self) -> None:
        model, item = self.records, self.records.document.current
        cells = [(index.row(), model.fields[index.column()]) for index in self.selectedIndexes()]
        if isinstance(model, RowsModel) and (
            self._whole_rows_selected() or any(f.kind == "name" for _, f in cells)
        ):
            self.remove_rows()
        elif item:
            for row, field in cells:
                if field.kind != "choice" or "" in field.choices:
                    item = model.with_changes(item, row, {field.key: model.parsed(field, "")})
            model.document.edit_item("clear cells", item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._close_editor()
            row = min(self.currentIndex().row() + 1, self.records.rowCount() - 1)
            self._move_to(self.currentIndex().siblingAtRow(row))  # as in a spreadsheet
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        again = index == self.currentIndex() and event.button() == Qt.MouseButton.LeftButton
        super().mousePressEvent(event)
        if again and index.isValid() and self.records.fields[index.column()].kind == "choice":
            self.edit(index)

    def _move_to(self, index: QModelIndex) -> None:
        """Move the cursor, without letting held modifier keys extend the selection."""
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )

    def _close_editor(self, keep: bool = True) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            if keep:
                self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def _paste_block(self) -> None:
        self._close_editor()
        self.paste()

    def _paste(self) -> None:
        cells = clipboard.read_cells(QGuiApplication.clipboard().text())
        item = self.records.document.current
        if cells and item:
            corner = min(((i.row(), i.column()) for i in self.selectedIndexes()), default=None)
            row, column = corner or (self.records.rowCount() if self._widths else 0, 0)
            columns = [shown for shown in self._shown_columns() if shown >= column]
            changed = clipboard.pasted(self.records, item, cells, row, columns)
            self.records.document.edit_item("paste", changed)

    def _shown_columns(self) -> list[int]:
        return [c for c in range(self.records.columnCount()) if not self.isColumnHidden(c)]

    def _whole_rows_selected(self) -> bool:
        return len(self.selectedIndexes()) >= len(self.selected_rows()) * len(self._shown_columns())

    def _remember_place(self) -> None:
        self._close_editor(keep=False)
        if self.currentIndex().isValid():
            self._place = (self.currentIndex().row(), self.currentIndex().column())

    def _return_to_place(self) -> None:
        row, column = self._place
        for hidden in range(len(self._widths), self.records.columnCount()) if self._widths else ():
            self.setColumnHidden(hidden, True)
        self._move_to(self.records.index(min(row, self.records.rowCount() - 1), column))
