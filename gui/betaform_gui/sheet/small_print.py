"""Descriptions and clauses are set in small print, and wrap so that they can be read whole."""

from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from betaform_gui import theme
from betaform_gui.sheet.part import Line
from betaform_gui.symbol_painting import Names, label_width, paint_label, wrapped

_LONGEST = 400  # characters; the row's details have the rest
_CLAUSE_SHARE = 0.5  # of the width, at most, beside a description
_GAP = 16  # pixels
_RISE = 2  # pixels, so that a footnote is nearer to its own line than to the next


class Footnote(NamedTuple):
    """A line's description and its clause are each broken into rows."""

    description: tuple[str, ...]
    clause: tuple[str, ...]


class SmallPrint:
    """It measures and paints the small print, with the check's names typeset."""

    def __init__(self) -> None:
        self.names: Names = frozenset()
        self._font = theme.font(0.88)
        self.spacing = QFontMetrics(self._font).height()

    def rows(self, text: str, width: int, names: Names = frozenset()) -> tuple[str, ...]:
        """Break a text into rows of at most this many pixels."""
        shown = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
        return wrapped(self._font, shown, names, width)

    def footnote(self, line: Line, width: int) -> Footnote:
        """Share a width between a line's description and its clause."""
        clause = self.rows(line.clause, round(width * (_CLAUSE_SHARE if line.description else 1)))
        taken = max((label_width(self._font, row, frozenset()) + _GAP for row in clause), default=0)
        return Footnote(self.rows(line.description, round(width - taken), self.names), clause)

    def height(self, footnote: Footnote) -> int:
        """Return the pixels that a footnote takes, with some room before the next line."""
        count = max(map(len, footnote))
        return count and count * self.spacing + 3

    def paint_footnote(self, painter: QPainter, box: QRect, footnote: Footnote) -> None:
        """Paint the description at the left of the box, and the clause at its right."""
        box = box.translated(0, -_RISE)
        self._paint(painter, box, footnote.description, self.names, Qt.AlignmentFlag.AlignLeft)
        self._paint(painter, box, footnote.clause, frozenset(), Qt.AlignmentFlag.AlignRight)

    def paint_clause(self, painter: QPainter, box: QRect, clause: str) -> None:
        """Paint a clause that has a cell of its own, at the right and halfway down."""
        rows = self.rows(clause, box.width())
        self._paint(
            painter, self._middle(box, rows), rows, frozenset(), Qt.AlignmentFlag.AlignRight
        )

    def paint_names(self, painter: QPainter, box: QRect, names: str) -> None:
        """Paint a list of the check's names in a cell, at the left and halfway down."""
        rows = self.rows(names, box.width(), self.names)
        self._paint(painter, self._middle(box, rows), rows, self.names, Qt.AlignmentFlag.AlignLeft)

    def _middle(self, box: QRect, rows: tuple[str, ...]) -> QRect:
        return box.translated(0, max(box.height() - len(rows) * self.spacing, 0) // 2)

    def _paint(
        self,
        painter: QPainter,
        box: QRect,
        rows: tuple[str, ...],
        names: Names,
        side: Qt.AlignmentFlag,
    ) -> None:
        painter.setFont(self._font)
        painter.setPen(theme.colour("muted"))
        for number, row in enumerate(rows):
            top = box.top() + number * self.spacing
            paint_label(
                painter, QRectF(box.left(), top, box.width(), self.spacing), row, names, side
            )
