"""Define the text field that marks its problem, completes names and leaves undo to others."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPoint, QRectF, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractItemView, QApplication, QCompleter, QLineEdit, QMenu, QWidget

from betaform.errors import Problem
from betaform.formula.operators import FUNCTIONS
from betaform.formula.tokens import name_before
from betaform.number_text import exact
from betaform_gui import theme
from betaform_gui.actions import action
from betaform_gui.text import local

_CHOOSING_KEYS = (Qt.Key.Key_Enter, Qt.Key.Key_Return, Qt.Key.Key_Tab, Qt.Key.Key_Escape)
# Under X11 and macOS a text field would take these for Emacs's moves and deletions.
_COMMAND_KEYS = (Qt.Key.Key_B, Qt.Key.Key_D, Qt.Key.Key_E, Qt.Key.Key_K)


def mark_problem(painter: QPainter, rectangle: QRectF, problem: Problem) -> None:
    """Frame a field: dashed if its entry is missing, and solid with a flag if it is wrong."""
    ink = theme.colour("doubt" if problem.missing else "fail")
    style = Qt.PenStyle.DashLine if problem.missing else Qt.PenStyle.SolidLine
    box = rectangle.adjusted(1, 1, -1, -1)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, 1.5, style))
    painter.drawRoundedRect(box, 2, 2)
    if not problem.missing:
        painter.setBrush(ink)
        corner = box.topRight()
        painter.drawPolygon([corner, corner - QPoint(6, 0), corner + QPoint(0, 6)])
    painter.restore()


class LineEdit(QLineEdit):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(1_000_000)  # the default would cut a long formula off silently
        self.setAcceptDrops(False)  # a dropped file is opened, not typed in
        self.synced_text: str | None = None  # the model's text when the two last agreed
        self.is_draft = False  # the document has none of its text until it is finished
        self.problem: Problem | None = None
        self.names: list[str] = []
        self._completer: QCompleter | None = None

    def set_problem(self, problem: Problem | None) -> None:
        if problem != self.problem:
            self.problem = problem
            self.update()

    def echo(self) -> None:
        """Show a number as it was read."""
        if not self.completer_popup and self.synced_text not in (None, self.text()):
            self.setText(self.synced_text)

    def complete_names(self) -> None:
        self._words = QStringListModel(self)
        self._completer = QCompleter(self._words, self)
        self._completer.setWidget(self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.activated.connect(self._insert_completion)

    def offer_numbers(self, by_source: Mapping[str, Mapping[str, float]]) -> None:
        """Add an arrow that lists named numbers. The chosen one counts as typed."""
        menu = QMenu(self)
        for source, numbers in by_source.items():
            own = menu.addMenu(source)
            for name, number in numbers.items():
                text = local(exact(number))
                own.addAction(action(own, f"{name}\t{text}", partial(self._type_over, text)))
        arrow = self.addAction(
            theme.icon("down", "muted"), QLineEdit.ActionPosition.TrailingPosition
        )
        arrow.setText("Published values")
        arrow.setShortcut(Qt.Key.Key_Down)
        arrow.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        arrow.triggered.connect(lambda: menu.popup(self.mapToGlobal(self.rect().bottomLeft())))

    def _type_over(self, text: str) -> None:
        self.selectAll()
        self.insert(text)

    @property
    def completer_popup(self) -> QAbstractItemView | None:
        popup = self._completer.popup() if self._completer else None
        return popup if popup and popup.isVisible() else None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.ShortcutOverride and self._is_command(event):
                return False
            choosing = event.type() == QEvent.Type.KeyPress and event.key() in _CHOOSING_KEYS
            if choosing and (popup := self.completer_popup):
                if popup.currentIndex().isValid() or event.key() == Qt.Key.Key_Escape:
                    event.ignore()  # the completer acts on it
                    return False
                popup.hide()
                # The completer would keep the key from the table, which moves on with it.
                again = QKeyEvent(event.type(), event.key(), event.modifiers())
                QApplication.sendEvent(self, again)
                return True
        return super().event(event)

    def _is_command(self, event: QKeyEvent) -> bool:
        """Tell whether a key is meant for the window. In a draft, Undo acts on the text first."""
        keys = QKeySequence.StandardKey
        if event.matches(keys.Undo):
            return not (self.is_draft and self.isUndoAvailable())
        if event.matches(keys.Redo):
            return not (self.is_draft and (self.text() or self.isRedoAvailable()))
        has_control = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        return has_control and event.key() in _COMMAND_KEYS

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._is_command(event):
            return
        before = self.text()
        super().keyPressEvent(event)
        if self._completer and (self.text() != before or event.key() == Qt.Key.Key_Left):
            self._offer(
                self._completer, typed=len(self.text()) != len(before) and bool(event.text())
            )

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.problem:
            painter = QPainter(self)
            mark_problem(painter, QRectF(self.rect()), self.problem)
            if self.problem.span and self.problem.formula == self.text():
                start, end = (self._x_of(position) for position in self.problem.span)
                painter.setPen(QPen(theme.colour("fail"), 2))
                painter.drawLine(start, self.height() - 4, max(end, start + 7), self.height() - 4)
            painter.end()

    def _x_of(self, position: int) -> int:
        text, advance = self.text(), self.fontMetrics().horizontalAdvance
        cursor = self.cursorRect().center().x() + 1
        return cursor + advance(text[:position]) - advance(text[: self.cursorPosition()])

    def _offer(self, completer: QCompleter, typed: bool) -> None:
        prefix = name_before(self.text(), self.cursorPosition()) if typed else ""
        words = [*self.names, "pi", *(f"{function}(" for function in FUNCTIONS)]
        matches = [word for word in words if word.lower().startswith(prefix.lower())]
        popup = completer.popup()
        assert popup
        if not prefix or prefix in words or not matches:
            popup.hide()
            return
        self._words.setStringList(matches)
        place = self.cursorRect()
        place.setWidth(popup.sizeHintForColumn(0) + 40)
        completer.complete(place)
        # Nothing is chosen until an arrow key does so: Enter must not turn a new name P into pi.
        popup.setCurrentIndex(QModelIndex())

    def _insert_completion(self, word: str) -> None:
        position = self.cursorPosition()
        typed = len(name_before(self.text(), position))
        self.setSelection(position - typed, typed)
        self.insert(word)
