"""Run calamine in a process of its own, so that none of its failures can end this one."""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

from betaform.data import calamine_server
from betaform.errors import InputError, refusal
from betaform.files.failures import explain

SERVER_FLAG = "--serve-workbooks"  # makes the frozen program, which has no Python to run, serve
_MOST_SECONDS = 180  # for one request; the largest table that is allowed takes far less
_AS_CSV = "Save the one worksheet as CSV."


class ReaderError(Exception):
    """This reports an error that calamine raised. `kind` is the name of its class."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.kind = kind


class Reader:
    """A reader is a running `calamine_server`."""

    def __init__(self) -> None:
        self.busy = False  # a request is unanswered
        frozen = getattr(sys, "frozen", False)
        arguments = [SERVER_FLAG] if frozen else ["-P", calamine_server.__file__]
        paths = {} if frozen else {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        try:
            self.process = subprocess.Popen(
                [sys.executable, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | paths,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            cause = f"The workbook reader could not be started. {explain(error)}"
            raise refusal(cause, _AS_CSV) from None

    def ask(self, request: str, *arguments: object) -> Any:
        """Send a request, and return the server's answer.

        Raises ReaderError if calamine fails, and InputError if the server dies or hangs.
        """
        requests, answers = self.process.stdin, self.process.stdout
        assert requests and answers  # noqa: PT018
        watchdog = threading.Timer(_MOST_SECONDS, self.process.kill)
        watchdog.daemon = True
        watchdog.start()
        self.busy = True
        try:
            pickle.dump((request, arguments), requests)
            requests.flush()
            error, result = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            cause = "The workbook reader gave up: the file is damaged, or too large for the memory."
            raise refusal(cause, _AS_CSV) from None
        finally:
            watchdog.cancel()
        self.busy = False
        if error:
            raise ReaderError(error)
        return result

    def stop(self) -> None:
        """End the process."""
        self.process.kill()
        with contextlib.suppress(OSError), self.process:  # closes its pipes, and waits for it
            pass


_idle: list[Reader] = []


@contextlib.contextmanager
def reader() -> Iterator[Reader]:
    """Lend a reader for one workbook. Its process serves the next too, if it is still sound."""
    own = _take_idle() or Reader()
    try:
        yield own
    finally:
        if not own.busy:
            with contextlib.suppress(InputError):
                own.ask("close")
        if own.busy:
            own.stop()
        else:
            _idle.append(own)


def _take_idle() -> Reader | None:
    with contextlib.suppress(IndexError):
        while (own := _idle.pop()).process.poll() is not None:
            own.stop()
        return own
    return None


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()
