"""The manual, in a window of its own."""

from typing import Any

from PySide6.QtCore import QByteArray, Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QTextBrowser, QWidget

from betaform_resources import manual_pages

_PICTURE_WIDTH = 680


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures shrink to the page's width."""
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not isinstance(
            resource, QByteArray
        ):
            return resource
        image, ratio = QImage.fromData(resource), self.devicePixelRatioF()
        width = min(image.width(), _PICTURE_WIDTH)
        image = image.scaledToWidth(
            round(width * ratio), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Betaform manual")
        self.resize(980, 660)
        self._pages = manual_pages()
        self.contents = QListWidget()
        self.contents.addItems(list(self._pages))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page = _Page()
        self.page.document().setDocumentMargin(14)
        self.contents.currentTextChanged.connect(self._open)
        self.contents.setCurrentRow(0)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.page, 1)

    def _open(self, title: str) -> None:
        self.page.setSource(QUrl.fromLocalFile(self._pages[title]))
