"""Start Qt and open the window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from betaform_gui.window.faults import FaultHandler
from betaform_gui.window.main_window import MainWindow


def open_window(file: str | None, template: str | None = None) -> int:
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        print("There is no display for the window. Try 'betaform check FILE'.", file=sys.stderr)
        return 2
    application = QApplication(sys.argv[:1])
    window = start(application, Path(file) if file else None)
    if template is not None:
        window.templates.browse(template, as_new=not file).take_if_alone()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the autosave has the unsaved work
    status = application.exec()
    del window
    return status


def start(application: QApplication, file: Path | None) -> MainWindow:
    application.setApplicationName("Betaform")
    application.setDesktopFileName("betaform")
    folder = data_folder()
    settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat, application)
    window = MainWindow(settings, folder)
    sys.excepthook = FaultHandler(window, folder / "errors.log").handle
    if sys.platform == "darwin":
        application.installEventFilter(_FinderOpens(window))
    window.files.start(file)
    if not file:
        window.templates.greet()
    window.show()
    # Background work must hand the interpreter back to a keystroke at once.
    sys.setswitchinterval(0.0005)
    _collect_garbage_here(window)
    return window


def data_folder() -> Path:
    """Return the folder of the settings, the copies for recovery and the error log."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(os.environ.get("BETAFORM_HOME") or usual)


def _collect_garbage_here(parent: QObject) -> None:
    """Collect garbage on this thread only, since a Qt object must be freed on its own thread."""
    gc.disable()
    gc.freeze()
    timer = QTimer(parent, interval=2000)
    timer.timeout.connect(lambda: gc.collect() if gc.get_count()[0] > 2000 else None)
    timer.start()


class _FinderOpens(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.files.open(Path(event.file()))
            return True
        return False
