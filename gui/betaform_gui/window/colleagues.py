"""Tell the user when someone else has the same project open."""

import uuid
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from betaform.files import presence, stalls
from betaform.files.presence import Holder
from betaform.number_text import listed
from betaform_gui.document.document import Document
from betaform_gui.views.banner import Banner


class Colleagues(QObject):
    """This keeps the window's marker beside the open file, and reads the others' markers."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.banner = Banner()
        self._document = document
        self._name = uuid.uuid4().hex[:8]
        self._path: Path | None = None
        self._turns = stalls.Turns()
        self._asking: Future[list[Holder]] | None = None
        self._told: set[Holder] = set()
        self._renewal = QTimer(self, interval=1000 * presence.RENEWAL_SECONDS)
        self._renewal.timeout.connect(self.renew)
        self._poll = QTimer(self, interval=50)
        self._poll.timeout.connect(self._take_answer)
        document.file_changed.connect(self._follow_document)

    def renew(self) -> None:
        """Say again that the file is open here, and look who else has it."""
        if self._path and not self._asking:
            announce = partial(presence.announce, self._path, self._name)
            self._asking = self._turns.start(self._path, announce)
            self._poll.start()
            self._renewal.start()

    def close(self) -> None:
        """Remove the marker, if its drive answers."""
        if leaving := self._leave():
            wait([leaving], stalls.SECONDS)

    def _follow_document(self) -> None:
        if self._document.path != self._path:
            self._leave()
            self._path = self._document.path
            self.renew()

    def _leave(self) -> Future[None] | None:
        path, self._path, self._asking = self._path, None, None
        self._poll.stop()
        self._renewal.stop()
        self._show(set())
        if path is None:
            return None
        return self._turns.start(path, partial(presence.withdraw, path, self._name))

    def _take_answer(self) -> None:
        if self._asking and self._asking.done():
            answer, self._asking = self._asking, None
            self._poll.stop()
            self._show(set(answer.result()))

    def _show(self, holders: set[Holder]) -> None:
        if not holders:
            self.banner.hide()
        elif holders != self._told:
            names = sorted(set(map(_described, holders)))
            self.banner.tell(
                f"This project is also open {listed(names)}. Changes made in two places are not "
                "merged: agree who saves it, or use Save As."
            )
        self._told = holders


def _described(holder: Holder) -> str:
    if holder.is_this_user:
        return "in another of your windows"
    return f"on {holder.computer} (user {holder.user})"
