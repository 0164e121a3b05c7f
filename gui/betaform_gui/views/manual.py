"""Show the manual in a window of its own."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from betaform_resources import manual_pages

_PICTURE_WIDTH = 680
_MARGIN = 14
_GAP = 8  # pixels, around tables and above headings
_PATH = Qt.ItemDataRole.UserRole


def anchor_of(heading: str) -> str:
    """Return the name by which a link reaches a heading, as on GitHub."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class _Page(QTextBrowser):
    def doSetSource(
        self,
        name: QUrl | str,
        kind: QTextDocument.ResourceType = QTextDocument.ResourceType.UnknownResource,
    ) -> None:
        super().doSetSource(name, kind)
        _finish_layout(self.document())
        if anchor := QUrl(name).fragment():
            self.scrollToAnchor(anchor)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Load a resource, shrinking a picture to the page's width."""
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


def _finish_layout(document: QTextDocument) -> None:
    """Add what Qt's Markdown lacks: anchors for headings, room for tables, wrapping for code."""
    edit = QTextCursor(document)
    edit.beginEditBlock()  # laid out after each single change, paragraphs go missing
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            layout = frame.format()
            layout.setTopMargin(_GAP)
            layout.setBottomMargin(_GAP)
            frame.setFormat(layout)
    block = document.begin().next()
    while block.isValid():
        if block.blockFormat().headingLevel():
            _mark_heading(block)
        elif block.blockFormat().nonBreakableLines():
            _let_wrap(block)
        block = block.next()
    document.markContentsDirty(0, document.characterCount())
    edit.endEditBlock()


def _mark_heading(block: QTextBlock) -> None:
    cursor, layout = QTextCursor(block), block.blockFormat()
    layout.setTopMargin(2 * _GAP)
    cursor.setBlockFormat(layout)
    cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
    letter = cursor.charFormat()
    letter.setAnchor(True)
    letter.setAnchorNames([anchor_of(block.text())])
    cursor.setCharFormat(letter)


def _let_wrap(block: QTextBlock) -> None:
    layout = block.blockFormat()
    layout.setNonBreakableLines(False)
    QTextCursor(block).setBlockFormat(layout)


class Manual(QWidget):
    """The manual has its list of pages beside the open one. Alt+Left goes back along links."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Betaform manual")
        self.resize(1000, 620)
        self.contents = QListWidget()
        self._items: dict[str, QListWidgetItem] = {}
        for part, paths in manual_pages().items():
            self._add_part(part, paths)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page = _Page()
        self.page.document().setDocumentMargin(_MARGIN)
        # All of a page fits this width, but a table's border can reach a pixel into the margin.
        self.page.setMinimumWidth(_PICTURE_WIDTH + 4 * _MARGIN)
        self.page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.currentItemChanged.connect(self._open)
        self.page.sourceChanged.connect(self._follow)
        self.contents.setCurrentRow(1)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.page, 1)

    def _add_part(self, part: str, paths: list[Path]) -> None:
        heading = QListWidgetItem(part, self.contents)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        font = self.contents.font()
        font.setBold(True)
        heading.setFont(font)
        for path in paths:
            title = path.read_text(encoding="utf-8").splitlines()[0].lstrip("# ")
            item = self._items[path.name] = QListWidgetItem(f"  {title}", self.contents)
            item.setData(_PATH, str(path))

    def _open(self, item: QListWidgetItem) -> None:
        self.page.setSource(QUrl.fromLocalFile(item.data(_PATH)))

    def _follow(self, source: QUrl) -> None:
        """Mark the page that a link has led to."""
        if item := self._items.get(source.fileName()):
            with QSignalBlocker(self.contents):
                self.contents.setCurrentItem(item)
            self.contents.viewport().update()
