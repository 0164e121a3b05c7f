"""Find what a design's β becomes when its load is taken as lognormal rather than normal."""

from dataclasses import replace
from functools import partial

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.analysis.second_moment import side_moments
from betaform.number_text import fixed, percent, rounded
from betaform.numerics import Array, floats
from betaform.plots.figure import Axis, Figure, curve, line, span_of
from betaform.progress import Progress
from betaform.project.types import Variable
from betaform.studies.common import handover, targets
from betaform.studies.common.reader import BETA, COV, SPREAD, Reader
from betaform.studies.distribution_formats import DistributionFormats
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_ANGLES = np.linspace(0, np.pi / 2, 400)


def default() -> DistributionFormats:
    """Make a new study, with example values."""
    return DistributionFormats(
        name="Distribution formats", beta=4, cov_r=(0.1, 0.0, 0.2, 0.3), cov_s=(0.3, 0.1, 0.2, 0.4)
    )


def from_check(result: CheckResult) -> DistributionFormats:
    """Start a study from the check's target β and the CoVs of its resistance and load."""
    resistance, load = (handover.tidy(side.cov, 3) for side in side_moments(result.model))
    return replace(
        default(), beta=handover.tidy(result.target_beta, 4), cov_r=(resistance,), cov_s=(load,)
    )


def designed_theta(beta: Array | float, cov_r: float, cov_s: Array | float) -> Array:
    """Return FORM's central factor for a lognormal R and a normal S at this β."""
    radius, spread, variance = floats(beta)[..., None], floats(cov_s)[..., None], np.log1p(cov_r**2)
    resistance = np.exp(-variance / 2 - np.sqrt(variance) * radius * np.cos(_ANGLES))
    return floats(((1 + spread * radius * np.sin(_ANGLES)) / resistance).max(axis=-1))


def lognormal_beta(beta: Array | float, cov_r: float, cov_s: Array | float) -> Array:
    """Return the β of a design made to `beta` with a normal load, if it is lognormal instead."""
    r, s = np.log1p(cov_r**2), np.log1p(floats(cov_s) ** 2)
    return floats((np.log(designed_theta(beta, cov_r, cov_s)) + (s - r) / 2) / np.sqrt(r + s))


def evaluate(study: DistributionFormats) -> StudyResult:
    """Tabulate β under a lognormal load, for each pair of CoVs."""
    read = Reader()
    beta = read.number(study, "beta", BETA)
    covs_r, covs_s = read.numbers(study, "cov_r", COV), read.numbers(study, "cov_s", SPREAD)
    read.finish()
    rows, columns = sorted(covs_r), sorted(covs_s)
    betas = floats([lognormal_beta(beta, cov, floats(columns)) for cov in rows])
    costs = np.exp((beta**2 - betas**2) / 2)
    first = float(lognormal_beta(beta, covs_r[0], covs_s[0]))

    def table(values: Array, meaning: str, digits: int) -> Table:
        heads = [Column("V_R"), *(Column(f"V_S {percent(cov)}", meaning) for cov in columns)]
        cells = ([fixed(x, digits) if digits else rounded(x, 3) for x in row] for row in values)
        return Table(heads, [[percent(cov), *row] for cov, row in zip(rows, cells, strict=True)])

    resistance, load = (
        Variable(name=name, distribution=family, mean=1.0, cov=cov)
        for name, family, cov in (("R", "lognormal", covs_r[0]), ("S", "normal", covs_s[0]))
    )
    note = f"From '{study.name}'. Make S lognormal, and see β change though the design does not."
    size = float(designed_theta(beta, covs_r[0], covs_s[0])) * (1 + 2e-5)
    check = replace(
        handover.r_and_s_check("Lognormal R, normal S", note, resistance, load, size, beta),
        method="form",
    )
    return StudyResult(
        headline=f"β_N = {fixed(beta)} is β_LN = {fixed(first)}",
        summary=(
            f"That is for V_R = {percent(covs_r[0])} and V_S = {percent(covs_s[0])}. The same "
            "design then implies a cost of failure "
            f"{rounded(targets.cost_ratio(beta) / targets.cost_ratio(first), 3)} times smaller. So "
            "a β means nothing without the distributions that define it."
        ),
        data={
            "cov_r": rows,
            "cov_s": columns,
            "beta_lognormal": betas.tolist(),
            "cost_factor": costs.tolist(),
        },
        tables={
            "β_LN": table(
                betas, "β with both lognormal, of a design to β_N with a normal load.", 3
            ),
            "Implied cost, N over LN": table(
                costs, "The cost of failure that β_N implies, over that of β_LN.", 0
            ),
        },
        figures={
            "By V_R": partial(
                _chart,
                {f"V_R {percent(c)}": (c, covs_s[0]) for c in rows},
                f"V_S = {percent(covs_s[0])}",
            ),
            "By V_S": partial(
                _chart,
                {f"V_S {percent(c)}": (covs_r[0], c) for c in columns},
                f"V_R = {percent(covs_r[0])}",
            ),
            "Implied cost": partial(_cost_chart, beta, rows),
        },
        offers=(Offer("The design to β_N", check),),
    )


def _chart(covs: dict[str, tuple[float, float]], held: str, _: Progress) -> Figure:
    beta = np.linspace(1, 7, 40)
    series = [
        curve(beta, lognormal_beta(beta, *pair), label, n)
        for n, (label, pair) in enumerate(covs.items())
    ]
    series.append(line(beta, beta, "equal", "muted", width=1))
    return Figure(
        Axis("β_N, with a normal load", (1, 7)),
        Axis("β_LN, with a lognormal load", (1, 7)),
        tuple(series),
        f"R is lognormal, and {held}.",
    )


def _cost_chart(beta: float, covs_r: list[float], _: Progress) -> Figure:
    covs = np.linspace(0.02, 0.5, 40)
    series = [
        curve(
            100 * covs,
            [targets.cost_ratio(b) for b in lognormal_beta(beta, cov, covs)],
            f"lognormal load, V_R {percent(cov)}",
            n,
        )
        for n, cov in enumerate(covs_r)
    ]
    series.append(
        line(100 * covs[[0, -1]], targets.cost_ratio(beta), "normal load", "text", width=1)
    )
    low, high = span_of(*(np.log(each.y) for each in series))
    return Figure(
        Axis("V_S, %", (0, 50)),
        Axis("implied d/a", (np.exp(low), np.exp(high)), "log"),
        tuple(series),
    )
