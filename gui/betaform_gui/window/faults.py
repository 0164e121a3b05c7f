"""An unexpected exception is logged and shown. It never closes the window."""

import contextlib
import sys
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from betaform import __version__
from betaform_gui.window.main_window import MainWindow

_LARGEST_LOG = 1_000_000


class FaultHandler(QObject):
    _met = Signal(str)

    def __init__(self, window: MainWindow, log: Path) -> None:
        super().__init__(window)
        self._window, self._log = window, log
        self._met.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def handle(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Log an unexpected exception and tell the user. It serves as sys.excepthook."""
        report = "".join(traceback.format_exception(kind, error, trace))
        where = "It could not be logged."
        with contextlib.suppress(OSError):
            self._log.parent.mkdir(parents=True, exist_ok=True)
            full = self._log.exists() and self._log.stat().st_size > _LARGEST_LOG
            with self._log.open("w" if full else "a", encoding="utf-8", errors="replace") as log:
                now = datetime.now().isoformat(timespec="seconds")
                log.write(f"{now} Betaform {__version__} on {sys.platform}\n{report}\n")
            where = f"The details are in {self._log}."
        self._met.emit(f"Betaform met an unexpected error ({kind.__name__}). {where}")

    def _show(self, text: str) -> None:
        self._window.banner.tell(f"{text} Your work is still here; save it before you go on.")
