"""Choose from a list by typing a few letters."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QWidget

from betaform_gui.editors.line_edit import LineEdit

_ROWS_SHOWN = 12
_MOVES = {
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageUp: -_ROWS_SHOWN,
    Qt.Key.Key_PageDown: _ROWS_SHOWN,
}


def matching(options: Mapping[str, str], search: str) -> list[str]:
    """List the keys whose label has every word of the search, those that start with it first."""
    typed = search.strip().casefold()
    labels = {key: label.casefold() for key, label in options.items()}
    found = [key for key, label in labels.items() if all(w in label for w in typed.split())]
    if not typed:
        return found
    # Of those that start alike, the shortest is the one that further letters cannot single out.
    return sorted(found, key=lambda k: len(labels[k]) if labels[k].startswith(typed) else 10**6)


class Picker(LineEdit):
    """A picker is a search field above its list. The list is no popup, so the keys stay here."""

    picked = Signal()  # by a click

    def __init__(
        self,
        parent: QWidget,
        options: Mapping[str, str],
        value: str,
        search: Callable[[str], list[str] | None] = lambda _: None,
    ) -> None:
        """Make the picker. `search` may give the keys that match a text, in place of labels."""
        super().__init__(parent)
        self._options, self._value, self._search = options, value, search
        self._keys: list[str] = []
        self.setPlaceholderText("type to search")
        self.list = QListWidget(parent.window())
        self.list.setAccessibleName("Choices")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setUniformItemSizes(True)
        self.list.clicked.connect(self.picked)
        self.destroyed.connect(self.list.deleteLater)
        self.textChanged.connect(self._filter)
        self._filter()

    @property
    def choice(self) -> str | None:
        """Return the key that is highlighted, or None if nothing matches."""
        row = self.list.currentRow()
        return self._keys[row] if 0 <= row < len(self._keys) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if by := _MOVES.get(Qt.Key(event.key())):
            row = max(0, min(self.list.currentRow() + by, len(self._keys) - 1))
            self.list.setCurrentRow(row)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Move) and self.isVisible():
            self._place_list()
        elif event.type() == QEvent.Type.Hide:
            self.list.hide()
        return super().event(event)

    def _filter(self) -> None:
        found = self._search(self.text()) if self.text().strip() else None
        self._keys = matching(self._options, self.text()) if found is None else found
        self.list.clear()
        self.list.addItems([self._options[key] for key in self._keys])
        if self.text().strip():
            self.list.setCurrentRow(0)
        elif self._value in self._keys:
            self.list.setCurrentRow(self._keys.index(self._value))
        if self.isVisible():
            self._place_list()

    def _place_list(self) -> None:
        window, advance = self.window(), self.fontMetrics().horizontalAdvance
        longest = max((self._options[key] for key in self._keys), key=len, default="")
        width = min(max(advance(longest) + 44, self.width()), window.width())
        height = min(len(self._keys), _ROWS_SHOWN) * max(self.list.sizeHintForRow(0), 0) + 4
        corner = self.mapTo(window, QPoint(0, self.height()))
        fits_below = corner.y() + height <= window.height()
        top = corner.y() if fits_below else corner.y() - self.height() - height
        self.list.setGeometry(min(corner.x(), window.width() - width), top, width, height)
        self.list.setVisible(bool(self._keys))
        self.list.raise_()
        self.list.scrollTo(self.list.currentIndex())
