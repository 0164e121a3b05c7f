import gc
import sys
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale, QSettings, Qt, QTimer
from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from betaform import Project
from betaform.files import stalls
from betaform_gui.document import background, evaluator
from betaform_gui.views.gallery import GalleryDialog
from betaform_gui.window.main_window import MainWindow
from support.build import check, normal


@pytest.fixture
def launch(qtbot, tmp_path, monkeypatch):
    """Opens windows that share their settings, as runs of the program do."""
    QApplication.setAttribute(Qt.AA_DontUseNativeDialogs)
    assert QFontDatabase.families(), "Qt has no fonts, so no size in the window would be right."
    if sys.platform == "win32":  # as the real platform would choose
        QApplication.setFont(QFont("Segoe UI", 9))
    QLocale.setDefault(QLocale.c())
    gc.disable()  # as in the program: a Qt object must not be collected on a worker thread
    monkeypatch.setattr(evaluator, "_LIVE_SECONDS", 60)  # whatever the machine's speed
    monkeypatch.setattr(background, "_ATTEMPT_SECONDS", 60)
    monkeypatch.setattr(stalls, "SECONDS", 60)
    windows = []

    def open_window(path=None):
        settings = QSettings(str(tmp_path / "settings.ini"), QSettings.IniFormat)
        window = MainWindow(settings, tmp_path / "data")
        windows.append(window)
        window.files.start(path)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield open_window
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    QApplication.clipboard().clear()  # the offscreen platform crashes at exit if it holds our data
    gc.enable()
    gc.collect()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("betaform")]


@pytest.fixture
def window(launch):
    """R = N(m, 30) against S = N(80, 40) with m = 200, so β = (m − 80)/50 = 2.4."""
    window = launch()
    variables = {"R": normal("m", 30), "S": normal(80, None, cov=0.5)}
    window.document.open(Project(checks=(check(("R", "S"), variables, {"m": 200}, name="Tie"),)))
    window.resize(1366, 740)
    return window


@pytest.fixture
def settle(qtbot):
    def wait(window):
        qtbot.waitUntil(lambda: window.evaluator.idle, timeout=60_000)
        return window.check_results.verdict.headline.text()

    return wait


@pytest.fixture
def answer(qtbot):
    """Answers the next dialogs in turn, by a button or with a file name. Gives their texts."""
    waiting, seen = [], []

    def respond():
        dialog = QApplication.activeModalWidget()
        if not dialog or isinstance(dialog, GalleryDialog):
            return
        if not waiting:
            seen.append("unexpected")
            dialog.reject()
        elif isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(waiting.pop(0)))
            dialog.accept()
        else:
            seen.append(dialog.text())
            QTest.mouseClick(dialog.button(waiting.pop(0)), Qt.LeftButton)
        dialog.parentWidget().activateWindow()

    def expect(*answers):
        waiting.extend(answers)
        return seen

    timer = QTimer(interval=10)
    timer.timeout.connect(respond)
    timer.start()
    yield expect
    timer.stop()
    assert not waiting
    assert "unexpected" not in seen
