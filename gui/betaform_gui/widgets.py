"""Define the small controls that editors and plots share."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QWheelEvent
from PySide6.QtWidgets import QComboBox, QMenu, QTabBar, QToolButton, QWidget

from betaform_gui import theme


class Choice(QComboBox):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self._options: tuple[tuple[str, str], ...] = ()

    def offer(self, options: tuple[tuple[str, str], ...], value: str) -> None:
        """Show the options with `value` chosen. An unknown value is added, never replaced."""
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


class TabBar(QTabBar):
    def __init__(self) -> None:
        super().__init__(expanding=False)

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(0, 3)  # or the underscore of V_R is cut off


def tool_button(action: QAction, text: str) -> QToolButton:
    """Make a flat button for an action, with a shorter text than the action's."""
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


def paint_card(painter: QPainter, box: QRect, ink: str, progress: float | None) -> None:
    """Paint a result's background: a tint, a bar at its left, and a line for any progress."""
    painter.fillRect(box, theme.colour("base"))
    painter.fillRect(box, theme.colour(ink, 0.09))
    painter.fillRect(0, 0, 5, box.height(), theme.colour(ink))
    if progress is not None:
        done = round(box.width() * max(progress, 0.03))
        painter.fillRect(0, box.height() - 3, done, 3, theme.colour("resistance"))
