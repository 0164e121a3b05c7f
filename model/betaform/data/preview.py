"""Show a table as it was understood, with the skipped lines in their places."""

import math

from betaform.data.types import DataColumn, DataTable
from betaform.number_text import exact
from betaform.table import Column, ComputedRows, Table


def preview_table(table: DataTable) -> Table:
    """Make a table that shows each line by its number, with why it was skipped or is faulty."""
    order = sorted(
        [
            *((line, row, "") for row, line in enumerate(table.lines)),
            *((line, -1, why) for line, why in table.skipped),
        ]
    )

    def cells(place: int) -> list[str]:
        line, row, why = order[place]
        if row < 0:
            return [exact(line), *[""] * len(table.columns), f"skipped: {why}"]
        faults = (c.faults[row] for c in table.columns if c.is_numeric and row in c.faults)
        return [exact(line), *(_cell(column, row) for column in table.columns), next(faults, "")]

    columns = [
        Column(f"{c.name} [{c.unit}]" if c.unit else c.name, numeric=c.is_numeric)
        for c in table.columns
    ]
    return Table(
        [Column("Line"), *columns, Column("Remark", numeric=False)], ComputedRows(len(order), cells)
    )


def _cell(column: DataColumn, row: int) -> str:
    number = float(column.numbers[row])
    return column.texts[row] if math.isnan(number) else exact(number)
