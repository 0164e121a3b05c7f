"""Help > Manual shows every page, and follows the links between them."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support.window import trigger


def opened(window):
    trigger(window, "Help", "Manual")
    return window._manual


def test_every_page_opens_whole_and_fits_the_width(window):
    manual = opened(window)
    manual.resize(manual.minimumSizeHint().width(), 600)
    assert manual.page.toPlainText().startswith("Six first tasks")
    items = [manual.contents.item(row) for row in range(manual.contents.count())]
    for item in (item for item in items if item.flags() & Qt.ItemIsEnabled):
        manual.contents.setCurrentItem(item)
        QApplication.processEvents()
        assert manual.page.toPlainText().startswith(item.text().strip())
        document = manual.page.document()
        overflow = document.size().width() - manual.page.viewport().width()
        assert overflow < document.documentMargin(), item.text()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            height = document.documentLayout().blockBoundingRect(block).height()
            assert height > 0 or not block.text(), block.text()


def test_a_link_leads_to_its_heading_and_the_list_follows(window):
    manual = opened(window)
    page = manual.page
    manual.contents.setCurrentItem(manual.contents.findItems("The window", Qt.MatchEndsWith)[0])
    QApplication.processEvents()
    assert page.find("situation")
    cursor = page.textCursor()
    cursor.setPosition(cursor.selectionStart() + 2, QTextCursor.MoveAnchor)
    page.setTextCursor(cursor)
    page.ensureCursorVisible()
    QTest.mouseClick(page.viewport(), Qt.LeftButton, pos=page.cursorRect().center())
    QApplication.processEvents()
    assert manual.contents.currentItem().text().strip() == "Load combinations"
    top = page.cursorForPosition(QPoint(20, 8))
    assert top.block().text() == "Situations"
