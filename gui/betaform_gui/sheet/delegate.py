"""The delegate paints the sheet's cells, and makes their editors."""

from functools import partial

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QFontMetrics, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QPlainTextEdit, QStyleOptionViewItem, QWidget

from betaform.formula.layout import Box
from betaform.formula.tokens import is_name
from betaform_gui import theme
from betaform_gui.editors.delegate import FieldDelegate
from betaform_gui.editors.formula_view import Picture, formula_picture, name_picture
from betaform_gui.editors.line_edit import LineEdit, mark_problem
from betaform_gui.editors.picker import Picker
from betaform_gui.forms.fields import NOTES, Field
from betaform_gui.models.records import LEFT, RIGHT, Index, RecordsModel
from betaform_gui.sheet.model import Look, SheetModel
from betaform_gui.sheet.part import Cell, Line
from betaform_gui.sheet.small_print import SmallPrint
from betaform_gui.sheet.unread import is_unread
from betaform_gui.text import with_powers

PADDING = 3  # pixels, beside a cell's text
_LABEL_DIGITS = 9.5  # so that the fields of a form stand in columns
_TYPESET_LABELS = ("E_d", "R_d")
_NAMES = "gives"  # the key of the result that lists names
_NOTES_LINES = 6
_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class SheetDelegate(FieldDelegate):
    """This delegate passes each cell to the model of its line's part."""

    def __init__(self, sheet: SheetModel, parent: QObject) -> None:
        super().__init__(sheet.parts[0].model, parent)
        self._sheet = sheet
        self.among: tuple[str, ...] = ()  # the names that must stay as typed
        self.marked: Box | None = None  # the name whose uses are marked
        self.small_print = SmallPrint()
        italic = theme.font()
        italic.setItalic(True)
        self._fonts = {
            "plain": theme.font(),
            "implied": italic,
            "title": theme.font(1.25, bold=True),
            "heading": theme.font(bold=True),
            "caption": theme.font(0.88),
        }
        self._metrics = {name: QFontMetrics(font) for name, font in self._fonts.items()}
        self.digit = self._metrics["plain"].horizontalAdvance("0")
        self.line_height = self._metrics["plain"].height() + 6

    # Sizes.

    def label_width(self, line: Line, cell: Cell) -> int:
        """Return the room for the label before a field."""
        if cell.style != "field" or not cell.label:
            return 0
        own = self._metrics["caption"].horizontalAdvance(cell.label) + 3 * PADDING
        return max(own, round(_LABEL_DIGITS * self.digit)) if line.ground == "details" else own

    def picture(self, line: Line, cell: Cell, width: int) -> Picture | None:
        """Return the typeset formula in a cell of this width, if it holds one that can be read."""
        if cell.style != "field" or (field := line.part.field(cell.key)).kind != "formula":
            return None
        return formula_picture(
            line.part.model.text(line.row, field), width - 2 * PADDING, self.among
        )

    def height_of(self, line: Line, cell: Cell, width: int) -> int:
        """Return the height that a cell's formula or small print needs, or 0 if it has none."""
        if _is_clause(cell):
            clause = line.part.model.text(line.row, line.part.field(cell.key))
            rows = self.small_print.rows(clause, width - 2 * PADDING)
            return len(rows) * self.small_print.spacing + 4
        if cell.key == _NAMES and cell.style == "result":
            names = str(line.part.model.implied(line.row)[_NAMES])
            rows = self.small_print.rows(names, width - 2 * PADDING, self.small_print.names)
            return len(rows) * self.small_print.spacing + 4
        picture = self.picture(line, cell, width)
        return round(picture.height) + 6 if picture else 0

    # Painting.

    def paint_cell(self, painter: QPainter, box: QRect, line: Line, cell: Cell, look: Look) -> None:
        """Draw a cell's contents and marks. `box` is without its label."""
        inner = box.adjusted(PADDING, 0, -PADDING, 0)
        if line.ground == "title" and cell.style == "field":
            self._text(painter, inner, look.text, "title", "text")
        elif _is_clause(cell):
            self.small_print.paint_clause(painter, inner, look.text)
        elif cell.style == "field":
            self._paint_field(painter, box, line, cell, look)
        elif cell.key == _NAMES and cell.style == "result":
            self.small_print.paint_names(painter, inner, look.text)
        elif cell.style == "result":
            font = "plain" if look.is_given else "implied"
            self._text(painter, inner, look.text, font, look.ink, cell.right)
        elif cell.style == "caption" and look.text in _TYPESET_LABELS:
            self._symbol(painter, inner, look.text)
        elif cell.style == "heading":
            self._text(painter, inner, look.text, "heading", "text")
        elif cell.style == "link":
            self._text(painter, inner, look.text, "caption", "resistance")
        elif cell.style == "caption":
            inner.adjust(-PADDING if cell.right else 0, 0, 0, 0)
            self._text(painter, inner, look.text, "caption", "muted", cell.right)
        elif cell.style == "button":
            self._text(painter, inner, look.text, "plain", "resistance", right=True)
        elif is_unread(cell):
            self._text(painter, inner, look.text, "plain", "text")
        elif cell.style == "new":
            self._text(painter, inner, f"+ {look.text}", "caption", "muted")
        elif look.text:
            inner.adjust(0, 0, PADDING, 0)
            self._text(painter, inner, look.text, "plain", "muted", cell.right)
        if look.problem:
            mark_problem(painter, QRectF(box), look.problem)
        elif look.has_diagnostic:
            _mark_doubt(painter, box)

    def _paint_field(
        self, painter: QPainter, box: QRect, line: Line, cell: Cell, look: Look
    ) -> None:
        field, inner = line.part.field(cell.key), box.adjusted(PADDING, 0, -PADDING, 0)
        if cell.label:
            label = QRect(box)
            label.setRight(box.left() - PADDING)
            label.setLeft(box.left() - self.label_width(line, cell))
            if field.key.startswith("code_values."):
                self._symbol(painter, label, cell.label)
            else:
                self._text(painter, label, cell.label, "caption", "muted", right=True)
            painter.setPen(theme.colour("faint"))
            painter.drawRect(box.adjusted(0, 1, -1, -2))
            if field.kind == "choice":
                self._text(painter, inner, "▾", "caption", "muted", right=True)
                inner.adjust(0, 0, -self.digit, 0)
        picture = self.picture(line, cell, box.width())
        if field.kind == "name" and look.text:
            picture = name_picture(look.text, self.among)
        if picture and not (look.problem and look.problem.span):
            painter.save()
            marked = None if field.kind == "name" else self.marked
            picture.paint(painter, QRectF(inner), theme.colour("text"), marked)
            painter.restore()
            return
        if field.numeric and self.marked and self._uses_marked(look.text):
            painter.fillRect(box.adjusted(1, 1, -1, -1), theme.colour("resistance", 0.16))
        if field.numeric and look.text in self.small_print.names and not cell.label:
            name = name_picture(look.text, self.among)
            if name.width <= inner.width():
                place = QRectF(inner).adjusted(inner.width() - name.width, 0, 0, 0)
                name.paint(painter, place, theme.colour(look.ink))
                return
        font = "plain" if look.is_given else "implied"
        text = " ".join(look.text[:400].split("\n"))
        if field.key == "unit":
            text = with_powers(text)
        elif look.comes_to and self._metrics[font].horizontalAdvance(text) > inner.width():
            text = f"= {look.comes_to}"
        self._text(painter, inner, text, font, look.ink, field.numeric and not cell.label)
        if (
            look.problem
            and look.problem.span
            and look.problem.formula == text
            and not field.numeric
        ):
            advance = self._metrics[font].horizontalAdvance
            start, end = (inner.left() + advance(text[:at]) for at in look.problem.span)
            y = inner.center().y() + self.line_height // 2 - 3
            painter.setPen(QPen(theme.colour("fail"), 2))
            painter.drawLine(
                min(start, inner.right()), y, min(max(end, start + 7), inner.right()), y
            )

    def _symbol(self, painter: QPainter, box: QRect, name: str) -> None:
        """Draw a caption that is a symbol, at the right of the box."""
        symbol, place = name_picture(name), QRectF(box)
        place.setLeft(place.right() - symbol.width)
        symbol.paint(painter, place, theme.colour("muted"))

    def _uses_marked(self, entry: str) -> bool:
        """Tell whether a number's cell holds a formula with the marked name."""
        picture = formula_picture(entry, 10**6, self.among) if any(map(is_name, entry)) else None
        return bool(picture and any(name == self.marked for name, _ in picture.names))

    def _text(
        self, painter: QPainter, box: QRect, text: str, font: str, ink: str, right: bool = False
    ) -> None:
        if text:
            if right and self._metrics[font].horizontalAdvance(text) > box.width() + 2:
                font = "caption"  # a number is better small than cut off
            painter.setFont(self._fonts[font])
            painter.setPen(theme.colour(ink))
            shown = self._metrics[font].elidedText(
                text, Qt.TextElideMode.ElideRight, box.width() + 2
            )
            painter.drawText(box, _RIGHT if right else _LEFT, shown)

    # Editing.

    def source(self, index: Index) -> tuple[RecordsModel, int, Field]:
        line = self._sheet.lines[index.row()]
        return line.part.model, line.row, line.part.field(line.cells[index.column()].key)

    def _is_new(self, index: Index) -> bool:
        found = self._sheet.cell_at(index)
        return not found or found[1].style == "new"

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self._sheet.document.end_typing()
        self._sheet.hold(True)
        if self._is_new(index):
            line = self._sheet.lines[index.row()]
            editor, cell = LineEdit(parent), line.cells[index.column()]
            editor.is_draft = True
            editor.setPlaceholderText("" if is_unread(cell) else cell.label)
            editor.setText(cell.label if is_unread(cell) else "")
            if any(field.kind == "formula" for field in line.part.model.fields[:2]):
                editor.names = line.part.model.names()
                editor.complete_names()
            return editor
        model, row, field = self.source(index)
        if field.kind == "choice":
            search = partial(model.found, row, field)
            return Picker(parent, model.choices_at(row, field), model.text(row, field), search)
        if field is NOTES:
            return self._notes_editor(parent)
        return self.editor_for(field, parent)

    def _notes_editor(self, parent: QWidget) -> QPlainTextEdit:
        editor = QPlainTextEdit(parent, tabChangesFocus=True, undoRedoEnabled=False)
        editor.setAcceptDrops(False)
        editor.textChanged.connect(self._commit_notes)
        return editor

    def _commit_notes(self) -> None:
        if isinstance(editor := self.sender(), QWidget) and editor.hasFocus():
            self.commitData.emit(editor)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not self._is_new(index) and not isinstance(editor, Picker):
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Store an editor's value. A choice is taken only by Enter, Tab or a click."""
        if not isinstance(editor, Picker):
            super().setModelData(editor, model, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        """Size an editor. A formula may use the rest of its line, and notes several lines."""
        box, room = QRect(option.rect), editor.parentWidget()
        assert room
        box.setTop(box.top() + max(box.height() - self.line_height - 2, 0) // 2)
        box.setHeight(min(box.height(), self.line_height + 2))
        if isinstance(editor, QPlainTextEdit):
            box.setHeight(_NOTES_LINES * self.line_height)
            box.moveBottom(min(box.bottom(), room.height() - 1))
        elif isinstance(editor, LineEdit):
            wanted = self._metrics["plain"].horizontalAdvance(editor.text()[:300]) + 3 * self.digit
            box.setWidth(max(box.width(), min(wanted, room.width() - box.left())))
        editor.setGeometry(box)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in _TABS:
            return False  # the sheet takes it
        if isinstance(watched, LineEdit) and watched.is_draft and _leaves_window(event):
            return False  # half a line waits while the user reads the code in another window
        return super().eventFilter(watched, event)


def _is_clause(cell: Cell) -> bool:
    return cell.key == "clause" and cell.style == "field" and not cell.label


def _leaves_window(event: QEvent) -> bool:
    reasons = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
    return isinstance(event, QFocusEvent) and event.reason() in reasons


def _mark_doubt(painter: QPainter, box: QRect) -> None:
    """Draw a dotted line beneath the cell, and a flag in its corner."""
    ink, corner = theme.colour("doubt"), box.topLeft() + QPoint(1, 1)
    painter.save()
    painter.setPen(QPen(ink, 2, Qt.PenStyle.DotLine))
    painter.drawLine(box.left() + 1, box.bottom() - 1, box.right() - 1, box.bottom() - 1)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.drawPolygon([corner, corner + QPoint(7, 0), corner + QPoint(0, 7)])
    painter.restore()


_LEFT, _RIGHT = (int(side) | int(Qt.TextFlag.TextDontClip) for side in (LEFT, RIGHT))
