"""Make the actions of menus and shortcuts."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

Keys = QKeySequence.StandardKey


def action(
    parent: QWidget, text: str, slot: Callable[[], object], keys: Keys | str | None = None
) -> QAction:
    made = QAction(text, parent)
    if isinstance(keys, str):
        made.setShortcut(QKeySequence(keys))
    elif keys is not None:
        made.setShortcuts(keys)
    made.triggered.connect(lambda: slot())
    return made


def local_action(
    widget: QWidget, text: str, slot: Callable[[], object], keys: Keys | str | None = None
) -> QAction:
    """Add an entry to the widget's context menu, whose shortcut works while it has the focus."""
    made = action(widget, text, slot, keys)
    made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    widget.addAction(made)
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return made


def literal(text: str) -> str:
    """Escape a user's text for a menu, where & would mark a shortcut."""
    return text.replace("&", "&&")
