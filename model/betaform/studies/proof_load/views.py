"""Make the table and the figure of the study 'Plan a proof load'."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from betaform.number_text import fixed, probability, rounded
from betaform.numerics import Array, floats, pf_of
from betaform.plots.figure import Axis, Figure, line, points, span_of, target_line
from betaform.studies.proof_load.betas import AtLoad, Beta
from betaform.studies.proof_load.inputs import LoadTest
from betaform.studies.proof_load.lines import Lines
from betaform.table import Column, Table

_LOWEST = -2.0  # of β in view


def _title(test: LoadTest) -> str:
    return f"{test.load}, {test.unit}" if test.unit else test.load


def table(test: LoadTest, rows: Sequence[AtLoad], labels: Mapping[float, str]) -> Table:
    """Make the table of the three β, with a row for each test load."""

    def cell(beta: Beta) -> str:
        return fixed(beta.value if math.isfinite(beta.value) else None)

    def risk(beta: Beta) -> str:
        if math.isnan(beta.value):
            return "≈ 1" if beta.is_negative else probability(None)
        return probability(pf_of(beta.value))

    columns = [
        Column(_title(test), "The test load."),
        Column("", numeric=False),
        Column("β during", "Of failing in the test itself, given the other observations."),
        Column("Pf during", "The probability that the test breaks the structure."),
        Column("β after", "For the target's period, given the test and the other observations."),
        Column("Reliability", "Its verdict, once the test is survived.", numeric=False),
        Column("Bound", "β after, if the resistance is just the load effect that it has carried."),
    ]
    cells = [
        [
            rounded(row.load, 5),
            labels[row.load],
            cell(row.during),
            risk(row.during),
            cell(row.after),
            row.status or "cannot be survived",
            cell(row.bound),
        ]
        for row in rows
    ]
    return Table(columns, cells)


def figure(test: LoadTest, lines: Lines, target: float, needed: AtLoad | None) -> Figure:
    """Draw the three β against the load."""

    def drawn(betas: Mapping[float, Beta]) -> tuple[Array, Array]:
        values = floats([each.value for each in betas.values()])
        return floats([*betas]), np.where(np.isfinite(values), values, math.nan)

    series = [
        line(*drawn(lines.after), "after the test", "resistance"),
        line(*drawn(lines.during), "during the test", "load", "dashdot"),
    ]
    if lines.bound:
        label = "after, without a resistance model"
        series.append(line(*drawn(lines.bound), label, "muted", "dot"))
    loads = floats([*lines.after])
    betas = span_of(target, *(np.maximum(each.y, _LOWEST) for each in series))
    series.append(target_line(loads[[0, -1]], [target] * 2, target))
    if needed:
        series.append(points(needed.load, needed.after.value, "needed", "text", "diamond"))
    return Figure(
        Axis(f"Test load {_title(test)}", span_of(loads, margin=0.02)),
        Axis("β", betas),
        tuple(series),
        "A heavier test proves more, and is likelier to break the structure. β during is for the "
        "test alone, and the others are for the target's period.",
    )
