"""Make the tables and the figure of the study 'Assessment factors'."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from betaform.errors import InputError
from betaform.number_text import fixed
from betaform.numerics import Array
from betaform.plots.figure import Axis, Figure, line, points, span_of
from betaform.studies.assessment_factors.factors import Factor, factors_at, greatest_utilisations
from betaform.studies.assessment_factors.inputs import Request
from betaform.studies.assessment_factors.proving import Tried
from betaform.table import Column, Table

METHOD, RAISED = "Design value method", "Raised to the target"
_MEANINGS = {
    METHOD: "With the fixed α, rounded to the safe side.",
    RAISED: "With design values so much further out that the target is reached.",
}


def comparison(request: Request, present: Array, sets: Mapping[str, Tried]) -> Table:
    """List each factor and each utilisation: in the check, and in each set."""
    columns = [Column("", numeric=False), Column("In the check", "As the check is now.")]
    columns += [Column(title, _MEANINGS[title]) for title in sets]
    rows = [
        [same[0].label, fixed(same[0].present), *(fixed(each.value) for each in same)]
        for same in zip(*(each.factors for each in sets.values()), strict=True)
    ]
    for row, number in enumerate(request.modes):
        name = request.sheet.modes[number].name if len(request.modes) > 1 else ""
        used = [present, *(each.utilisations for each in sets.values())]
        rows.append([f"Utilisation {name}".strip(), *(fixed(each[row]) for each in used)])
    reached = (each.reached(request.target) for each in sets.values())
    rows.append(
        ["β at a utilisation of 1", "", *(fixed(b if math.isfinite(b) else None) for b in reached)]
    )
    return Table(columns, rows)


def parts(found: Tried) -> Table:
    """List what each material and action needs, so that the factors can be checked by hand."""
    columns = [
        Column("Factor", "For ξ, the product is that of ξ and γ_G.", numeric=False),
        Column("For", "Of several actions, the one that needs most governs.", numeric=False),
        Column("Own part", f"Between xk and the design value, taken at β = {fixed(found.beta)}."),
        Column("Model part", "Between 1 and the model factor's design value."),
        Column("Further"),
        Column("Product", "It is never taken below 1."),
    ]
    rows = [
        [
            each.label,
            need.name,
            *(fixed(v, 3) for v in (need.own, need.model, need.further, need.gamma)),
        ]
        for each in found.factors
        for need in each.needs
    ]
    return Table(columns, rows)


def figure(request: Request, present: float, sets: Mapping[str, Tried]) -> Figure:
    """Draw the utilisation against the β at which the design values are taken."""
    highest = max(each.beta for each in sets.values())
    betas = np.linspace(max(request.target - 1.2, 0.1), highest + 1.2, 17)
    factors: list[list[Factor]] = []
    with suppress(InputError):  # the line ends where a strength has no design value
        for beta in betas.tolist():
            factors.append(factors_at(request, beta))
    used, ends = np.full(len(betas), np.nan), betas[[0, -1]]
    if factors:
        used[: len(factors)] = greatest_utilisations(request, factors)
    series = [
        line(
            betas,
            np.where(np.isfinite(used), used, np.nan),
            "with factors for that β",
            "resistance",
        ),
        line(ends, [present] * 2, "with the check's own", "load", "dashdot", 1.5),
        line(ends, [1, 1], "limit", "muted", "dash", 1),
    ]
    series += [
        points(
            each.beta, each.utilisations.max(), title.lower(), "text", filled=title == [*sets][-1]
        )
        for title, each in sets.items()
    ]
    return Figure(
        Axis("β at which the design values are taken", span_of(betas, margin=0.02)),
        Axis("Utilisation", span_of(used, present, 1.0)),
        tuple(series),
        "The line rests on the fixed α alone. The marked factors have been tried by their β.",
    )
