"""Run work on another thread, where only the newest request can deliver anything."""

import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from betaform.errors import InputError, Problem
from betaform.progress import LONG_WORK, Progress

_PROGRESS_INTERVAL = 0.05  # seconds
_ATTEMPT_SECONDS = 0.08  # of CPU time
REPAINT_PAUSE = 0.001  # lets the window paint before the worker competes for the interpreter


class CancelledError(Exception):
    """This is raised inside work that is no longer wanted."""


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Iterable[Any]]
    deliver: Callable[[Any], None]
    finished: Callable[[Exception | None], None]
    cancelled: threading.Event = field(default_factory=threading.Event)


class Background(QObject):
    progressed = Signal(float)
    _posted = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="betaform")
        self._job: _Job | None = None
        self._slow: set[Hashable] = set()
        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self._submit)
        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Callable[[Progress], Iterable[Any]],
        deliver: Callable[[Any], None],
        finished: Callable[[Exception | None], None],
        delay: float = 0.0,
    ) -> None:
        """Start work in place of any earlier work. Both callbacks run on this thread.

        The delay, in seconds, leaves the processor free for the next keystroke.
        """
        self.cancel()
        self._job = _Job(work, deliver, finished)
        self._delay.start(round(1000 * delay)) if delay else self._submit()

    def attempt(
        self,
        subject: Hashable,
        work: Callable[[Progress], Any],
        deliver: Callable[[Any], None],
        finished: Callable[[Exception | None], None],
    ) -> None:
        """Do the work here and now if it is quick, so nothing flickers; or else start it.

        Work on a subject that took too long the last time is started without holding up typing.
        """

        def timed(progress: Progress) -> list[Any]:
            started = time.thread_time()
            values = [work(progress)]
            if time.thread_time() - started < _ATTEMPT_SECONDS / 2:
                self._slow.discard(subject)
            return values

        if subject in self._slow:
            self.start(timed, deliver, finished, REPAINT_PAUSE)
            return
        self.cancel()
        started = time.thread_time()
        try:
            value = work(deadline(_ATTEMPT_SECONDS))
        except CancelledError:
            if time.thread_time() - started > _ATTEMPT_SECONDS:
                self._slow.add(subject)
            self.start(timed, deliver, finished, REPAINT_PAUSE)
        except Exception as error:
            finished(error)
        else:
            deliver(value)
            finished(None)

    def cancel(self) -> None:
        self._delay.stop()
        if self._job:
            self._job.cancelled.set()
            self._job = None

    def shut_down(self) -> None:
        self.cancel()
        self._pool.shutdown(wait=True, cancel_futures=True)

    def _submit(self) -> None:
        if self._job:
            self._pool.submit(self._run, self._job)

    def _run(self, job: _Job) -> None:
        reported = 0.0

        def progress(share: float) -> None:
            nonlocal reported
            if job.cancelled.is_set():
                raise CancelledError
            if time.monotonic() > reported + _PROGRESS_INTERVAL:
                reported = time.monotonic()
                self._posted.emit(job, lambda: self.progressed.emit(share))

        if job.cancelled.is_set():
            return
        failure = None
        try:
            for value in job.work(progress):
                self._posted.emit(job, lambda value=value: job.deliver(value))
        except CancelledError:
            return
        except Exception as error:
            failure = error
        self._posted.emit(job, lambda: self._finish(job, failure))

    def _receive(self, job: _Job, action: Callable[[], None]) -> None:
        if job is self._job:  # what a replaced job had already posted is dropped here
            action()

    def _finish(self, job: _Job, failure: Exception | None) -> None:
        self._job = None
        job.finished(failure)


def deadline(seconds: float) -> Progress:
    """Return a Progress that stops work after some CPU time, or as soon as it says it is long.

    Clock time would also count other programs' work, which moving to a worker does not avoid.
    """
    end = time.thread_time() + seconds

    def progress(share: float) -> None:
        if share == LONG_WORK or time.thread_time() > end:
            raise CancelledError

    return progress


def problems_of(error: Exception) -> tuple[Problem, ...]:
    """Explain why work failed. An error that the input does not explain is logged too."""
    if isinstance(error, InputError):
        return error.problems
    sys.excepthook(type(error), error, error.__traceback__)
    return (Problem(cause="Betaform met an internal error with this input, and has no result."),)
