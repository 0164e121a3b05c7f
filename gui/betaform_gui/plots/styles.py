"""How a series looks. A stale figure is drawn in grey."""

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen

from betaform.plots.figure import Series
from betaform_gui import theme
from betaform_gui.inks import DASHES

_SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "triangle": "t1", "cross": "x"}


def look(series: Series, stale: bool) -> tuple[object, ...]:
    """Equal for series that are drawn alike."""
    style = (series.kind, series.ink, series.dash, series.width, series.symbol, series.filled)
    return (*style, series.anchor, stale, theme.is_dark())


def ink(series: Series, stale: bool, opacity: float = 1.0) -> QColor:
    if stale and series.ink != "faint":
        return theme.colour("muted", 0.55 * opacity)
    return theme.colour(series.ink, opacity)


def pen(series: Series, stale: bool) -> QPen:
    if series.kind == "area":
        return QPen(Qt.PenStyle.NoPen)
    result = QPen(ink(series, stale), 1.5 if series.kind == "points" else series.width)
    # A solid line is drawn in segments, whose square ends close the joints.
    solid = series.dash == "solid" and series.width > 1
    result.setCapStyle(Qt.PenCapStyle.SquareCap if solid else Qt.PenCapStyle.FlatCap)
    if series.dash in DASHES:
        result.setDashPattern(DASHES[series.dash])
    return result


def brush(series: Series, stale: bool) -> QBrush:
    if series.kind == "area":
        return QBrush(ink(series, stale, 0.85 if series.filled else 0.14))
    return QBrush(ink(series, stale) if series.filled else theme.colour("base"))


def symbol_path(series: Series) -> QPainterPath:
    return QPainterPath(Symbols[_SYMBOLS[series.symbol]])


def symbol_size(series: Series) -> float:
    return 4.0 if len(series.x) > 60 else 12.0 if series.symbol == "diamond" else 8.0
