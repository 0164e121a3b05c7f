"""Keep copies of unsaved work, which outlive a crash."""

import contextlib
import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from betaform import InputError, Project, loads
from betaform.files import stalls
from betaform.files.atomic import write_atomically
from betaform.files.failures import explain
from betaform.files.text import read_text
from betaform.project.file_format import dumps
from betaform_gui.document.document import Document, stamp_of

_DELAY_MS = 1000


@dataclass(frozen=True)
class Recovered:
    """This is unsaved work from the file `copy`, with the path and stamp of its own file."""

    project: Project
    path: Path | None
    stamp: str
    copy: Path


class Autosave(QObject):
    """This keeps a locked copy of a window's unsaved work. An unlocked copy means a crash."""

    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self._copy = folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._copy)
        self._has_failed = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._keep)
        # A large project takes seconds to write, and a slow disk must not hold up typing.
        self._writer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="betaform")
        self._writing: Future[bool] | None = None
        self._kept: tuple[Project, Path | None, str] | None = None
        document.changed.connect(self._schedule)
        document.file_changed.connect(self._schedule)

    def catch_up(self) -> None:
        """Update the copy before a save, so that after a crash it is no older than the file."""
        if self._document.modified:
            wait([self._keep()], stalls.SECONDS)

    def left_by_crashes(self) -> list[Recovered]:
        """List the unsaved work of windows that did not close properly, newest first."""
        found = []
        copies: list[Path] = []
        with contextlib.suppress(OSError):
            copies = stalls.promptly(partial(list, self._folder.glob("*.json")))
        for copy in copies:
            lock = _lock_of(copy)
            if copy != self._copy and lock.tryLock(0):
                # A copy that cannot be read is left where it is, for a person to look at.
                with contextlib.suppress(OSError, ValueError, KeyError, TypeError, InputError):
                    record = json.loads(copy.read_bytes())
                    path = Path(record["path"]) if record["path"] else None
                    recovered = Recovered(loads(record["project"]), path, record["stamp"], copy)
                    if _was_saved(recovered):
                        self.discard(copy)
                    else:
                        found.append((copy.stat().st_mtime, recovered))
                lock.unlock()
        return [recovered for _, recovered in sorted(found, key=lambda pair: -pair[0])]

    def restore(self, recovered: Recovered) -> None:
        """Open the work, and keep it from now on as this window's own."""
        self._document.open(recovered.project, recovered.path, recovered.stamp, unsaved=True)
        if self._keep().result():
            self.discard(recovered.copy)

    def close(self) -> None:
        """Stop, and delete the copy, once the user has saved the work or let it go."""
        self._timer.stop()
        self._writer.shutdown()
        self._kept = None
        self.discard(self._copy)
        self._lock.unlock()

    @staticmethod
    def discard(copy: Path) -> None:
        """Delete a copy for good."""
        with contextlib.suppress(OSError):
            copy.unlink()

    def _schedule(self) -> None:
        if not self._document.modified:
            self._timer.stop()
            if self._kept:
                self._kept = None
                self._writer.submit(self.discard, self._copy)
        elif self._kept != self._state() and not self._timer.isActive():
            self._timer.start()  # not restarted, so that steady typing cannot put it off for ever

    def _state(self) -> tuple[Project, Path | None, str]:
        return self._document.project, self._document.path, self._document.stamp

    def _keep(self) -> Future[bool]:
        if self._writing:
            self._writing.cancel()  # an older copy that is still waiting its turn
        self._kept = self._state()
        self._writing = self._writer.submit(self._write, *self._kept)
        return self._writing

    def _write(self, project: Project, path: Path | None, stamp: str) -> bool:
        record = {"path": str(path) if path else None, "stamp": stamp, "project": dumps(project)}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._copy, json.dumps(record).encode())
        except OSError as error:
            if not self._has_failed:
                self._has_failed = True
                self.failed.emit(f"Unsaved work cannot be kept for recovery. {explain(error)}")
            return False
        return True


def _was_saved(recovered: Recovered) -> bool:
    """Tell whether the project's file is known to hold the same work as the copy."""
    if (path := recovered.path) is None:
        return False
    try:
        text = stalls.promptly(lambda: stamp_of(path) != recovered.stamp and read_text(path))
        return isinstance(text, str) and loads(text) == recovered.project
    except (InputError, OSError):
        return False


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # a lock is stale when its process has gone, never by age
    return lock
