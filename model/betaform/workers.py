"""Share long work between this process and others, one for each further core.

The others are this program started anew, so it works alike on Windows and in the frozen program,
and a script that calls Betaform is not run a second time. They only ever save time: whatever they
do not deliver, this process does itself.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from betaform.progress import Progress, part_of, unwatched

WORKER_FLAG = "--serve-work"  # makes the frozen program, which has no Python to run, a worker
_MOST_PROCESSES = 4  # each takes up to 200 MB
_WORTH_SECONDS = 1.5  # of work left, for which a worker's start pays
_TRIAL_SECONDS = 0.1  # of work, from which the rest is judged
_LOT_SECONDS = 0.15  # of work that a worker is handed at once

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def shared_out(
    work: Callable[[_Task, Progress], _Result], tasks: Sequence[_Task], progress: Progress
) -> Iterator[tuple[int, _Result]]:
    """Yield each task's number and result as it is finished, roughly in order.

    `work`, the tasks and the results must be fit for pickle.
    """
    waiting, unfinished = deque(range(len(tasks))), set(range(len(tasks)))
    delivered: deque[tuple[int, _Result]] = deque()
    workers: list[_Worker] | None = None
    started = time.monotonic()

    def watch(share: float) -> None:
        nonlocal workers
        progress(share)
        spent, done = time.monotonic() - started, len(tasks) - len(unfinished)
        is_long = spent > _TRIAL_SECONDS and spent * len(waiting) > _WORTH_SECONDS * (done + 1)
        if workers is None and is_long:
            workers = []
            with contextlib.suppress(OSError):
                while len(workers) < min(process_count() - 1, len(waiting)):
                    workers.append(_Worker(work, tasks, waiting, delivered))

    try:
        while unfinished:
            if not delivered:
                # With none waiting it repeats a worker's task, since that worker may have died.
                number = next(_taken_from(waiting), min(unfinished))
                done = 1 - len(unfinished) / len(tasks)
                own = work(tasks[number], part_of(watch, done, done + 1 / len(tasks)))
                delivered.append((number, own))
            number, result = delivered.popleft()
            if number in unfinished:
                unfinished.remove(number)
                yield number, result
    finally:
        for worker in workers or ():
            worker.stop()


def process_count() -> int:
    """Return how many processes may work at once: BETAFORM_PROCESSES, or else one per core."""
    if (wish := os.environ.get("BETAFORM_PROCESSES", "")).isdecimal():
        return max(int(wish), 1)
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_PROCESSES)


def _taken_from(waiting: deque[int]) -> Iterator[int]:
    """Yield the waiting tasks until none is left, while other threads take from them too."""
    with contextlib.suppress(IndexError):
        while True:
            yield waiting.popleft()


class _Worker:
    """A worker is another process, with the thread that hands it one waiting task after another."""

    def __init__(
        self,
        work: Callable[[Any, Progress], Any],
        tasks: Sequence[Any],
        waiting: deque[int],
        delivered: deque[tuple[int, Any]],
    ) -> None:
        frozen = getattr(sys, "frozen", False)
        paths = {} if frozen else {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        self._process = subprocess.Popen(
            [sys.executable, *([WORKER_FLAG] if frozen else ["-P", "-m", __name__])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | paths | {"OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

        def feed() -> None:
            with contextlib.suppress(OSError, ValueError, EOFError, pickle.PickleError):
                self._ask(work)  # it takes no task until it is ready
                count = 1
                while numbers := list(islice(_taken_from(waiting), count)):
                    asked = time.perf_counter()
                    delivered.extend(
                        zip(numbers, self._ask([tasks[n] for n in numbers]), strict=True)
                    )
                    fitting = int(count * _LOT_SECONDS / (time.perf_counter() - asked))
                    count = max(min(fitting, 2 * count, len(waiting) // 8), 1)

        self._thread = threading.Thread(target=feed, daemon=True)
        self._thread.start()

    def _ask(self, request: object) -> Any:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers  # noqa: PT018
        requests.write(pickle.dumps(request))
        requests.flush()
        return pickle.load(answers)

    def stop(self) -> None:
        self._process.kill()
        self._thread.join()
        with contextlib.suppress(OSError), self._process:  # closes its pipes, and waits for it
            pass


def serve() -> int:
    """Run as a worker: read the work and then its tasks from the parent, until the parent ends."""
    # By their numbers, since a Windows program without a console may have no sys.stdin.
    with (
        contextlib.suppress(Exception),  # the parent meets the same fault, and reports it
        open(0, "rb", closefd=False) as requests,
        open(1, "wb", closefd=False) as answers,
    ):
        work, result = pickle.load(requests), None
        while True:
            answers.write(pickle.dumps(result))
            answers.flush()
            result = [work(task, unwatched) for task in pickle.load(requests)]
    return 0


if __name__ == "__main__":
    sys.exit(serve())
