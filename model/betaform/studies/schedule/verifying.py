"""Evaluate every member as its own check would be, but with the work shared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from betaform.analysis.groundwork import Groundwork, groundwork_of_rows
from betaform.analysis.results import CheckResult
from betaform.errors import InputError
from betaform.evaluation import final_result
from betaform.progress import Progress, part_of
from betaform.studies.schedule.inputs import Members
from betaform.studies.schedule.standing import Standing
from betaform.workers import shared_out

_BLOCK = 100  # members whose sizes are scanned together
_T = TypeVar("_T")


def nearest_first(standing: Standing) -> list[int]:
    """List the members still to verify, nearest the target first, so neighbours share samples."""
    distance = np.nan_to_num(abs(standing.beta - standing.target), nan=-1.0)
    return [row for row in np.argsort(distance, kind="stable").tolist() if standing.pending[row]]


def final_results(
    members: Members,
    rows: Sequence[int],
    keep: Callable[[CheckResult, str], _T],
    progress: Progress,
    with_details: bool = True,
) -> Iterator[tuple[int, _T | str]]:
    """Yield each row with what `keep` makes of its result and its open question, or its fault.

    `keep` may run in another process, so it must be a module's own function.
    """
    work = _Work(members, rows, keep, with_details)
    for place, kept in shared_out(work, range(len(rows)), progress):
        yield rows[place], kept


class _Work(Generic[_T]):
    """This evaluates the member at one place in `rows`. Each process has a copy of it."""

    def __init__(
        self,
        members: Members,
        rows: Sequence[int],
        keep: Callable[[CheckResult, str], _T],
        with_details: bool,
    ) -> None:
        self._members, self._rows, self._keep = members, rows, keep
        self._with_details = with_details
        self._block: dict[int, Groundwork] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_block": {}}

    def __call__(self, place: int, progress: Progress) -> _T | str:
        members, row = self._members, self._rows[place]
        progress(0.0)
        if place not in self._block:
            first = place - place % _BLOCK
            chosen = list(self._rows[first : first + _BLOCK])
            inputs = {key: values[chosen] for key, values in members.inputs.items()}
            found = groundwork_of_rows(members.check, inputs, len(chosen), part_of(progress, 0, 0))
            self._block = dict(enumerate(found, first))
        groundwork = replace(self._block.pop(place), with_details=self._with_details)
        try:
            result = final_result(members.check_of(row), progress, groundwork)
        except InputError as error:
            return error.problems[0].placed_message
        return self._keep(result, members.doubts.get(row, ""))
