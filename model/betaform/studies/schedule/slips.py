"""Find the values that stand so far from the rest of their column that a unit may have slipped."""

import numpy as np

from betaform.number_text import rounded
from betaform.numerics import Array
from betaform.studies.schedule.inputs import Members

_GAP = 5.0  # what the least slip, tenfold, leaves in a column whose values differ twofold
_FEWEST_ROWS = 8


def values_apart(members: Members) -> dict[int, str]:
    """Say for each row with such a value which it is, in the table's own units."""
    found: dict[int, str] = {}
    for key, column in members.columns.items():
        sizes = abs(members.inputs[key])
        rows = np.flatnonzero(np.isfinite(sizes) & (sizes > 0))
        if len(rows) < _FEWEST_ROWS:
            continue
        rows = rows[np.argsort(sizes[rows])]
        first, last = _ends_of_the_rest(sizes[rows])
        least, most = (rounded(abs(float(column.cells[rows[end]]))) for end in (first, last))
        others = f"are {least}" if least == most else f"run from {least} to {most}"
        for row in (*rows[:first].tolist(), *rows[last + 1 :].tolist()):
            value = rounded(float(column.cells[row]))
            cause = f"Column '{column.name}' has {value}, but its other sizes {others}."
            found[row] = f"{found.get(row, '')} {cause}".lstrip()
    return {row: f"{causes} Is the unit right?" for row, causes in found.items()}


def _ends_of_the_rest(sizes: Array) -> tuple[int, int]:
    """Place the ends of the sorted sizes, leaving out up to a tenth beyond a gap at each end."""
    few, last = max(1, len(sizes) // 10), len(sizes) - 1
    below_gap = np.flatnonzero(sizes[1:] / sizes[:-1] >= _GAP * (1 - 1e-9))
    return (
        int(below_gap[below_gap < few].max(initial=-1)) + 1,
        int(below_gap[below_gap >= last - few].min(initial=last)),
    )
