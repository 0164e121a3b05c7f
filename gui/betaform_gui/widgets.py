"""Small controls that editors and plots share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import QComboBox, QToolButton, QWidget


class Choice(QComboBox):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self._options: tuple[tuple[str, str], ...] = ()

    def offer(self, options: tuple[tuple[str, str], ...], value: str) -> None:
        """A value that is not among the options is shown as it is, never swapped for one."""
        if value not in dict(options):
            options = (*options, (value, value))
        if options != self._options:
            self._options = options
            self.clear()
            for key, label in options:
                self.addItem(label, key)
        self.setCurrentIndex([key for key, _ in options].index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not change an input


def tool_button(action: QAction, text: str) -> QToolButton:
    """A flat button for an action, under a shorter text."""
    button = QToolButton(text=text, autoRaise=True)
    keys = action.shortcut().toString()
    button.setToolTip(action.text().replace("&", "") + (f" ({keys})" if keys else ""))
    button.setAccessibleName(action.text().replace("&", ""))
    button.clicked.connect(action.trigger)
    return button
