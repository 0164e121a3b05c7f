"""Rank distributions by the prudency principle: prefer those under which β scatters least."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from betaform.analysis.batches import rows_of
from betaform.binding.model import bind
from betaform.distributions.families import FAMILIES
from betaform.distributions.specification import MODIFIER_KEYS
from betaform.errors import not_one_of, refusal
from betaform.keeping import Memo
from betaform.number_text import exact, fixed, percent
from betaform.numerics import floats
from betaform.progress import Progress, part_of
from betaform.project.types import LOAD_KEYS, Variable
from betaform.studies.calibration import Calibration
from betaform.studies.common import population
from betaform.studies.common.handover import DECLARED_KEYS
from betaform.studies.common.population import Analysed, Part, Recipe
from betaform.studies.common.reader import Reader
from betaform.studies.common.targets import Spread
from betaform.studies.common.verified_population import verified
from betaform.table import Column, Table

Format = tuple[tuple[str, str], ...]  # variables, and the family that each takes instead
Ranking = list[tuple[str, Spread, float, int]]  # label, spread, mean CoV of β, failures
_analyses = Memo(8)


def read_formats(read: Reader, study: Calibration, recipe: Recipe) -> dict[str, Format]:
    """Validate the alternative distributions. Rows with one label make one alternative."""
    known = dict.fromkeys(variable.name for check in recipe.checks for variable in check.variables)
    plain = [key for key, family in FAMILIES.items() if not family.required_keys]
    formats: dict[str, Format] = {}
    for alternative in read.rows("alternative", study.alternative, most=20):
        family = read.choice(alternative, "distribution", plain)
        names = re.findall(r"[^\s,;]+", alternative.variables)
        with read.at("variables"):
            if not names:
                raise refusal("Name the variables that take this distribution.", missing=True)
            for name in (name for name in names if known and name not in known):
                raise not_one_of("variable", name, known)
        label = alternative.label or f"{family} {', '.join(names)}"
        formats[label] = (*formats.get(label, ()), *((name, family) for name in names))
    return formats


def ranking(
    recipe: Recipe, present: Analysed, formats: dict[str, Format], progress: Progress
) -> Ranking:
    """Rank the alternatives by the scatter of the code's β under each, the least first.

    The code's designs stay as they are, and so do each variable's mean and std.
    """
    if not formats:
        return []
    analyses = {"as in the checks": present}
    for number, (label, changes) in enumerate(formats.items()):
        watch = part_of(progress, number / len(formats), (number + 1) / len(formats))

        def analysed(changes: Format = changes, watch: Progress = watch) -> Analysed:
            parts = [
                _changed(part, rows.size, dict(changes))
                for part, rows in zip(present.parts, present.rows, strict=True)
            ]
            return population.analyse(parts, None, watch)

        by_form = _analyses.get((recipe, changes), analysed, watch)
        analyses[label] = verified(by_form, watch) if present.is_verified else by_form
    return sorted(
        ((label, *_scatter(each)) for label, each in analyses.items()), key=lambda row: row[2]
    )


def _changed(part: Part, sizes: Any, families: dict[str, str]) -> Part:
    check = part.check
    overrides = {**part.overrides, check.solve_for: sizes}
    designed = np.flatnonzero(np.isfinite(sizes))
    specified = bind(check, rows_of(overrides, designed) if len(designed) else {}).variables
    variables = []
    for variable in check.variables:
        if variable.name in families:
            for key in ("mean", "std"):
                values = overrides[f"{variable.name}.{key}"] = np.full(len(sizes), np.nan)
                values[designed] = getattr(specified[variable.name].single, key)
            keys = (*MODIFIER_KEYS, *DECLARED_KEYS, *LOAD_KEYS, "unit")
            kept: dict[str, Any] = {key: getattr(variable, key) for key in keys}
            variable = Variable(
                name=variable.name, distribution=families[variable.name], mean=1.0, std=0.1, **kept
            )
        variables.append(variable)
    return Part(replace(check, variables=tuple(variables)), overrides, part.weights)


def _scatter(analysed: Analysed) -> tuple[Spread, float, int]:
    """Return the spread of β, its mean CoV within the structures, and how many have no β."""
    spreads = [
        Spread.of(rows.beta, part.weights)
        for part, rows in zip(analysed.parts, analysed.rows, strict=True)
    ]
    weights = floats([part.weights.sum() for part in analysed.parts])
    covs = floats([each.std / each.mean if each.mean > 0 else np.inf for each in spreads])
    cov = float(weights[weights > 0] @ covs[weights > 0] / weights.sum())
    return Spread.of(analysed.beta, analysed.weights), cov, int(np.isnan(analysed.beta).sum())


def table(found: Ranking) -> Table:
    """Tabulate the ranking of the alternatives."""
    columns = [
        Column("Rank"),
        Column("Distributions", numeric=False),
        Column("Mean β"),
        Column("Std"),
    ]
    columns.append(
        Column(
            "CoV of β",
            "Within each structure, then averaged by weight. The least is the prudent choice.",
        )
    )
    columns.append(Column("Without β", "Situations that could not be solved, and are left out."))
    rows = [
        [
            exact(rank),
            label,
            fixed(spread.mean, 3),
            fixed(spread.std, 3),
            percent(cov),
            exact(failed),
        ]
        for rank, (label, spread, cov, failed) in enumerate(found, start=1)
    ]
    return Table(columns, rows)


def data(found: Ranking) -> list[dict[str, Any]]:
    """Return the ranking of the alternatives, for the JSON."""
    return [
        {
            "label": label,
            "beta_mean": spread.mean,
            "beta_std": spread.std,
            "cov": cov,
            "failed": failed,
        }
        for label, spread, cov, failed in found
    ]
