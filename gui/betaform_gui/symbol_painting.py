"""Paint a label whose names are typeset, with true subscripts and without parsing any markup."""

from functools import lru_cache

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPalette
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionHeader,
    QStyleOptionViewItem,
    QWidget,
)

from betaform.formula.symbols import Symbol, runs

Names = frozenset[str]
_SMALLER, _LOWER = 0.8, 0.22  # a subscript's size, and its drop as a share of the ascent
_Align = Qt.AlignmentFlag


@lru_cache(maxsize=2048)
def _runs(text: str, names: Names) -> tuple[Symbol, ...]:
    return tuple(runs(text, names)) if names else (Symbol(text),)


def has_symbols(text: str, names: Names) -> bool:
    """Tell whether typesetting changes the label."""
    return bool(text) and _runs(text, names) != (Symbol(text),)


def _subscript_font(font: QFont) -> QFont:
    small = QFont(font)
    if font.pointSizeF() > 0:
        small.setPointSizeF(_SMALLER * font.pointSizeF())
    else:
        small.setPixelSize(round(_SMALLER * font.pixelSize()))
    return small


def label_width(font: QFont, text: str, names: Names) -> float:
    """Return the width of a typeset label, in pixels."""
    normal = QFontMetricsF(font)
    if not has_symbols(text, names):
        return normal.horizontalAdvance(text)
    small = QFontMetricsF(_subscript_font(font))
    return sum(
        normal.horizontalAdvance(run.base) + small.horizontalAdvance(run.subscript)
        for run in _runs(text, names)
    )


@lru_cache(maxsize=1024)
def wrapped(font: QFont, text: str, names: Names, width: int) -> tuple[str, ...]:
    """Break a label between its words, into lines that are typeset within this width."""
    lines: list[str] = []
    for word in text.split():
        if lines and label_width(font, f"{lines[-1]} {word}", names) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return tuple(lines)


def paint_label(
    painter: QPainter, box: QRectF, text: str, names: Names, align: _Align = _Align.AlignLeft
) -> None:
    """Paint a label on one line in the middle of the box's height, with the painter's pen."""
    if not has_symbols(text, names):
        painter.drawText(box, align | _Align.AlignVCenter, text)
        return
    font = painter.font()
    metrics, small = QFontMetricsF(font), _subscript_font(font)
    spare = max(box.width() - label_width(font, text, names), 0)
    share = 1 if align & _Align.AlignRight else 0.5 if align & _Align.AlignHCenter else 0
    x = box.left() + share * spare
    y = round(box.center().y() + (metrics.ascent() - metrics.descent()) / 2)
    for run in _runs(text, names):
        for words, own, drop in ((run.base, font, 0.0), (run.subscript, small, _LOWER)):
            painter.setFont(own)
            painter.drawText(QPointF(x, y + drop * metrics.ascent()), words)
            x += QFontMetricsF(own).horizontalAdvance(words)
    painter.setFont(font)


class SymbolDelegate(QStyledItemDelegate):
    """It typesets the names in a table's cells. The model keeps them as typed, for copying."""

    names: Names = frozenset()

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        """Paint the cell. One that is too long for its column is cut short as plain text."""
        text, box = index.data() or "", QRectF(option.rect).adjusted(3, 0, -3, 0)
        if not has_symbols(text, self.names):
            super().paint(painter, option, index)
            return
        cell = QStyleOptionViewItem(option)
        self.initStyleOption(cell, index)
        fits = label_width(cell.font, text, self.names) <= box.width()
        cell.text = "" if fits else "".join(run.plain for run in _runs(text, self.names))
        cell.widget.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, cell, painter, cell.widget
        )
        if fits:
            selected = cell.state & QStyle.StateFlag.State_Selected
            role = QPalette.ColorRole.HighlightedText if selected else QPalette.ColorRole.Text
            painter.save()
            painter.setFont(cell.font)
            painter.setPen(cell.palette.color(role))
            paint_label(painter, box, text, self.names, cell.displayAlignment)
            painter.restore()


class SymbolHeader(QHeaderView):
    """It typesets the names in a table's headings."""

    names: Names = frozenset()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.setSectionsClickable(True)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        """Paint one heading."""
        text = self.model().headerData(logicalIndex, self.orientation()) or ""
        if not has_symbols(text, self.names):
            super().paintSection(painter, rect, logicalIndex)
            return
        option = QStyleOptionHeader()
        self.initStyleOption(option)
        self.initStyleOptionForIndex(option, logicalIndex)
        option.rect, option.text = rect, ""
        painter.save()
        self.style().drawControl(QStyle.ControlElement.CE_Header, option, painter, self)
        painter.setClipRect(rect)
        painter.setPen(option.palette.color(QPalette.ColorRole.ButtonText))
        box = self.style().subElementRect(QStyle.SubElement.SE_HeaderLabel, option, self)
        paint_label(painter, QRectF(box), text, self.names, option.textAlignment)
        painter.restore()
