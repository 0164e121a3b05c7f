"""Provide the colours and icons of the light and the dark theme."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from betaform_gui.inks import rgb
from betaform_resources import icon_svg

SCHEMES = ("system", "light", "dark")

_dark = False  # as last applied; asking Qt for each colour would slow the painting
_on_paper: ContextVar[bool] = ContextVar("on_paper", default=False)


@contextmanager
def on_paper() -> Iterator[None]:
    """Draw in the light colours, whatever the theme."""
    token = _on_paper.set(True)
    try:
        yield
    finally:
        _on_paper.reset(token)


def is_dark() -> bool:
    return _dark and not _on_paper.get()


def colour(ink: str | int, opacity: float = 1.0) -> QColor:
    return _colour(ink, is_dark(), opacity)


@cache
def _colour(ink: str | int, dark: bool, opacity: float = 1.0) -> QColor:
    result = QColor(rgb(ink, dark))
    result.setAlphaF(opacity)
    return result


def apply(scheme: str) -> None:
    global _dark
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = _dark = scheme == "dark" or (scheme != "light" and system_is_dark)
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText)
    roles = {
        "base": (role.Base, role.ToolTipBase),
        "window": (role.AlternateBase,),
        "text": (*texts, role.HighlightedText, role.ToolTipText),
        "muted": (role.PlaceholderText,),
        "selection": (role.Highlight,),
        "resistance": (role.Link, role.LinkVisited, role.Accent),
        "faint": (role.Mid,),
    }
    palette = QPalette(_colour("button", dark), _colour("window", dark))
    for ink, own in roles.items():
        for each in own:
            palette.setColor(each, _colour(ink, dark))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, _colour("muted", dark, 0.75))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


def show_tick_boxes(widget: QWidget) -> None:
    """Frame a widget's empty tick boxes, since the style's own cannot be seen in the dark theme."""
    frame = f"border: 1px solid {colour('muted').name()}"
    widget.setStyleSheet(f"*::indicator:unchecked {{ {frame} }}")


def font(scale: float = 1.0, bold: bool = False) -> QFont:
    result = QApplication.font()
    result.setPointSizeF(result.pointSizeF() * scale)
    result.setBold(bold)
    return result


def icon(name: str, ink: str = "text") -> QIcon:
    return _icon(name, colour(ink).name())


@cache
def _icon(name: str, ink: str) -> QIcon:
    renderer = QSvgRenderer(QByteArray(icon_svg(name).replace("currentColor", ink).encode()))
    result = QIcon()
    for size in (16, 32, 64, 256) if name == "betaform" else (16, 32, 64):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        painter = QPainter(pixmap)
        renderer.render(painter)
        painter.end()
        result.addPixmap(pixmap)
    return result
