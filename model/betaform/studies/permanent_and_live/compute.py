"""Compare one factor with two, on a normal permanent load plus a normal live load."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from betaform.analysis.results import CheckResult
from betaform.errors import refusal
from betaform.number_text import fixed, percent, rounded
from betaform.numerics import Array, floats
from betaform.plots.figure import Axis, Figure, area, curve, line, span_of
from betaform.progress import Progress
from betaform.project.types import Check, Constant, Mode, Variable
from betaform.studies.common import handover
from betaform.studies.common.reader import COV, NOT_NEGATIVE, POSITIVE, Reader, Rule
from betaform.studies.permanent_and_live import PermanentAndLive
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_UPPER_FRACTILE = Rule(lambda x: 0.5 <= x <= 1 - 1e-9, "from 50% to below 100%")
_CHART_RATIOS = np.geomspace(0.02, 50, 121)


def default() -> PermanentAndLive:
    """Make a new study, with example values."""
    return PermanentAndLive(
        name="Permanent and live load",
        cov_permanent=0.1,
        cov_live=(0.2, 0.1, 0.3),
        fractile=0.95,
        gamma=1.5,
        gamma_permanent=1.4,
        gamma_live=1.6,
        ratios=(0.25, 1.0, 4.0),
    )


def from_check(result: CheckResult) -> PermanentAndLive:
    """Start a study from the check's leading permanent and variable loads.

    Where no actions are declared, the load with the smaller CoV is taken as permanent.
    """
    names, given = handover.leading(result, "load"), result.model.check.variables_by_name()
    loads = sorted((result.variables[n] for n in names[:2]), key=lambda load: load.std / load.mean)
    if names and all(given[name].action for name in names):
        firsts = {given[name].is_variable_action: name for name in reversed(names)}
        loads = [result.variables[firsts[varies]] for varies in sorted(firsts)]
    if len(loads) < 2:
        raise refusal("This study needs a check with two random loads: permanent and variable.")
    permanent, live = loads
    return replace(
        default(),
        cov_permanent=handover.tidy(permanent.std / permanent.mean, 4),
        cov_live=(handover.tidy(live.std / live.mean, 4),),
        ratios=(handover.tidy(live.characteristic / permanent.characteristic, 3),),
    )


def characteristic_sum(ratio: Array, cov_permanent: float, cov_live: float, k: float) -> Array:
    """Return the characteristic value of the loads' sum, where W_k = 1 and L_k = `ratio`.

    Every characteristic value lies `k` standard deviations above its mean.
    """
    permanent, live = 1 / (1 + k * cov_permanent), ratio / (1 + k * cov_live)
    return floats(permanent + live + k * np.hypot(permanent * cov_permanent, live * cov_live))


def evaluate(study: PermanentAndLive) -> StudyResult:
    """Compare adding factored loads with factoring the characteristic value of their sum."""
    read = Reader()
    cov_permanent, covs = (
        read.number(study, "cov_permanent", COV),
        read.numbers(study, "cov_live", COV),
    )
    fractile = read.number(study, "fractile", _UPPER_FRACTILE, 0.95)
    gamma, on_permanent, on_live = (
        read.number(study, key, POSITIVE) for key in ("gamma", "gamma_permanent", "gamma_live")
    )
    ratios = floats(read.numbers(study, "ratios", NOT_NEGATIVE, [0.25, 1, 4]))
    read.finish()
    k = float(special.ndtri(fractile))

    def one_factor(ratio: Array, cov: float) -> Array:
        return floats(characteristic_sum(ratio, cov_permanent, cov, k) / (1 + ratio))

    def two_factors(ratio: Array, cov: float) -> Array:
        return floats(
            gamma
            * characteristic_sum(ratio, cov_permanent, cov, k)
            / (on_permanent + on_live * ratio)
        )

    rules = {"one factor": one_factor, "two factors": two_factors}
    rows = [
        [name, percent(cov), *(fixed(value, 4) for value in rule(ratios, cov))]
        for cov in covs
        for name, rule in rules.items()
    ]
    meaning = "The true characteristic design load over the rule's. Above 1 the rule is unsafe."
    columns = [
        Column("Rule", numeric=False),
        Column("V_L"),
        *(Column(f"L_k/W_k {rounded(r)}", meaning) for r in ratios),
    ]
    scanned = np.r_[0, np.geomspace(1e-3, 1e4, 2801)]
    values = two_factors(scanned, covs[0])
    two = f"{rounded(gamma)} S_k / ({rounded(on_permanent)} W_k + {rounded(on_live)} L_k)"
    return StudyResult(
        headline=f"Two factors: {_where_unsafe(scanned, values > 1 + 1e-9)}",
        summary=(
            f"With V_L = {percent(covs[0])}, the two-factor ratio reaches "
            f"{fixed(values.max(), 3)}. One factor on W_k + L_k is never unsafe, and wastes "
            f"{percent(1 - one_factor(scanned, covs[0]).min())} at most."
        ),
        data={
            "ratios": ratios.tolist(),
            "cov_live": covs,
            "one_factor": [one_factor(ratios, cov).tolist() for cov in covs],
            "two_factors": [two_factors(ratios, cov).tolist() for cov in covs],
        },
        tables={"Ratios": Table(columns, rows)},
        figures={
            "Two factors": partial(_chart, two_factors, covs, two),
            "One factor": partial(_chart, one_factor, covs, "S_k / (W_k + L_k)"),
        },
        offers=(
            Offer(
                "A member designed by the two factors",
                _as_check(
                    study, (cov_permanent, covs[0]), fractile, (on_permanent, on_live), ratios[0]
                ),
            ),
        ),
    )


def _where_unsafe(ratios: Array, unsafe: Array) -> str:
    if not unsafe.any() or unsafe.all():
        return "unsafe at every L_k/W_k" if unsafe.any() else "never unsafe"
    # The ratio has one minimum, so it can exceed 1 only toward the two ends.
    safe = ratios[~unsafe]
    ends = []
    if unsafe[0]:
        ends.append(f"below {rounded(safe[0], 2)}")
    if unsafe[-1]:
        ends.append(f"above {rounded(safe[-1], 2)}")
    return f"unsafe for L_k/W_k {' or '.join(ends)}"


def _chart(
    rule: Callable[[Array, float], Array], covs: list[float], label: str, _: Progress
) -> Figure:
    curves = [
        curve(_CHART_RATIOS, rule(_CHART_RATIOS, cov), f"V_L {percent(cov)}", i)
        for i, cov in enumerate(covs)
    ]
    span = span_of(*(each.y for each in curves), 1.02)
    ends = _CHART_RATIOS[[0, -1]]
    zone = area(ends[[0, 1, 1, 0]], [1, 1, span[1], span[1]], "the rule is unsafe", "fail")
    series = (zone, line(ends, 1, "", "fail", width=1), *curves)
    caption = "S_k is the characteristic value of the sum W + L."
    return Figure(Axis("L_k / W_k", (ends[0], ends[1]), "log"), Axis(label, span), series, caption)


def _as_check(
    study: PermanentAndLive,
    covs: tuple[float, float],
    fractile: float,
    factors: tuple[float, float],
    ratio: float,
) -> Check:
    def normal(name: str, value: str, cov: float, at: float) -> Variable:
        return Variable(
            name=name, distribution="normal", characteristic=value, cov=cov, fractile=at
        )

    values = {"Wk": 1.0, "Lk": float(ratio), "gamma_W": factors[0], "gamma_L": factors[1]}
    return Check(
        name="Designed by two factors",
        description=f"From '{study.name}'. R is normal with a CoV of 15%, and its 0.005 "
        "fractile is the "
        "design load.",
        modes=(Mode(resistance="R", load="W + L"),),
        target_pf=1e-5,
        constants=tuple(Constant(name=name, value=value) for name, value in values.items()),
        variables=(
            normal("R", "gamma_W*Wk + gamma_L*Lk", 0.15, 0.005),
            normal("W", "Wk", covs[0], fractile),
            normal("L", "Lk", covs[1], fractile),
        ),
    )
