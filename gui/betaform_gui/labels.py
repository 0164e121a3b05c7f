"""Show text as text in labels, in the theme's colours."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from betaform.formula.symbols import plain_text
from betaform_gui import theme
from betaform_gui.symbol_painting import Names, has_symbols, paint_label
from betaform_gui.text import tip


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


class Note(QWidget):
    """A note shows changing text at a fixed size, so that typing never moves the layout."""

    def __init__(
        self, lines: int = 1, ink: str = "muted", scale: float = 1.0, bold: bool = False
    ) -> None:
        super().__init__()
        self._text, self._ink, self._lines = "", ink, lines
        self._tooltip = ""
        self._typeset: tuple[str, Names] | None = None
        self.setFont(theme.font(scale, bold))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def show_text(self, text: str, ink: str | None = None, tooltip: str | None = None) -> None:
        if (text, ink or self._ink) != (self._text, self._ink):
            self._text, self._ink = text, ink or self._ink
            self.setAccessibleName(text)
            self.update()
        self._tooltip, self._typeset = text if tooltip is None else tooltip, None

    def show_typeset(self, text: str, ink: str, names: Names) -> None:
        """Show a text with these names as symbols. On one line they get true subscripts."""
        self.show_text(plain_text(text, names), ink)
        self._typeset = (text, names) if has_symbols(text, names) else None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            self.setToolTip(tip(self._tooltip))
        return super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(200, self._lines * self.fontMetrics().lineSpacing() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setPen(theme.colour(self._ink if self.isEnabled() else "muted"))
        flags = int(Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)
        box = self.contentsRect()
        text = self._text[:600]
        font, least = self.font(), theme.font().pointSizeF()
        # A headline gives up its size before any of its words.
        while font.pointSizeF() > least and _width(font, text) > box.width():
            font.setPointSizeF(max(font.pointSizeF() - 0.5, least))
        painter.setFont(font)
        words = text.split(" ") if _width(font, text) > box.width() else []
        while len(words) > 1 and painter.boundingRect(box, flags, text).height() > box.height():
            words.pop()
            text = " ".join(words) + " …"
        if self._typeset and not words:
            paint_label(painter, QRectF(box), *self._typeset)
        else:
            painter.drawText(box, flags, text)
        painter.end()


def _width(font: QFont, text: str) -> int:
    return QFontMetrics(font).horizontalAdvance(text)


def heading(text: str) -> Label:
    label = Label(text)
    label.setFont(theme.font(bold=True))
    return label
