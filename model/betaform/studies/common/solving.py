"""Solve a check for its target, whether or not anything is known of the structure."""

from dataclasses import replace

from betaform.analysis.results import CheckResult, Solved
from betaform.analysis.solving import solve
from betaform.analysis.updated_solving import solve_updated
from betaform.progress import Progress


def solved_for_target(result: CheckResult, progress: Progress, rising: bool = False) -> Solved:
    """Find the least value of `solve_for` that meets the target β, ignoring the code check.

    The result must be verified, since its method sets how closely the value is sought.
    `rising` says that β only rises with the value, which shortens a search by sampling.
    """
    if result.model.check.has_knowledge:
        return solve_updated(replace(result, code=None), progress, rising)
    return solve(replace(result, code=None), progress)
