"""Make the tables and figures of a replacement vector."""

from dataclasses import dataclass, replace

import numpy as np

from betaform.number_text import fixed, percent
from betaform.numerics import Array, lengths
from betaform.plots.figure import (
    Axis,
    Figure,
    Series,
    histogram,
    line,
    points,
    span_of,
    target_line,
)
from betaform.progress import Progress
from betaform.studies.common.population import Analysed
from betaform.studies.common.targets import Spread
from betaform.table import Column, Table

_MOST_LINES, _MOST_POINTS = 24, 1500


@dataclass(frozen=True)
class DesignClass:
    """A class is the designs that share one point βδ, with the β and factors that it gives."""

    label: str
    members: Array  # a mask over the situations that have a β
    point: Array  # βδ
    beta: Array  # of the members
    weights: Array
    factors: dict[str, float]
    loads: frozenset[str]  # whose factors multiply; the others' divide


def classes_table(shown: list[DesignClass], analysed: Analysed, solved: Array) -> Table:
    """Tabulate each class's weight, and the statistics of its β."""
    columns = [
        Column("For", numeric=False),
        Column("Weight"),
        *map(Column, ("Mean β", "Std", "Lowest", "Highest")),
    ]
    owners = np.concatenate([[part.check.name] * len(part.weights) for part in analysed.parts])[
        solved
    ]
    rows = []
    for each in shown:
        spread = Spread.of(each.beta, each.weights)
        numbers = [fixed(x, 3) for x in (spread.mean, spread.std, spread.least, spread.greatest)]
        rows.append(
            [
                each.label,
                percent(each.weights.sum()),
                *numbers,
                ", ".join(dict.fromkeys(owners[each.members])),
            ]
        )
    return Table([*columns, Column("Structures", numeric=False)], rows)


def factors_table(shown: list[DesignClass], names: list[str], target: float) -> Table:
    """Tabulate the replacement vector δ, and each class's partial factors."""
    columns = [
        Column("Variable", numeric=False),
        Column("δ", "The replacement vector's component."),
    ]
    columns += [
        Column(f"γ, {each.label}", "The partial factor at βδ, averaged over the designs.")
        for each in shown
    ]
    rows = [
        [
            name,
            fixed(shown[0].point[i] / target, 3),
            *(fixed(each.factors.get(name), 3) for each in shown),
        ]
        for i, name in enumerate(names)
    ]
    return Table(columns, rows)


def plane_figure(
    normals: Array,
    solved: Array,
    classes: list[DesignClass],
    axes: list[int],
    names: list[str],
    target: float,
    _: Progress,
) -> Figure:
    """Plot the designs' limit states and the point βδ, in the u-plane of two variables."""
    chosen, flat = classes[0], normals[:, axes]
    angles = np.linspace(0, 2 * np.pi, 97)
    drawn = np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))[
        np.unique(np.linspace(0, len(flat) - 1, _MOST_LINES).astype(int))
    ]
    along = flat[drawn][:, ::-1] * [-1, 1] / np.maximum(lengths(flat[drawn]), 1e-9)[:, None]

    def pencil(through: Array, half: float, label: str, ink: int | None) -> Series:
        ends = np.stack([through - half * along, through + half * along, np.nan * along], axis=1)
        return line(
            ends[..., 0].ravel(),
            ends[..., 1].ravel(),
            label,
            "muted" if ink is None else ink,
            width=1,
        )

    x, y = chosen.point[axes]
    every = slice(None, None, 1 + len(flat) // _MOST_POINTS)
    dots = points(
        target * flat[every, 0], target * flat[every, 1], "design points", "fail", "diamond"
    )
    series = [
        line(
            target * np.cos(angles),
            target * np.sin(angles),
            f"β = {fixed(target)}",
            "pass",
            "dash",
            1.5,
        ),
        pencil(target * flat[drawn], 0.45 * target, "limit states at the target", None),
        pencil(chosen.point[axes], 3 * target, "moved through βδ", 0),
        replace(dots, picks=solved[every]),
        line([0, x], [0, y], "βδ", "text"),
    ]
    for number, each in enumerate(classes[1:], start=1):
        series.append(
            line(
                [0, each.point[axes[0]]],
                [0, each.point[axes[1]]],
                f"βδ of {each.label}",
                number,
                "dash",
            )
        )
    spans = (
        span_of(0, 1.3 * target * flat[:, k], 0.3 * target, -0.3 * target, margin=0.1)
        for k in (0, 1)
    )
    x_axis, y_axis = (Axis(f"u of {names[i]}", span) for i, span in zip(axes, spans, strict=True))
    caption = "Points are projected onto this plane." if len(names) > 2 else ""
    return Figure(
        x_axis,
        y_axis,
        tuple(series),
        caption,
        equal_axes=True,
        handle=(float(x), float(y)),
        mouse_hint="Drag the ring at βδ.",
    )


def beta_figure(
    chosen: DesignClass, classes: list[DesignClass], target: float, _: Progress
) -> Figure:
    """Plot the distribution of β under the chosen point, with the range of each class."""
    bars = histogram(chosen.beta, 100 * chosen.weights, chosen.label, "resistance")
    top = 1.15 * float(np.nanmax(bars.y))
    series = [bars, target_line(target, [0, top], target)]
    for number, each in enumerate(classes, start=1):
        series.append(
            line(
                [each.beta.min(), each.beta.max()],
                top * (1 - 0.03 * number),
                f"range of {each.label}",
                number,
                width=4,
            )
        )
    return Figure(
        Axis("β", span_of(*(each.x for each in series))), Axis("weight, %", (0, top)), tuple(series)
    )
