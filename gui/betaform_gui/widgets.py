"""Small controls that editors and plots share."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton, QWidget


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
    button = _flat_button(text)
    name, keys = action.text().replace("&", ""), action.shortcut().toString()
    button.setToolTip(f"{name} ({keys})" if keys else name)
    button.setAccessibleName(name)
    button.clicked.connect(action.trigger)
    return button


def menu_button(text: str, actions: Sequence[QAction]) -> QToolButton:
    button = _flat_button(f"{text} ")
    menu = QMenu(button)
    menu.addActions(actions)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def _flat_button(text: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    return button
