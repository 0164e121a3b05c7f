"""Find each year's largest value in a daily record, and how much of the year was recorded."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from betaform.data.limits import ABOVE, BELOW
from betaform.numerics import Array


@dataclass(frozen=True)
class Year:
    """This is one year of a record, with its maximum."""

    name: str  # 2019, or 2019/20 for a year that does not start in January
    row: int  # where in the record its maximum stands
    day: date  # of that maximum
    side: int  # whether the maximum is known exactly, as in `limits`
    days: int  # those with a value
    length: int  # in days

    @property
    def coverage(self) -> float:
        """Return the share of the year's days that have a value."""
        return self.days / self.length


def years_of(dates: Sequence[date], values: Array, sides: Array, first_month: int) -> list[Year]:
    """List the years that have any value, in order. Each starts on the 1st of `first_month`."""
    rows_by_year = defaultdict(list)
    for row, day in enumerate(dates):
        rows_by_year[day.year - (day.month < first_month)].append(row)
    years = []
    for start, rows in sorted(rows_by_year.items()):
        # A day above the gauge's range may have been the largest, whatever the other days read.
        exceeded = bool((sides[rows] == ABOVE).any())
        reached = [row for row in rows if sides[row] != BELOW] if exceeded else rows
        top = max(reached, key=lambda row: (values[row], sides[row]))
        years.append(
            Year(
                name=f"{start}/{(start + 1) % 100:02}" if first_month > 1 else str(start),
                row=top,
                day=dates[top],
                side=ABOVE if exceeded else int(sides[top]),
                days=len({dates[row] for row in rows}),
                length=(date(start + 1, first_month, 1) - date(start, first_month, 1)).days,
            )
        )
    return years
