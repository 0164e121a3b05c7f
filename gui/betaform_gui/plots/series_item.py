"""Paint all of a figure's series as one item of a pyqtgraph scene.

An item for each series would cost more in scene bookkeeping than the painting itself takes.
"""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from betaform.numerics import Array
from betaform.plots.figure import Series
from betaform_gui import theme
from betaform_gui.plots import styles
from betaform_gui.symbol_painting import Names, label_width, paint_label
from betaform_gui.text import local

_MANY = 60
_FAR = 1e5  # pixels; Qt's dashing takes time in proportion to a line's length


def polygon(x: Array, y: Array) -> QPolygonF:
    """Copy these coordinates into a polygon of Qt's."""
    made: QPolygonF = pg.functions.create_qpolygonf(len(x))
    memory = pg.functions.ndarray_from_qpolygonf(made)
    memory[:, 0], memory[:, 1] = x, y
    return made


def _runs(segments: Array) -> list[slice]:
    """Give the points of each stretch of segments that are flagged."""
    padded = np.zeros(len(segments) + 2, bool)
    padded[1:-1] = segments
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return [slice(start, end + 1) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _in_view(x: Array, y: Array, frame: QRectF) -> Array:
    """Flag the segments, from each point to the next, that may cross the frame."""
    x0, x1, y0, y1 = x[:-1], x[1:], y[:-1], y[1:]
    shown = (np.maximum(x0, x1) >= frame.left()) & (np.minimum(x0, x1) <= frame.right())
    shown &= (np.maximum(y0, y1) >= frame.top()) & (np.minimum(y0, y1) <= frame.bottom())
    return np.asarray(shown)


class SeriesItem(QGraphicsItem):
    """The item holds the points of all series in one array, so that they are placed together."""

    def __init__(self) -> None:
        super().__init__()
        self._series: list[Series] = []
        self._x = self._y = np.empty(0)
        self._stale = False
        self.names: Names = frozenset()
        self._view = QRectF()

    def show_series(self, series: Sequence[tuple[Series, Array, Array]], stale: bool) -> None:
        """Show these series, each with its coordinates in the view, such as logarithms."""
        self._series, self._stale = [each for each, _, _ in series], stale
        self._x = np.concatenate([np.empty(0), *(x for _, x, _ in series)])
        self._y = np.concatenate([np.empty(0), *(y for _, _, y in series)])
        self.update()

    def set_view(self, view: QRectF) -> None:
        self.prepareGeometryChange()
        self._view = view

    def boundingRect(self) -> QRectF:
        return self._view

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        # Work in pixels: values of 1e-12 or 1e12 would be too much for Qt's geometry.
        device = painter.transform()
        painter.resetTransform()
        frame = device.mapRect(self._view)
        painter.setClipRect(frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(theme.font(0.95))
        x = (self._x * device.m11() + device.dx()).clip(-_FAR, _FAR)
        y = (self._y * device.m22() + device.dy()).clip(-_FAR, _FAR)
        shown, end = _in_view(x, y, frame), 0  # Qt is slow to stroke a long path
        for series in self._series:
            start, end = end, end + len(series.x)
            across, down = x[start:end], y[start:end]
            painter.setPen(styles.pen(series, self._stale))
            if series.kind == "text":
                self._paint_text(painter, series, QPointF(across[0], down[0]), frame)
            elif series.kind == "points":
                self._paint_points(painter, series, across, down)
            elif series.kind == "area" and len(across) > 1:
                path, drawn = QPainterPath(), np.isfinite(across + down)
                for run in _runs(drawn[:-1] & drawn[1:]):
                    path.addPolygon(polygon(across[run], down[run]))
                painter.fillPath(path, styles.brush(series, self._stale))
            elif len(across) > 1:
                self._paint_line(painter, series, across, down, shown[start : end - 1])

    def _paint_line(
        self, painter: QPainter, series: Series, x: Array, y: Array, shown: Array
    ) -> None:
        # Qt is slower still to join wide segments.
        if len(x) == 2 or (series.dash == "solid" and series.width > 1):
            xs, ys = x.tolist(), y.tolist()
            firsts = shown.nonzero()[0].tolist()
            painter.drawLines([QLineF(xs[i], ys[i], xs[i + 1], ys[i + 1]) for i in firsts])
        else:
            for run in _runs(shown):
                painter.drawPolyline(polygon(x[run], y[run]))

    def _paint_points(self, painter: QPainter, series: Series, x: Array, y: Array) -> None:
        if len(x) > _MANY:  # plain dots, in one call
            size, drawn = styles.symbol_size(series), np.isfinite(x + y)
            ink = styles.ink(series, self._stale, 0.6)
            painter.setPen(
                QPen(
                    ink,
                    size + 0.5,
                    Qt.PenStyle.SolidLine,
                    Qt.PenCapStyle.SquareCap
                    if series.symbol != "circle"
                    else Qt.PenCapStyle.RoundCap,
                )
            )
            painter.drawPoints(polygon(x[drawn], y[drawn]))
            return
        symbol, places = styles.symbol(series), zip(x.tolist(), y.tolist(), strict=True)
        painter.setBrush(styles.brush(series, self._stale))
        for across, down in dict.fromkeys((round(a, 1), round(b, 1)) for a, b in places):
            if not math.isnan(across + down):
                painter.drawPath(symbol.translated(across, down))

    def _paint_text(self, painter: QPainter, series: Series, place: QPointF, frame: QRectF) -> None:
        words = local(series.text)
        box = QRectF(
            0, 0, label_width(painter.font(), words, self.names) + 2, painter.fontMetrics().height()
        )
        box.moveTopLeft(
            place - QPointF(series.anchor[0] * box.width(), series.anchor[1] * box.height())
        )
        if frame.contains(place):
            box.moveLeft(max(min(box.left(), frame.right() - box.width()), frame.left()))
            paint_label(painter, box, words, self.names, Qt.AlignmentFlag.AlignHCenter)
