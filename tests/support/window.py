"""Drive the real window by keys and clicks."""

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMainWindow


def _receiver():
    """Without a window manager, nothing gives the focus back when a popup closes."""
    QApplication.processEvents()
    if popup := QApplication.activePopupWidget():
        return popup
    active = QApplication.activeWindow()
    if active is None or not active.isVisible():
        windows = (w for w in QApplication.topLevelWidgets() if isinstance(w, QMainWindow))
        active = next(window for window in windows if window.isVisible())
        active.activateWindow()
        QApplication.processEvents()
    return QApplication.focusWidget() or active


class _UntilTimer(QEventLoop):
    """PySide leaks a block at each connection to one of Qt's own slots, such as `quit`."""

    def timerEvent(self, event):
        self.killTimer(event.timerId())
        self.quit()


def pause(milliseconds):
    """Unlike QTest.qWait, this leaves the interpreter to the background work meanwhile."""
    loop = _UntilTimer()
    loop.startTimer(milliseconds, Qt.PreciseTimer)
    loop.exec()


def click_cell(table, row, key):
    index = table.model().index(row, table.model().column_of(key))
    table.scrollTo(index)
    table.setFocus()
    table.clearSelection()
    QTest.mouseClick(table.viewport(), Qt.LeftButton, pos=table.visualRect(index).center())


def type_text(text):
    """Each key goes to whichever widget has the focus by then, as it does for a user."""
    for letter in text:
        widget = _receiver()
        if letter.isascii():
            QTest.keyClicks(widget, letter)
        else:
            QTest.sendKeyEvent(QTest.KeyAction.Click, widget, Qt.Key_unknown, letter, Qt.NoModifier)


def press(keys):
    for combination in keys.split():
        QTest.keySequence(_receiver(), QKeySequence(combination))
        QApplication.processEvents()


def enter_cell(table, row, key, text):
    click_cell(table, row, key)
    type_text(text)
    press("Return")


def retype(field, text):
    field.setFocus()
    press("Ctrl+A")
    type_text(text) if text else press("Del")


def choose(choice, label):
    """Pick an entry of a combo box from its list."""
    choice.setFocus()
    choice.showPopup()
    view = choice.view()
    view.setCurrentIndex(view.model().index(choice.findText(label), 0))
    assert view.currentIndex().isValid(), f"no entry '{label}'"
    QTest.keyClick(view, Qt.Key_Return)
    choice.window().activateWindow()
    QApplication.processEvents()


def trigger(window, *path):
    """Choose from the menu bar by the entries' texts."""
    menu = window.menuBar()
    for text in path:
        entry = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
        assert entry.isEnabled(), f"'{text}' is disabled"
        if menu := entry.menu():
            menu.aboutToShow.emit()
    entry.trigger()
    QApplication.processEvents()
