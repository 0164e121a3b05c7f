"""Choose the unit in which a study keeps the numbers of a user's table."""

from betaform.data.types import DataColumn


def unit_of(column: DataColumn) -> str:
    """Return a column's unit. Percentages were read as fractions, so theirs is 1 and not %."""
    in_cells = not column.unit and any(text.endswith("%") for text in column.texts)
    return "1" if column.unit == "%" or in_cells else column.unit
