"""Make the tables and figures of a calibration."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from betaform.number_text import exact, fixed, percent, rounded
from betaform.numerics import Array
from betaform.plots.figure import (
    Axis,
    Figure,
    Series,
    area,
    boxes,
    line,
    points,
    span_of,
    target_line,
)
from betaform.progress import Progress
from betaform.studies.calibration.optimising import Goal, Version
from betaform.studies.common import targets
from betaform.studies.common.cost_figure import cost_figure
from betaform.studies.common.population import Analysed, Part
from betaform.studies.common.targets import Spread
from betaform.table import Column, Table

_MOST_LISTED = 100
_MOST_DRAWN = 2500
_PICK = "Click a point to open that situation as a check."


def versions_table(versions: Sequence[Version], goal: Goal) -> Table:
    """Tabulate each set of factors, with the statistics of β and the penalty."""
    columns = [
        Column(
            "Factors", "Rounded means to the nearest 0.05, or up to keep the floor.", numeric=False
        )
    ]
    columns += [*map(Column, goal.names), Column("Mean β"), Column("Std"), Column("Lowest")]
    columns.append(
        Column("Penalty", "The weighted mean penalty, which the optimisation minimises.")
    )
    rows = [
        [
            version.label,
            *(fixed(value, 3) for value in version.factors.values()),
            *(fixed(x, 3) for x in (version.spread.mean, version.spread.std, version.spread.least)),
            rounded(goal.penalty_of(version.analysed)),
        ]
        for version in versions
    ]
    return Table(columns, rows)


def targets_table(candidates: dict[str, tuple[float, float]]) -> Table:
    """Tabulate the candidates for a target β, and the cost of failure that each implies."""
    columns = [
        Column(
            "Candidate",
            "Class β has the mean Pf. The cost-optimal β has the mean implied cost of failure.",
            False,
        ),
        Column("β", "From the population itself."),
        Column("If normal", "From the mean and the std, as if β were normally distributed."),
        Column(
            "Implied d/a",
            "The cost of failure over the cost of a unit of β, for which this β is optimal.",
        ),
    ]
    rows = [
        [name, fixed(own, 3), fixed(normal, 3), rounded(targets.cost_ratio(own), 3)]
        for name, (own, normal) in candidates.items()
    ]
    return Table(columns, rows)


def structures_table(versions: Sequence[Version]) -> Table:
    """Tabulate each structure's weight, and the statistics of its β."""
    columns = [Column("Structure", numeric=False), Column("Situations"), Column("Weight")]
    columns += [
        Column("Mean β"),
        Column("Std"),
        Column("Lowest"),
        *(Column("Optimised mean") for _ in versions[1:2]),
    ]
    present = versions[0].analysed
    total = sum(part.weights.sum() for part in present.parts)
    rows = []
    for number, part in enumerate(present.parts):
        now, *after = (Spread.of(v.analysed.rows[number].beta, part.weights) for v in versions[:2])
        numbers = [
            fixed(x, 3) for x in (now.mean, now.std, now.least, *(each.mean for each in after))
        ]
        rows.append(
            [
                part.check.name,
                exact(len(part.weights)),
                percent(part.weights.sum() / total),
                *numbers,
            ]
        )
    return Table(columns, rows)


def situations_table(present: Analysed) -> Table:
    """Tabulate the situations with the lowest β, starting with those that have none."""
    columns = [Column("No."), Column("β"), Column("Size", "The value that just meets the code.")]
    columns += [Column("Structure", numeric=False), Column("Situation", numeric=False)]
    rows = []
    for index in np.argsort(np.fmax(present.beta, -np.inf), kind="stable")[:_MOST_LISTED].tolist():
        part, found, row = present.locate(index)
        words = f"{found.reasons[row]} {present.words(index)}".strip()
        rows.append(
            [
                exact(index + 1),
                fixed(found.beta[row], 3),
                rounded(found.size[row], 5),
                part.check.name,
                words,
            ]
        )
    return Table(columns, rows, printed_rows=10 + int(np.isnan(present.beta).sum()))


def histogram_figure(versions: Sequence[Version], target: float, _: Progress) -> Figure:
    """Plot the distribution of β under each set of factors."""
    span = span_of(*(version.analysed.beta for version in versions), target)
    edges = np.linspace(*span, int(np.clip(np.sqrt(len(versions[0].analysed.beta)), 12, 40)) + 1)
    series = []
    for version in versions:
        beta, weights = version.analysed.beta, version.analysed.weights
        shares = 100 * np.histogram(beta[weights > 0], edges, weights=weights[weights > 0])[0]
        if version is versions[0]:
            series.append(
                boxes(
                    edges[:-1],
                    edges[1:] - 0.06 * np.diff(edges),
                    0,
                    shares,
                    "present factors",
                    "resistance",
                )
            )
        else:
            x, y = np.repeat(edges, 2), np.r_[0, np.repeat(shares, 2), 0]
            series += [area(x, y, "", "load"), line(x, y, "optimised factors", "load")]
    top = 1.08 * max(1.0, *(float(np.nanmax(each.y)) for each in series))
    series.append(target_line(target, [0, top], target))
    return Figure(
        Axis("β", span),
        Axis("weight, %", (0, top)),
        tuple(series),
        "Each β is verified."
        if versions[0].analysed.is_verified
        else "Each β is FORM's, at the nearest design point.",
    )


def parameter_figure(versions: Sequence[Version], name: str, target: float, _: Progress) -> Figure:
    """Plot each situation's β against the input `name`."""

    def values(number: int, part: Part, version: int) -> Array:
        return part.overrides.get(
            name, np.full(len(part.weights), np.nan if name else number + 1.0)
        )

    return _scatter(versions, values, name or "structure", target)


def structure_figure(versions: Sequence[Version], target: float, _: Progress) -> Figure:
    """Plot each situation's β, grouped by structure."""

    def places(number: int, part: Part, version: int) -> Array:
        return number + 0.7 + 0.32 * version + np.linspace(0, 0.28, len(part.weights))

    return _scatter(versions, places, "structure, in the order of the table", target)


def _scatter(
    versions: Sequence[Version],
    across: Callable[[int, Part, int], Array],
    label: str,
    target: float,
) -> Figure:
    series: list[Series] = []
    count = len(versions[0].analysed.beta)
    for number, version in enumerate(versions):
        x = np.concatenate(
            [across(i, part, number) for i, part in enumerate(version.analysed.parts)]
        )
        beta = version.analysed.beta
        drawn = np.arange(count)
        if count > _MOST_DRAWN:  # an even share, and all of the lowest
            drawn = np.union1d(drawn[:: count // _MOST_DRAWN + 1], np.argsort(beta)[:_MOST_LISTED])
        dots = points(
            x[drawn],
            beta[drawn],
            f"{version.label} factors",
            "load" if number else "resistance",
            "cross" if number else "circle",
        )
        series.append(replace(dots, picks=drawn + number * count))
    x_span = span_of(*(each.x for each in series))
    series.append(target_line(x_span, target, target))
    caption = "Only a share of them is drawn." if count > _MOST_DRAWN else ""
    return Figure(
        Axis(label, x_span),
        Axis("β", span_of(*(each.y for each in series))),
        tuple(series),
        caption,
        mouse_hint=_PICK,
    )


def implied_cost_figure(spread: Spread, progress: Progress) -> Figure:
    """Plot the expected cost against β, for the costs of failure that the population implies."""
    ratios = {"d/a of the population": spread.optimal, "d/a of the mean β": spread.mean}
    return cost_figure(
        {label: targets.cost_ratio(beta) for label, beta in ratios.items() if beta > 0}, progress
    )
