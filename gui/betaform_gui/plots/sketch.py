"""Draw a small picture of a variable's density."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from betaform.number_text import rounded
from betaform.plots.densities import Sketch
from betaform_gui import theme
from betaform_gui.plots.series_item import polygon
from betaform_gui.text import local


class SketchView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setToolTip("The variable's probability density, with its characteristic value xk.")
        self.setFont(theme.font(0.85))
        self.setMinimumWidth(110)
        self.sketch: Sketch | None = None
        self._ink = "resistance"

    def show_sketch(self, sketch: Sketch | None, ink: str) -> None:
        self.sketch, self._ink = sketch, ink
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(170, 90)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (sketch := self.sketch):
            return
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        line = self.fontMetrics().height()
        box = QRectF(self.rect()).adjusted(4, line + 2, -4, -line - 2)
        low, high = sketch.span

        def across(x: float) -> float:
            return box.left() + (x - low) / (high - low) * box.width()

        heights = box.bottom() - sketch.density * box.height()
        painter.setBrush(theme.colour(self._ink, 0.14))
        painter.setPen(QPen(theme.colour(self._ink), 1))  # Qt is slow with a wider pen
        painter.drawPolygon(
            polygon(np.interp(sketch.x, sketch.span, (box.left(), box.right())), heights)
        )
        painter.setPen(theme.colour("muted"))
        painter.drawLine(box.bottomLeft(), box.bottomRight())
        below = QRectF(box.left(), box.bottom() + 2, box.width(), line)
        painter.drawText(below, Qt.AlignmentFlag.AlignLeft, local(rounded(low, 3)))
        painter.drawText(below, Qt.AlignmentFlag.AlignRight, local(rounded(high, 3)))
        mark = across(sketch.characteristic)
        painter.setPen(QPen(theme.colour("text"), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QPointF(mark, box.top()), QPointF(mark, box.bottom()))
        words = f"xk {local(rounded(sketch.characteristic))}"
        width = self.fontMetrics().horizontalAdvance(words) + 2
        left = min(max(mark - width / 2, 0), self.width() - width)
        painter.drawText(QRectF(left, 0, width, line), words)
        painter.end()
