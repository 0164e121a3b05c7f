"""Choose the members of a schedule that a report works through."""

import numpy as np

from betaform.analysis.results import STATUSES, CheckResult
from betaform.evaluation import final_result, with_open_question
from betaform.progress import Progress
from betaform.studies.schedule.inputs import Members
from betaform.studies.schedule.standing import Standing


def governing(
    members: Members, standing: Standing, progress: Progress
) -> list[tuple[str, CheckResult]]:
    """Evaluate the member with the worst verdict and β, and the worst in the code check."""
    rows = [row for row, status in enumerate(standing.status) if status in STATUSES]
    if not rows:
        return []
    without_beta = np.where(standing.status == "pass", np.inf, -np.inf)
    spare = np.where(np.isnan(standing.beta), without_beta, standing.beta - standing.target)
    by_beta = min(rows, key=lambda row: (STATUSES.index(standing.status[row]), spare[row]))
    titles = {by_beta: "Governing member"}
    if members.check.has_code_check:
        used = np.nan_to_num(standing.utilisation, nan=0.0)
        by_code = max(rows, key=lambda row: (not standing.code_met[row], used[row], row == by_beta))
        if by_code != by_beta:
            titles = {
                by_code: "Governing member in the code check",
                by_beta: "Least reliable member",
            }
    found = []
    for row, title in titles.items():
        result = final_result(members.check_of(row), progress)
        if row in members.doubts:
            result = with_open_question(result, members.doubts[row])
        elif standing.awaits_confirming[row]:
            result = with_open_question(result, "Its inputs are in doubt, and not yet confirmed.")
        found.append((f"{title}, line {members.lines[row]}", result))
    return found
