"""Move about in the sheet and edit its cells, by keyboard and mouse."""

from collections.abc import Iterator

from PySide6.QtCore import QModelIndex, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QMenu,
    QWidget,
)

from betaform.errors import Problem
from betaform_gui.editors.picker import Picker
from betaform_gui.models.records import Index
from betaform_gui.sheet.grid import Grid
from betaform_gui.sheet.model import SheetModel
from betaform_gui.sheet.part import NO_ROW, Cell, FoldedPart, Line, Part
from betaform_gui.sheet.unread import is_unread

_Move = QAbstractItemView.CursorAction
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_PAGE = 15  # lines


def _is_stop(cell: Cell) -> bool:
    """Tell whether the arrow keys stop at a cell."""
    return bool(cell.key) and cell.style != "caption"


def _is_tab_stop(line: Line, cell: Cell) -> bool:
    if cell.style == "toggle":
        return line.ground == "heading"
    return _is_stop(cell) and cell.style != "result" and line.ground != "title"


class SheetView(Grid):
    """In this view keys work as in a spreadsheet: typing edits, Tab goes right, Enter down."""

    touched = Signal()  # by a key or a click, while no cell is being edited

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(sheet)
        self.setAccessibleName("Calculation sheet")
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        self._remembered: tuple[str, int, int, Line, Cell] | None = None
        # The record and key last dealt with, and where that left the cursor.
        self._passed: tuple[Line, str, tuple[Line, Cell]] | None = None
        sheet.document.leaving.connect(self._forget_passed)
        sheet.modelAboutToBeReset.connect(self._remember_place)
        sheet.modelReset.connect(self._return_to_place)
        sheet.document.leaving.connect(self.leave_cell)
        sheet.evaluator.studies.origin_wanted.connect(self._go_to_origin)

    def go_to(
        self, part: Part, row: int, key: str, edit: bool = False, problem: Problem | None = None
    ) -> None:
        """Put the cursor in a record's cell, and open the record if the cell is in its details."""
        self.leave_cell()
        self.setFocus()
        self.move_to(index := self.sheet.reveal(part, row, key))
        self.scrollTo(index)
        if not (place := self.place) or not index.isValid():
            return
        self._passed = (place[0], key, place) if problem else None
        if widget := place[0].widget:
            part.focus_widget(widget, problem)
        elif place[1].style in ("field", "new") and (edit or (problem and problem.span)):
            self.edit(index)
            if problem and problem.span and isinstance(self.editor, QLineEdit):
                self.editor.setSelection(problem.span[0], problem.span[1] - problem.span[0])

    def start_of_search(self) -> tuple[Part, int, str, bool]:
        """End any entry, and give the part, row and key from which to look for the next mark.

        The last value says whether that cell was just typed into or gone to, and is to be passed.
        """
        was_typing = bool(self.editor)
        self.finish()
        if not (place := self.place):
            return self.sheet.parts[0], NO_ROW, "", False
        if self._passed and not was_typing:
            line, key, cursor = self._passed
            found = self.sheet.cell_at(self._find_again(line, Cell(key)))
            if found and self._find_again(*cursor) == self.currentIndex():
                return line.part, found[0].row, key, True
        return place[0].part, place[0].row, place[1].key, was_typing

    def _forget_passed(self) -> None:
        self._passed = None

    def _go_to_origin(self, name: str, problem: Problem) -> None:
        """Open the check of this name, at what holds a study back."""
        document = self.sheet.document
        if check := next((each for each in document.project.checks if each.name == name), None):
            document.select(check.identity)
            part, row, key = self.sheet.place_of(problem)
            if isinstance(part, FoldedPart):
                self.show_part(part)
            self.go_to(part, row, key, problem=problem)

    def show_part(self, part: Part) -> None:
        """Go to a part's first cell; to its contents if it is folded."""
        self.sheet.want(part)
        if isinstance(part, FoldedPart) and part.opens_on_arrival:
            part.opened = 0
            self.sheet.refresh()
        for index, line, cell in self._cells_from(0, -1, 1):
            if line.part is part and _is_tab_stop(line, cell) and cell.style != "toggle":
                self.go_to(part, line.row, cell.key)
                self.scrollTo(index)
                return

    # Editing.

    def edit(self, index: Index, *cause: object) -> bool:  # type: ignore[override]
        started = bool(super().edit(index, *cause))
        editor = self.editor
        if isinstance(editor, QLineEdit) and not editor.property("connected"):
            editor.setProperty("connected", True)
            # A click must find the lines where they were seen, so it closes the editor itself.
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            editor.textChanged.connect(self._fit_editor)
            self.updateEditorGeometries()
            if isinstance(editor, Picker):
                editor.picked.connect(self.finish)
            elif self.place and is_unread(self.place[1]) and not editor.isModified():
                editor.deselect()
        return started

    def _fit_editor(self) -> None:
        # Not connected directly: PySide leaks a little at each connection to a slot of Qt's own.
        self.updateEditorGeometries()

    def finish(self) -> bool:
        """Take what was typed or chosen. Letters that fit no choice stay, to be corrected."""
        editor = self.editor
        if isinstance(editor, Picker):
            if (choice := editor.choice) is None and editor.text().strip():
                return False
            self.leave_cell()
            if choice is not None:
                self.sheet.setData(self.currentIndex(), choice)
        else:
            self.leave_cell()
        return True

    def leave_cell(self, keep: bool = True) -> None:
        """Close the editor, if one is open."""
        if editor := self.editor:
            if keep:
                self.commitData(editor)
            elif isinstance(editor, QLineEdit):
                editor.setModified(False)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # Qt hands the focus back only in an active window, which it is not just after a popup.
        had_focus = self.window().focusWidget() is editor
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if had_focus:
            self.setFocus()
        self.sheet.hold(False)
        self.fit_heights()

    def _act(self) -> bool:
        """Do what the cell under the cursor does, if it is no field."""
        if not (place := self.place):
            return False
        line, cell = place
        if cell.style == "toggle":
            self.sheet.toggle(line)
            own = [
                n
                for n, o in enumerate(self.sheet.lines)
                if (o.part, o.row) == (line.part, line.row)
            ]
            self.scrollTo(self.sheet.index(own[-1], 0))
            self.scrollTo(self.currentIndex())
        elif cell.style == "widget" and line.widget:
            line.part.focus_widget(line.widget, None)
        elif cell.style == "button" and cell.key not in line.part.buttons:
            line.part.press(line.row, cell.key)
        elif cell.style == "button":
            button = line.part.buttons[cell.key]
            if isinstance(menu := button.menu(), QMenu):
                corner = self.visualRect(self.currentIndex()).bottomLeft()
                menu.popup(self.viewport().mapToGlobal(corner))
            else:
                button.trigger()
        elif cell.style == "link" and (remark := line.part.remark(line.row, cell.key)):
            assert remark.edit
            self.go_to(line.part, line.row, remark.edit[1], edit=True)
        return cell.style in ("toggle", "widget", "button", "link")

    def toggle_details(self) -> None:
        """Open or close the record under the cursor."""
        self.leave_cell()
        if (place := self.place) and place[0].row != NO_ROW:
            (line, cell), before = place, self.currentIndex()
            self.move_to(self.sheet.find(line.part, line.row, "toggle"))
            if self.currentIndex() != before or cell.style == "toggle":
                self._act()
            self.move_to(self.sheet.find(line.part, line.row, cell.key))

    # Keys and clicks.

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, place = event.key(), self.place
        if not self.editor:
            self.touched.emit()
        if not place or not (self.hasFocus() or self.editor):
            event.ignore()  # a widget within the sheet had no use for it
        elif key in _ENTER:
            self._enter(*place)
        elif key == Qt.Key.Key_Space and not self.editor:
            if not self._act():
                self.toggle_details()
        elif key == Qt.Key.Key_F6:
            self.leave_cell()
            QWidget.focusNextPrevChild(self.window(), True)
        elif not self.editor or (key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.finish()):
            super().keyPressEvent(event)

    def _enter(self, line: Line, cell: Cell) -> None:
        if cell.style == "new":  # the cursor stays, for the next one
            if self.editor:
                self.finish()
            else:
                self.edit(self.currentIndex())
        elif (self.editor or not self._act()) and self.finish():
            entered = self.place
            self.move_to(self._vertically(1))
            if entered and self.place:
                self._passed = entered[0], entered[1].key, self.place

    def focusNextPrevChild(self, forward: bool) -> bool:
        focused = QApplication.focusWidget()
        if focused is None or focused not in (self, self.editor):
            return self._leave_widget(focused, forward)
        place, model = self.place, self.place[0].part.model if self.place else None
        known = set(map(model.identity, range(len(model.records)))) if model else set()
        if not self.finish():
            return True
        if place and model and place[1].style == "new":
            added = [row for row in range(len(model.records)) if model.identity(row) not in known]
            if added and forward:  # Tab goes on into the new row, to its first empty cell
                self.move_to(self.sheet.find(place[0].part, added[0], "toggle"))
                self._tab_to_gap(place[0].part, added[0])
                return True
        if (index := self._horizontally(1 if forward else -1, tabbing=True)).isValid():
            self.move_to(index)
            return True
        return QWidget.focusNextPrevChild(self.window(), forward)

    def _tab_to_gap(self, part: Part, row: int) -> None:
        keys = [
            cell.key
            for line in self.sheet.lines
            if (line.part, line.row) == (part, row)
            for cell in line.cells
            if cell.style == "field"
        ]
        marked = [m.key for m in self.sheet.marks if (m.part, m.row) == (part, row)]
        empty = [key for key in keys if not part.model.text(row, part.field(key))]
        key = next((key for key in empty if key in marked), (*empty, keys[-1])[0])
        self.move_to(self.sheet.find(part, row, key))

    def _leave_widget(self, focused: QWidget | None, forward: bool) -> bool:
        """Move the focus through the controls of a part's widget, and then back to the sheet."""
        for number, line in enumerate(self.sheet.lines):
            if focused and line.widget and line.widget.isAncestorOf(focused):
                QWidget.focusNextPrevChild(self.window(), forward)
                now = QApplication.focusWidget()
                if not now or not line.widget.isAncestorOf(now):
                    self.setFocus()
                    self.move_to(self.sheet.index(number, len(line.cells) - 1))
                    self.move_to(self._horizontally(1 if forward else -1, tabbing=True))
                return True
        return QWidget.focusNextPrevChild(self.window(), forward)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index: Index = self.indexAt(event.position().toPoint())
        is_left = event.button() == Qt.MouseButton.LeftButton
        if not self.editor:
            self.touched.emit()
        else:
            aimed = self.sheet.cell_at(index)
            self.leave_cell()
            if aimed and _is_stop(aimed[1]):  # the lines may have moved
                self.scrollTo(index := self._find_again(*aimed))
                point = QPointF(self.visualRect(index).center())
                on_screen = self.viewport().mapToGlobal(point)
                held = event.button(), event.buttons(), event.modifiers()
                event = QMouseEvent(event.type(), point, on_screen, *held)
            elif aimed != self.sheet.cell_at(index):
                return
        if not (found := self.sheet.cell_at(index)):
            return
        line, cell = found
        if not _is_stop(cell):  # a click on a folded part's line opens it
            if is_left and line.ground == "heading" and line.cells[0].style == "toggle":
                self.move_to(self.sheet.index(index.row(), 0))
                self._act()
            return
        again = index == self.currentIndex()
        super().mousePressEvent(event)
        if is_left and not event.modifiers() and not self._act():
            is_choice = cell.style == "field" and line.part.field(cell.key).kind == "choice"
            if (
                cell.style == "new"
                or line.ground == "title"
                or (is_choice and (again or cell.label))
            ):
                self.edit(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        found = self.sheet.cell_at(self.indexAt(event.position().toPoint()))
        if found and found[1].style == "field" and not self.editor:
            super().mouseDoubleClickEvent(event)

    # Moving.

    def moveCursor(self, move: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if not self.place:
            return self._horizontally(1)
        by_part = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        last = len(self.sheet.lines) - 1
        match move:
            case _Move.MoveUp | _Move.MoveDown:
                found = self._vertically(1 if move == _Move.MoveDown else -1, by_part=by_part)
            case _Move.MovePageUp | _Move.MovePageDown:
                found = self._vertically(_PAGE if move == _Move.MovePageDown else -_PAGE)
            case _Move.MoveHome | _Move.MoveEnd:
                found = self._vertically(last if move == _Move.MoveEnd else -last)
            case _:
                found = self._horizontally(1 if move in (_Move.MoveRight, _Move.MoveNext) else -1)
        return found if found.isValid() else self.currentIndex()

    def _cells_from(
        self, row: int, column: int, by: int
    ) -> Iterator[tuple[QModelIndex, Line, Cell]]:
        """Yield the cells after or before a place, in reading order."""
        for number in range(row, len(self.sheet.lines) if by > 0 else -1, by):
            line = self.sheet.lines[number]
            for own, cell in list(enumerate(line.cells))[::by]:
                if number != row or (own - column) * by > 0:
                    yield self.sheet.index(number, own), line, cell

    def _horizontally(self, by: int, tabbing: bool = False) -> QModelIndex:
        current = self.currentIndex()
        cells = self._cells_from(max(current.row(), 0), current.column(), by)
        stops = (i for i, line, c in cells if (_is_tab_stop(line, c) if tabbing else _is_stop(c)))
        return next(stops, QModelIndex())

    def _vertically(self, by: int, by_part: bool = False) -> QModelIndex:
        """Find the cell so many lines away that is nearest to the cursor's column."""
        lines, current = self.sheet.lines, self.currentIndex()
        own, way = lines[current.row()], 1 if by > 0 else -1
        numbers = [
            number
            for number in range(current.row() + way, len(lines) if by > 0 else -1, way)
            if any(map(_is_stop, lines[number].cells))
            and not (by_part and lines[number].part is own.part)
        ]
        if not numbers:
            return QModelIndex()
        number = numbers[min(abs(by), len(numbers)) - 1]
        start, cell = self.visualRect(current), own.cells[current.column()]
        x = start.left() + self.cells.digit if cell.style == "new" else start.center().x()

        def distance(column: int) -> tuple[bool, bool, int]:
            other, box = (
                lines[number].cells[column],
                self.visualRect(self.sheet.index(number, column)),
            )
            is_same = other.key == cell.key and lines[number].part is own.part
            return not is_same, other.style == "toggle", max(box.left() - x, x - box.right())

        stops = (column for column, other in enumerate(lines[number].cells) if _is_stop(other))
        return self.sheet.index(number, min(stops, key=distance))

    def _find_again(self, line: Line, cell: Cell) -> Index:
        """Find where a cell is now that the lines have changed, or the nearest of its part."""
        model, row = line.part.model, line.row
        identities = list(map(model.identity, range(len(model.records))))
        if row != NO_ROW:
            known = line.identity in identities
            row = identities.index(line.identity) if known else min(row, len(identities) - 1)
        found = (
            self.sheet.find(line.part, row, key) for key in (cell.key, "name", "toggle", "new")
        )
        return next((index for index in found if index.isValid()), QModelIndex())

    def _remember_place(self) -> None:
        self.leave_cell(keep=False)
        if place := self.place:
            scrolled = self.verticalScrollBar().value()
            self._remembered = (self.sheet.owner, scrolled, self.currentIndex().row(), *place)

    def _return_to_place(self) -> None:
        """Move the cursor back to its record after the lines have changed."""
        if not self._remembered or self._remembered[0] != self.sheet.owner:
            self.verticalScrollBar().setValue(0)
            self.move_to(self._horizontally(1, tabbing=True))
            return
        _, scrolled, number, line, cell = self._remembered
        found = self._find_again(line, cell)
        nearby = self.sheet.index(min(number, len(self.sheet.lines) - 1), 0)
        self.setAutoScroll(False)
        self.move_to(found if found.isValid() else nearby)
        self.setAutoScroll(True)
        self.verticalScrollBar().setValue(scrolled)
        if self.hasFocus():
            self.scrollTo(self.currentIndex())
