"""Choose how a series looks. A stale figure is drawn in grey."""

from functools import lru_cache

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen, QTransform

from betaform.plots.figure import Dash, Series, Symbol
from betaform_gui import theme
from betaform_gui.inks import DASHES

_NO_PEN = QPen(Qt.PenStyle.NoPen)
_SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "triangle": "t1", "cross": "x"}


def look(series: Series, stale: bool) -> tuple[object, ...]:
    """Give a value that is equal for series that are drawn alike."""
    style = (series.kind, series.ink, series.dash, series.width, series.symbol, series.filled)
    return (*style, series.anchor, stale, theme.is_dark())


def ink(series: Series, stale: bool, opacity: float = 1.0) -> QColor:
    """Choose the colour of a series."""
    if stale and series.ink != "faint":
        return theme.colour("muted", 0.55 * opacity)
    return theme.colour(series.ink, opacity)


def pen(series: Series, stale: bool) -> QPen:
    """Choose the pen for a line or a marker's outline. It is shared, so do not change it."""
    if series.kind == "area":
        return _NO_PEN
    width = 1.5 if series.kind == "points" else series.width
    return _pen(ink(series, stale).rgba(), width, series.dash)


@lru_cache(maxsize=256)
def _pen(rgba: int, width: float, dash: Dash) -> QPen:
    result = QPen(QColor.fromRgba(rgba), width)
    # A solid line is drawn in segments, whose square ends close the joints.
    solid = dash == "solid" and width > 1
    result.setCapStyle(Qt.PenCapStyle.SquareCap if solid else Qt.PenCapStyle.FlatCap)
    if dash in DASHES:
        result.setDashPattern(DASHES[dash])
    return result


def brush(series: Series, stale: bool) -> QBrush:
    """Choose the brush that fills an area or a marker."""
    if series.kind == "area":
        return QBrush(ink(series, stale, 0.85 if series.filled else 0.14))
    return QBrush(ink(series, stale) if series.filled else theme.colour("base"))


def symbol(series: Series) -> QPainterPath:
    """Give a series' marker round the origin, in pixels. It is shared, so do not change it."""
    return _symbol(series.symbol, symbol_size(series))


@lru_cache(maxsize=16)
def _symbol(name: Symbol, size: float) -> QPainterPath:
    return QTransform.fromScale(size, size).map(QPainterPath(Symbols[_SYMBOLS[name]]))


def symbol_size(series: Series) -> float:
    """Choose the size of a series' markers, in pixels."""
    return 4.0 if len(series.x) > 60 else 12.0 if series.symbol == "diamond" else 8.0
