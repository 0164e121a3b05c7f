"""The limit state as it would be printed, so that a misplaced bracket shows."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from betaform import InputError
from betaform.formula.layout import Box, inequality
from betaform_gui import theme
from betaform_gui.document.background import Background
from betaform_gui.report.typesetting import formula_image

_OVERSAMPLING = 2
_TYPING_PAUSE = 0.08  # seconds


class FormulaView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.background = Background(self)
        self.image = QImage()
        self._shown: tuple[dict[str, str], bool] = ({}, False)
        self.setAccessibleName("The limit state, typeset")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.setMinimumHeight(self.fontMetrics().lineSpacing())

    def sizeHint(self) -> QSize:
        return QSize(200, round(2.2 * self.fontMetrics().lineSpacing()))

    def show_formulas(self, formulas: dict[str, str], judged: bool) -> None:
        if (formulas, judged) != self._shown:
            self._shown = formulas, judged
            self._typeset()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._typeset()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        size = self.image.deviceIndependentSize()
        size *= min(1.0, self.width() / size.width(), self.height() / size.height())
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setOpacity(0.4 if self.background.busy else 1.0)
        top = (self.height() - size.height()) / 2
        painter.drawImage(QRectF(0, top, size.width(), size.height()), self.image)
        painter.end()

    def _typeset(self) -> None:
        try:
            boxes: list[Box] = inequality(*self._shown)
        except InputError:
            boxes = []
        if boxes:
            ink, ppi = theme.colour("text").name(), 96 * _OVERSAMPLING * self.devicePixelRatioF()
            self.background.start(
                lambda _: [formula_image(boxes, ink, ppi)], self._take, self._done, _TYPING_PAUSE
            )
        else:
            self.background.cancel()
            self.image = QImage()
        self.update()

    def _take(self, png: bytes) -> None:
        image = QImage.fromData(png)
        half = image.size() / _OVERSAMPLING
        self.image = image.scaled(half, mode=Qt.TransformationMode.SmoothTransformation)
        self.image.setDevicePixelRatio(self.devicePixelRatioF())

    def _done(self, failure: Exception | None) -> None:
        if failure:
            self.image = QImage()
        self.update()
