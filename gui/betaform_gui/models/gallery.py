"""This item model holds the templates that match a search."""

from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSettings,
    Qt,
    QTimer,
    Signal,
)

from betaform import gallery
from betaform.files import stalls
from betaform.files.failures import explain
from betaform.gallery import Template
from betaform_gui.settings import stored_paths

_OFFICE_FOLDER = "office templates"
_ROOT = QModelIndex()


class GalleryModel(QAbstractListModel):
    """The standard templates are there at once. The office's come as their files answer."""

    office_changed = Signal()

    def __init__(self, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings, self.searched = settings, ""
        self._standard = gallery.standard_templates()
        self._office: list[Template] = []
        self._listing: Future[dict[Path, Future[Template]]] | None = None
        self._files: dict[Path, Future[Template]] = {}
        self.unread: list[Path] = []  # the office's files that have yet to answer
        self._poll = QTimer(self, interval=30)
        self._poll.timeout.connect(self._take_office)
        self.office_fault = ""
        self.rows = self._standard
        self.read_office()

    @property
    def folder(self) -> Path | None:
        """Return the office's folder of templates, if the user has named one."""
        return next(iter(stored_paths(self._settings, _OFFICE_FOLDER)), None)

    @property
    def is_waiting(self) -> bool:
        """Tell whether the office's folder, or a file in it, has yet to answer."""
        return self._listing is not None or bool(self.unread)

    def use_folder(self, folder: Path) -> None:
        """Remember another folder for the office's templates, and list it."""
        self._settings.setValue(_OFFICE_FOLDER, str(folder))
        self._office = []
        self.search(self.searched)
        self.read_office()

    def read_office(self) -> None:
        """Start to list the office's folder, on another thread."""
        if folder := self.folder:
            self._listing = stalls.started(partial(gallery.office_templates, folder))
            self.office_fault, self.unread = "", []
            self._poll.start()
            self.office_changed.emit()

    def search(self, text: str) -> None:
        """Show only the templates that hold every word of the text."""
        self.beginResetModel()
        self.searched = text
        self.rows = gallery.matching((*self._office, *self._standard), text)
        self.endResetModel()

    def rowCount(self, parent: QModelIndex | QPersistentModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: QModelIndex | QPersistentModelIndex, role: int = 0) -> Any:
        template, roles = self.rows[index.row()], Qt.ItemDataRole
        if role == roles.AccessibleDescriptionRole:
            return template.fault or template.sentence
        return template.name if role == roles.DisplayRole else None

    def _take_office(self) -> None:
        """Show the files that have been read so far, with the faulty ones last."""
        if self._listing and not self._listing.done():
            return
        if listing := self._listing:
            self._listing = None
            try:
                self._files = listing.result()
            except OSError as error:
                self._files, self.office_fault = {}, explain(error)
        unread = [path for path, reading in self._files.items() if not reading.done()]
        if not unread:
            self._poll.stop()
        if listing or unread != self.unread:
            read = (self._files[path].result() for path in self._files if path not in unread)
            self._office, self.unread = sorted(read, key=lambda each: bool(each.fault)), unread
            self.search(self.searched)
            self.office_changed.emit()
