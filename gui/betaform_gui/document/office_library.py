"""Read the office's own variable models, from a file that may be on a share."""

from concurrent.futures import Future, wait
from pathlib import Path

from PySide6.QtCore import QObject, QSettings

from betaform import InputError
from betaform.files import stalls
from betaform.files.failures import explain
from betaform.library.variables import VariableModel, read_models
from betaform_gui.settings import stored_paths

_SETTING = "office library"

_Contents = tuple[list[VariableModel], str]


class OfficeLibrary(QObject):
    """This holds what the file had when it last answered, so the sheet never waits for it."""

    def __init__(self, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings = settings
        self._contents: _Contents = [], ""
        self._reading: Future[_Contents] | None = None
        self._start_anew()

    @property
    def path(self) -> Path | None:
        """Return the file that the user has named, if any."""
        return next(iter(stored_paths(self._settings, _SETTING)), None)

    @property
    def models(self) -> list[VariableModel]:
        """Return the office's models, or none if the file cannot be read."""
        return self._latest()[0]

    @property
    def fault(self) -> str:
        """Say why the file cannot be read, or return "" if it can."""
        return self._latest()[1]

    def use(self, path: Path) -> None:
        """Take this file as the office's library, in later runs too."""
        self._settings.setValue(_SETTING, str(path))
        self.read()

    def read(self) -> None:
        """Read the file anew, and wait a moment for it."""
        self._start_anew()
        wait([self._reading] if self._reading else [], stalls.SECONDS)

    def refresh(self) -> None:
        """Start to read the file, which a colleague may have changed."""
        self._latest()
        if (path := self.path) and not self._reading:
            self._reading = stalls.started(lambda: _contents_of(path))

    def _start_anew(self) -> None:
        unanswered = f"{self.path}: {explain(stalls.no_answer())}" if self.path else ""
        self._contents, self._reading = ([], unanswered), None
        self.refresh()

    def _latest(self) -> _Contents:
        if self._reading and self._reading.done():
            reading, self._reading = self._reading, None
            self._contents = reading.result()
        return self._contents


def _contents_of(path: Path) -> _Contents:
    try:
        return read_models(path), ""
    except InputError as error:
        return [], str(error)
    except OSError as error:
        return [], f"{path}: {explain(error)}"
