"""Apply one check to every member of a table: FORM at once, and then each verification."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from betaform.analysis import batches
from betaform.analysis.results import CheckResult
from betaform.analysis.sizing.requirements import to_target
from betaform.progress import Progress, part_of
from betaform.project.types import Check, Project
from betaform.studies.results import StudyResult
from betaform.studies.schedule import ASK, Schedule
from betaform.studies.schedule.confirming import offers_to_confirm, row_key
from betaform.studies.schedule.first_pass import by_form
from betaform.studies.schedule.inputs import Members, read_members
from betaform.studies.schedule.slips import values_apart
from betaform.studies.schedule.standing import MemberResult, Standing
from betaform.studies.schedule.verifying import final_results, nearest_first
from betaform.studies.schedule.views import as_result

_REFRESH_SECONDS = 0.7
_MOST_REMEMBERED = 20_000
_Member = tuple[Check, tuple[str, ...], bytes]  # its check, the inputs that it sets, their values
# Verified members, so that an edit elsewhere, or the report, does not start them over.
_remembered: dict[_Member, MemberResult] = {}


def default() -> Schedule:
    """Make an empty schedule, in which the user settles every column."""
    return Schedule(name="Member schedule", other_columns=ASK)


def from_check(result: CheckResult) -> Schedule:
    """Make an empty schedule that applies this check."""
    return replace(default(), check=result.name)


def evaluate(study: Schedule, project: Project, progress: Progress) -> StudyResult:
    """Give FORM's result for every member at once. Its `refinements` verify each one."""
    members = read_members(study, project, progress)
    standing = by_form(members, progress)
    return replace(
        as_result(members, standing),
        refinements=lambda watch: (
            replace(as_result(members, each), offers=offers_to_confirm(study, members, each))
            for each in _refined(study, members, standing, watch)
        ),
    )


def _refined(
    study: Schedule, members: Members, standing: Standing, progress: Progress
) -> Iterator[Standing]:
    standing, check, meant = standing.copy(), members.check, set(study.meant)
    found = np.flatnonzero(np.isfinite(standing.beta))
    if check.solve_for and len(found) and np.ptp(standing.target[found]) == 0:
        inputs = {key: values[found] for key, values in members.inputs.items()}
        size = to_target(float(standing.target[found[0]]), progress)
        standing.size[found] = batches.analyse_rows(
            check, inputs, len(found), size, part_of(progress, 0, 0)
        ).size
        yield standing.copy()
    shown, apart = time.monotonic(), values_apart(members)
    for row, verdict in _verdicts(members, nearest_first(standing), progress):
        if row in apart and verdict.status == "pass":
            verdict = replace(
                verdict,
                remark=f"{apart[row]} {verdict.remark}".strip(),
                doubt=f"{apart[row]} {verdict.doubt}".strip(),
            )
        if row in members.doubts and verdict.status != "bad row":
            remark = f"{members.doubts[row]} {verdict.remark}".strip()
            verdict = replace(verdict, status="unresolved", remark=remark, doubt="")
        elif verdict.doubt and row_key(members, row) in meant:
            remark = f"Its inputs are confirmed as meant. {verdict.remark}"
            verdict = replace(verdict, remark=remark, doubt="")
        elif verdict.doubt and study.other_columns == ASK:
            verdict = replace(verdict, status="unresolved")
        standing.record(row, verdict)
        if time.monotonic() > shown + _REFRESH_SECONDS:
            yield standing.copy()
            shown = time.monotonic()
    yield standing


def _verdicts(
    members: Members, rows: list[int], progress: Progress
) -> Iterator[tuple[int, MemberResult]]:
    """Yield each row's verdict as it comes. Members with the same inputs are verified once."""
    check = replace(members.check, name="", description="")
    table = np.reshape(list(members.inputs.values()), (-1, len(members.lines))).T
    alike: dict[_Member, list[int]] = {}
    for row in rows:
        alike.setdefault((check, tuple(members.inputs), table[row].tobytes()), []).append(row)
    new: dict[int, _Member] = {}
    for member, own in alike.items():
        if known := _remembered.get(member):
            yield from ((row, known) for row in own)
        else:
            new[own[0]] = member
    for first, found in final_results(members, list(new), _verdict, progress, with_details=False):
        verdict = MemberResult("bad row", remark=found) if isinstance(found, str) else found
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[new[first]] = verdict
        yield from ((row, verdict) for row in alike[new[first]])


def _verdict(result: CheckResult, _question: str) -> MemberResult:
    return MemberResult.of(result)
