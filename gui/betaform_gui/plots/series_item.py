"""Paints all of a figure's series as one item of a pyqtgraph scene.

An item for each series would cost more in scene bookkeeping than the painting itself takes.
"""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from betaform.numerics import Array
from betaform.plots.figure import Series
from betaform_gui import theme
from betaform_gui.plots import styles
from betaform_gui.text import local

_MANY = 60
_FAR = 1e5  # pixels; Qt's dashing takes time in proportion to a line's length


class SeriesItem(QGraphicsItem):
    def __init__(self) -> None:
        super().__init__()
        self._series: Sequence[tuple[Series, Array, Array]] = ()
        self._stale = False
        self._view = QRectF()

    def show_series(self, series: Sequence[tuple[Series, Array, Array]], stale: bool) -> None:
        """Each comes with its coordinates in the view, which differ on a logarithmic axis."""
        self._series, self._stale = series, stale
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
        for series, x, y in self._series:
            across = np.clip(x * device.m11() + device.dx(), -_FAR, _FAR)
            down = np.clip(y * device.m22() + device.dy(), -_FAR, _FAR)
            painter.setPen(styles.pen(series, self._stale))
            if series.kind == "text":
                self._paint_text(painter, series, QPointF(across[0], down[0]), frame)
            elif series.kind == "points":
                self._paint_points(painter, series, across, down)
            elif series.kind == "area" and len(across) > 1:
                path = pg.arrayToQPath(across, down, connect="finite")
                painter.fillPath(path, styles.brush(series, self._stale))
            elif len(across) > 1:
                self._paint_line(painter, series, across, down, frame)

    def _paint_line(
        self, painter: QPainter, series: Series, x: Array, y: Array, frame: QRectF
    ) -> None:
        # Qt is slow to stroke a long path, so leave out what is not in view.
        xs, ys = np.array([x[:-1], x[1:]]), np.array([y[:-1], y[1:]])
        shown = (xs.max(axis=0) >= frame.left()) & (xs.min(axis=0) <= frame.right())
        shown &= (ys.max(axis=0) >= frame.top()) & (ys.min(axis=0) <= frame.bottom())
        if series.dash == "solid" and series.width > 1:
            ends = np.column_stack([xs[0], ys[0], xs[1], ys[1]])[shown]
            painter.drawLines([QLineF(*line) for line in ends.tolist()])
        else:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawPath(
                pg.arrayToQPath(np.nan_to_num(x), np.nan_to_num(y), np.append(shown, False))
            )

    def _paint_points(self, painter: QPainter, series: Series, x: Array, y: Array) -> None:
        size = styles.symbol_size(series)
        if len(x) > _MANY:  # plain dots, in one call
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
            painter.drawPoints(
                [QPointF(*p) for p in np.column_stack([x, y])[np.isfinite(x + y)].tolist()]
            )
            return
        symbol: QPainterPath = QTransform.fromScale(size, size).map(styles.symbol_path(series))
        painter.setBrush(styles.brush(series, self._stale))
        drawn = np.isfinite(x + y)
        for place in dict.fromkeys(
            zip(x[drawn].round(1).tolist(), y[drawn].round(1).tolist(), strict=True)
        ):
            painter.drawPath(symbol.translated(*place))

    def _paint_text(self, painter: QPainter, series: Series, place: QPointF, frame: QRectF) -> None:
        words = local(series.text)
        box = QRectF(
            0, 0, painter.fontMetrics().horizontalAdvance(words) + 2, painter.fontMetrics().height()
        )
        box.moveTopLeft(
            place - QPointF(series.anchor[0] * box.width(), series.anchor[1] * box.height())
        )
        if frame.contains(place):
            box.moveLeft(max(min(box.left(), frame.right() - box.width()), frame.left()))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)
