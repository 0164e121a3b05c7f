"""Use a drive that may never answer, such as a share whose server has gone."""

import contextlib
import errno
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

SECONDS = 2.0  # how long to wait for a path that the user did not just ask for


def started(work: Callable[[], T]) -> Future[T]:
    """Do the work on a thread that, unlike an executor's, cannot hold up the program's exit."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="disk", daemon=True).start()
    return future


class Turns:
    """This queues work by path, so that it waits for earlier work that may have stalled."""

    def __init__(self) -> None:
        self._last: dict[Path, Future[Any]] = {}

    def start(self, path: Path, work: Callable[[], T]) -> Future[T]:
        """Start the work on a thread, where it first waits for earlier work on the same path."""
        earlier = [self._last[path]] if path in self._last else []

        def in_turn() -> T:
            wait(earlier)
            return work()

        self._last = {each: last for each, last in self._last.items() if not last.done()}
        self._last[path] = future = started(in_turn)
        return future


def no_answer() -> TimeoutError:
    """Make the error that is raised when work is given up on."""
    return TimeoutError(errno.ETIMEDOUT, os.strerror(errno.ETIMEDOUT))


def promptly(work: Callable[[], T]) -> T:
    """Return the work's result, or raise TimeoutError, an OSError, if it takes over SECONDS."""
    future = started(work)
    if not wait([future], SECONDS).done:
        raise no_answer()
    return future.result()


def first_folder(*folders: Path) -> Path:
    """Return the first of these folders that exists and answers promptly, or the user's home."""
    for folder in dict.fromkeys(folders):
        with contextlib.suppress(OSError):
            if promptly(folder.is_dir):
                return folder
    return Path.home()
