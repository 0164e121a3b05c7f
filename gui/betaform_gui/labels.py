"""Show text as text in labels, in the theme's colours."""

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import QLabel, QSizePolicy, QTextEdit, QVBoxLayout, QWidget

from betaform.formula.symbols import plain_text
from betaform_gui import theme
from betaform_gui.symbol_painting import Names, has_symbols, paint_label
from betaform_gui.text import tip

_MORE = "more"
_LONGEST = 600  # characters that a note tries to fit


class Label(QLabel):
    def __init__(self, text: str = "", ink: str = "text", wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setText(text)
        self._ink = ink
        self._colour()

    def show_text(self, text: str, ink: str | None = None) -> None:
        self.setText(text)
        if ink and ink != self._ink:
            self._ink = ink
            self._colour()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        return super().event(event)

    def _colour(self) -> None:
        ink = theme.colour(getattr(self, "_ink", "text"))
        if self.palette().color(QPalette.ColorRole.WindowText) != ink:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, ink)
            self.setPalette(palette)


class WholeText(QWidget):
    """This unfolds a note's whole text over it, until Esc or a click elsewhere."""

    def __init__(self, text: str, note: QWidget) -> None:
        super().__init__(note, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.view = QTextEdit(readOnly=True)
        self.view.setAccessibleName("The whole text")
        self.view.setFont(theme.font())
        self.view.setPlainText(text)
        self.view.setMinimumSize(1, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.view)
        room, width = note.window().geometry(), max(note.width(), 360)
        page = self.view.document().clone(self)
        page.setTextWidth(width - 2 * self.view.frameWidth())
        height = min(max(round(page.size().height()) + 8, note.height()), room.height() * 2 // 3)
        corner = note.mapToGlobal(QPoint())
        x, y = min(corner.x(), room.right() - width), min(corner.y(), room.bottom() - height)
        self.setFixedSize(width, height)
        self.move(x, y)
        self.view.setFocus()


class Note(QWidget):
    """A note shows changing text at a fixed size, so that typing never moves the layout.

    A text that does not fit ends in the link "more", which unfolds it.
    """

    def __init__(
        self, lines: int = 1, ink: str = "muted", scale: float = 1.0, bold: bool = False
    ) -> None:
        super().__init__()
        self._text, self._ink, self._lines = "", ink, lines
        self._tooltip = self._whole = ""
        self._is_cut = False
        self._typeset: tuple[str, Names] | None = None
        self.setFont(theme.font(scale, bold))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def show_text(
        self, text: str, ink: str | None = None, tooltip: str | None = None, whole: str = ""
    ) -> None:
        """Show a text. `whole` is how it reads when unfolded, if that differs."""
        if (text, ink or self._ink) != (self._text, self._ink):
            self._text, self._ink = text, ink or self._ink
            self.setAccessibleName(text)
            self.update()
        self._whole = whole or text
        self._tooltip, self._typeset = self._whole if tooltip is None else tooltip, None

    def show_typeset(self, text: str, ink: str, names: Names) -> None:
        """Show a text with these names as symbols. On one line they get true subscripts."""
        self.show_text(plain_text(text, names), ink)
        self._typeset = (text, names) if has_symbols(text, names) else None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            self.setToolTip(tip(self._tooltip))
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._is_cut and event.button() == Qt.MouseButton.LeftButton:
            WholeText(self._whole, self).show()
        else:
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._is_cut and event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            WholeText(self._whole, self).show()
        else:
            super().keyPressEvent(event)

    def sizeHint(self) -> QSize:
        return QSize(200, self._lines * self.fontMetrics().lineSpacing() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setPen(theme.colour(self._ink if self.isEnabled() else "muted"))
        flags = int(Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)
        box = self.contentsRect()
        text = self._text[:_LONGEST]
        font, least = self.font(), theme.font().pointSizeF()
        # A headline gives up its size before any of its words.
        while font.pointSizeF() > least and _width(font, text) > box.width():
            font.setPointSizeF(max(font.pointSizeF() - 0.5, least))
        painter.setFont(font)
        words = text.split(" ") if _width(font, text) > box.width() else []

        def overflows() -> bool:
            return len(words) > 1 and painter.boundingRect(box, flags, text).height() > box.height()

        self._set_cut(len(self._text) > _LONGEST or overflows())
        if self._is_cut:
            self._paint_link(painter, box)
            box.adjust(0, 0, -_width(font, f" {_MORE} "), 0)
        while overflows():
            words.pop()
            text = " ".join(words) + " …"
        if self._typeset and not words:
            paint_label(painter, QRectF(box), *self._typeset)
        else:
            painter.drawText(box, flags, text)
        painter.end()

    def _set_cut(self, is_cut: bool) -> None:
        if is_cut != self._is_cut:
            self._is_cut = is_cut
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus if is_cut else Qt.FocusPolicy.NoFocus)
            self.setCursor(
                Qt.CursorShape.PointingHandCursor if is_cut else Qt.CursorShape.ArrowCursor
            )

    def _paint_link(self, painter: QPainter, box: QRect) -> None:
        font = theme.font(bold=self.hasFocus())
        font.setUnderline(True)
        painter.save()
        painter.setFont(font)
        painter.setPen(theme.colour("resistance"))
        corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
        painter.drawText(box.adjusted(0, 0, 0, -1), int(corner), _MORE)
        painter.restore()


def _width(font: QFont, text: str) -> int:
    return QFontMetrics(font).horizontalAdvance(text)


def heading(text: str) -> Label:
    label = Label(text)
    label.setFont(theme.font(bold=True))
    return label
