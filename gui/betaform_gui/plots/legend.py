"""A legend flows under its plot or stands beside it, where it covers nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from betaform.plots.figure import Series
from betaform_gui import theme
from betaform_gui.plots import styles
from betaform_gui.symbol_painting import Names, label_width, paint_label
from betaform_gui.text import local

_SWATCH = 26
_GAP = 10
_MOST_ROWS = 4


class Legend(QWidget):
    """The legend gives a swatch and a label to each series that has a label."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(theme.font(0.9))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._series: list[Series] = []
        self._looks: Sequence[object] = []
        self._rows = 1
        self._stale = self._is_beside = False
        self.names: Names = frozenset()

    @property
    def labels(self) -> list[str]:
        return [series.label for series in self._series]

    def show_series(self, series: Sequence[Series], stale: bool) -> bool:
        """List the series that have a label, and tell whether that has changed anything."""
        self._series, self._stale = [each for each in series if each.label], stale
        looks = [self.names, *((each.label, styles.look(each, stale)) for each in self._series)]
        if looks == self._looks:
            return False
        self._looks = looks
        self._fit()
        self.updateGeometry()
        self.update()
        return True

    def column_size(self) -> QSize:
        """Measure the room that it needs with one entry in each row."""
        width = max(map(self._width_of, self._series), default=0)
        return QSize(width + _GAP, len(self._series) * (self.fontMetrics().height() + 2) + 2)

    def stand_beside(self, beside: bool) -> None:
        """Take a column of its own, or else the rows that it needs."""
        if beside != self._is_beside:
            self._is_beside, policy = beside, QSizePolicy.Policy
            self.setSizePolicy(policy.Fixed if beside else policy.Ignored, policy.Fixed)
            self._fit()

    def sizeHint(self) -> QSize:
        if self._is_beside:
            return self.column_size()
        return QSize(200, self._rows * (self.fontMetrics().height() + 2) + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        height = self.fontMetrics().height() + 2
        for series, (x, row) in zip(self._series, self._places(), strict=True):
            swatch = QRectF(x, row * height, _SWATCH - 4, height)
            self._draw_swatch(painter, series, swatch)
            painter.setPen(theme.colour("muted" if self._stale else "text"))
            words = QRectF(x + _SWATCH, row * height, self.width(), height)
            paint_label(painter, words, local(series.label), self.names)
        painter.end()

    def _draw_swatch(self, painter: QPainter, series: Series, box: QRectF) -> None:
        painter.setPen(styles.pen(series, self._stale))
        painter.setBrush(styles.brush(series, self._stale))
        middle = box.center()
        if series.kind == "line":
            painter.drawLine(QPointF(box.left(), middle.y()), QPointF(box.right(), middle.y()))
        elif series.kind == "area":
            painter.drawRect(box.adjusted(1, 3, -1, -3))
        else:
            painter.drawPath(styles.symbol(series).translated(middle))

    def _width_of(self, series: Series) -> int:
        return _SWATCH + round(label_width(self.font(), series.label, self.names))

    def _places(self) -> list[tuple[int, int]]:
        if self._is_beside:
            return [(0, row) for row in range(len(self._series))]
        places, x, row = [], 6, 0
        for series in self._series:
            width = self._width_of(series)
            if x > 6 and x + width > self.width():
                x, row = 6, row + 1
            places.append((x, row))
            x += width + _GAP
        return places

    def _fit(self) -> None:
        rows = min(max((row + 1 for _, row in self._places()), default=1), _MOST_ROWS)
        if rows != self._rows:
            self._rows = rows
            self.updateGeometry()
