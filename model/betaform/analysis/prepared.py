"""Run FORM for many rows of a table at once, ahead of each row's own evaluation.

The search is the whole one that a single check gets, but the rows share numpy's cost for each call.
"""

from collections.abc import Mapping
from typing import TypeAlias

from betaform.analysis.first_order import FirstOrder, first_order
from betaform.binding.model import Model
from betaform.formula.function import Function
from betaform.numerics import floats
from betaform.progress import Progress
from betaform.reliability.limit_state import fails

# FORM's findings for one row, by each case's limit state and leading load.
Prepared: TypeAlias = Mapping[tuple[Function, str | None], FirstOrder]

_MOST_VARIABLES = 20  # with more, or with branches, a batch saves too little for its memory
_BOTH_SIDES = floats([1 - 1e-4, 1 + 1e-4])[:, None]


def prepare(model: Model, progress: Progress) -> list[Prepared]:
    """Return the findings for each row of a batch, in the cases for which a batch pays."""
    found: list[dict[tuple[Function, str | None], FirstOrder]] = [
        {} for _ in range(model.state.rows)
    ]
    for case in (case for part in model.parts() for case in part.cases() if _pays(case)):
        for own, first in zip(found, first_order(case, None, progress), strict=True):
            if first.beta is not None and first.form.points:
                own[case.state.function, case.leading] = first
    return list(found)


def _pays(case: Model) -> bool:
    # Where FORM is the only method, Solve needs more digits than two searches have in common.
    if case.check.method == "form" or case.check.has_knowledge:
        return False
    is_smooth = not any(own.g.has_branches for mode in case.modes for own in mode.situations)
    return is_smooth and 0 < case.state.size <= _MOST_VARIABLES


def prepared_for(model: Model, prepared: Prepared | None) -> FirstOrder | None:
    """Return the findings for this case, if its own g changes sign at their design point."""
    if not prepared or not (first := prepared.get((model.state.function, model.leading))):
        return None
    before, after = fails(model.state.value(_BOTH_SIDES * first.form.points[0].u))
    return first if before != after else None
