"""Write results as text for a terminal, or as JSON."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.present.sections import sections_of
from betaform.progress import Progress, unwatched
from betaform.project.studies import Study
from betaform.studies.results import StudyResult

_QUIET_SECONDS, _REFRESH_SECONDS = 0.5, 0.1


@contextmanager
def terminal_progress(doing: str) -> Iterator[Progress]:
    """Show the share of long work that is done, on one line that is wiped at the end.

    Nothing is written unless standard error is a terminal.
    """
    if not sys.stderr.isatty():
        yield unwatched
        return
    due, line = time.monotonic() + _QUIET_SECONDS, ""

    def show(share: float) -> None:
        nonlocal due, line
        if share >= 0 and (now := time.monotonic()) >= due:
            due, line = now + _REFRESH_SECONDS, f"{doing}: {int(100 * share):3}%"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def describe_study(study: Study, result: StudyResult) -> str:
    body = [result.summary, *(f"Warning: {warning}" for warning in result.warnings)]
    for title, table in result.tables.items():
        body += ["", title, *table.lines()]
    return "\n".join([f"{study.name}: {result.headline}", *(f"  {line}".rstrip() for line in body)])


def describe_check(result: CheckResult) -> str:
    """Write a check's verdicts, its warnings and then each of its sections."""
    body = [f"{wording.probability_text(result)}, {wording.basis(result)}"]
    body += [f"Warning: {warning}" for warning in wording.cautions(result)]
    for section in sections_of(result):
        table = section.table(result)
        body += ["", section.title, *section.lines(result), *(table.lines() if table else ())]
    heading = f"{result.name}: {wording.both_verdicts(result)}"
    return "\n".join([heading, *(f"  {line}".rstrip() for line in body)])
