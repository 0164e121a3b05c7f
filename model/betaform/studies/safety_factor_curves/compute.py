"""Compute safety-factor curves of R against S, and Ang's extended reliability."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.analysis.second_moment import side_moments
from betaform.distributions.families import BY_MOMENTS
from betaform.errors import refusal
from betaform.number_text import fixed, percent, probability, rounded
from betaform.numerics import Array, beta_of, floats, pf_of
from betaform.project.types import Check, Variable
from betaform.studies.common import handover
from betaform.studies.common.pairs import Pair, parameter_entries, parameter_of
from betaform.studies.results import Offer, StudyResult
from betaform.studies.safety_factor_curves import (
    FamilyPair,
    JudgmentPart,
    SafetyFactorCurves,
)
from betaform.studies.safety_factor_curves import figures as curve_figures
from betaform.studies.safety_factor_curves.inputs import Case, Curves, read_curves
from betaform.table import Column, Table


def default() -> SafetyFactorCurves:
    """Make a new study, with example values."""
    families = (
        ("normal", "normal"),
        ("lognormal", "lognormal"),
        ("weibull", "gumbel"),
        ("weibull", "frechet"),
    )
    return SafetyFactorCurves(
        name="Safety-factor curves",
        cov_r=0.15,
        cov_s=0.2,
        p=0.1,
        q=0.01,
        pf=(1e-6, 1e-5, 1e-4, 1e-3),
        gamma=(1.5, 2.0),
        cov_r_curves=(0.05, 0.1, 0.15, 0.2),
        pair=tuple(FamilyPair(resistance=r, load=s) for r, s in families),
        judgment=(JudgmentPart(name="resistance", value=1.1), JudgmentPart(name="load", value=1.1)),
    )


def from_check(result: CheckResult) -> SafetyFactorCurves:
    """Start a study in which each side keeps its CoV, and takes its leading variable's family."""
    sides = side_moments(result.model)
    first: dict[str, Any] = {}
    for role in ("resistance", "load"):
        for name in handover.leading(result, role)[:1]:
            family = result.model.check.variables_by_name()[name].distribution
            family = family if family in BY_MOMENTS else "lognormal"
            variable = result.model.variables[name]
            parameter = parameter_of(
                family, handover.given_numbers(variable), float(variable.single.mean)
            )
            first |= {role: family, f"{role}_parameter": parameter}
    study = default()
    own = FamilyPair(**first)
    return replace(
        study,
        cov_r=handover.tidy(sides[0].cov, 4),
        cov_s=handover.tidy(sides[1].cov, 4),
        p=0.05,
        q=0.02,
        pf=(handover.tidy(pf_of(result.target_beta), 3),),
        pair=(own, *(pair for pair in study.pair if pair != own)),
        judgment=(
            JudgmentPart(name="from the check", value=result.model.settings.judgment_factor),
        ),
    )


def evaluate(study: SafetyFactorCurves) -> StudyResult:
    """Find γ for each Pf and Pf for each γ, for every pair of families."""
    curves = read_curves(study)
    cases, nu = curves.cases, curves.nu
    thetas = floats([_thetas(case.pair, (*curves.pfs, curves.alpha)) for case in cases])
    scales = floats([curves.gamma_per_theta(case.pair) for case in cases])
    gammas = thetas * scales[:, None]
    classical, at_alpha = gammas[:, :-1], gammas[:, -1]
    reached = [
        case.pair.beta(floats(curves.gammas) / scale)
        if scale > 0
        else np.full(len(curves.gammas), np.nan)
        for case, scale in zip(cases, scales, strict=True)
    ]
    pfs = [[pf_of(beta) for beta in row] for row in reached]
    recovered = (curves.existing_gamma or math.nan) / at_alpha
    spreads = [_spread(column) for column in gammas.T]

    pair_column = Column("R / S", "The families of the resistance and of the load.", numeric=False)
    required = Table(
        [
            pair_column,
            *(Column(f"Pf {probability(pf)}", "The γ that gives this Pf.") for pf in curves.pfs),
        ],
        [
            [case.label, *(fixed(g, 3) for g in row)]
            for case, row in zip(cases, classical, strict=True)
        ]
        + [["spread, largest/smallest", *(fixed(s, 3) for s in spreads[:-1])]],
    )
    given = Table(
        [pair_column, *(Column(f"γ {rounded(g)}", "The Pf at this γ.") for g in curves.gammas)],
        [[case.label, *map(probability, row)] for case, row in zip(cases, pfs, strict=True)],
    )
    tables = {"Required γ": required, "Pf at γ": given}
    tables["Extended rule"] = _extended_table(curves, pair_column, at_alpha, recovered, spreads[-1])
    minoration = [_minoration(case) for case in cases]
    if curves.definition == "design":
        column = Column("Minoration factor", "The 0.05 fractile of R over its 0.005 fractile.")
        rows = [
            [case.label, fixed(factor, 4)] for case, factor in zip(cases, minoration, strict=True)
        ]
        tables["Minoration"] = Table([pair_column, column], rows)

    least, most = curves.bounds
    data = {
        "definition": curves.definition,
        "pf": curves.pfs,
        "gamma": curves.gammas,
        "nu": nu,
        "alpha": curves.alpha,
        "unsafety_bounds": [least, most],
        "spread": {"classical": spreads[:-1], "extended": spreads[-1]},
        "pairs": [
            {
                "resistance": case.given.resistance,
                "load": case.given.load,
                "required_gamma": classical[i].tolist(),
                "pf_at_gamma": pfs[i],
                "extended_gamma": nu * at_alpha[i],
                "nu_of_existing_code": recovered[i],
                "minoration": minoration[i],
            }
            for i, case in enumerate(cases)
        ],
    }
    return StudyResult(
        headline=f"γ = {_range(classical[:, 0])} for Pf = {probability(curves.pfs[0])}",
        summary=(
            f"γ is {curves.definition_words}.{_extremes(cases, classical[:, 0])} Ang's extended "
            f"rule, with ν = {rounded(nu)}, gives {_range(nu * at_alpha)}."
        ),
        data=data,
        tables=tables,
        figures={title: partial(make, curves) for title, make in curve_figures.FIGURES.items()},
        warnings=tuple(_warnings(curves, thetas, scales)),
        offers=tuple(_offers(study, curves, thetas[:, 0], float(recovered[0]))),
    )


@lru_cache(maxsize=32)
def _thetas(pair: Pair, pfs: tuple[float, ...]) -> Array:
    """Find θ for each Pf. Only an edit of the pair or of a Pf makes it search again."""
    return pair.theta(floats([beta_of(pf) for pf in pfs]))


def _spread(gammas: Any) -> float:
    return float(gammas.max() / gammas.min())


def _extremes(cases: list[Case], gammas: Any) -> str:
    if np.isfinite(gammas).sum() < 2:
        return ""
    low, high = int(np.nanargmin(gammas)), int(np.nanargmax(gammas))
    return (
        f" The choice of distributions changes it {fixed(gammas[high] / gammas[low])}-fold, from "
        f"{cases[low].label} to {cases[high].label}."
    )


def _range(gammas: Any) -> str:
    found = gammas[np.isfinite(gammas)]
    if not len(found):
        return "none"
    ends = dict.fromkeys((fixed(found.min()), fixed(found.max())))
    return " to ".join(ends) + ("" if len(found) == len(gammas) else ", or none")


def _minoration(case: Case) -> float:
    characteristic, design = case.pair.resistance.fractile(floats([0.05, 0.005]))
    return float(characteristic / design) if design > 0 else math.nan


def _extended_table(
    curves: Curves, pair_column: Column, at_alpha: Any, recovered: Any, spread: float
) -> Table:
    columns = [
        pair_column,
        Column("γ/ν", "The classical γ at Pf = α."),
        Column("γ", "The extended rule's safety factor: ν times the classical γ at Pf = α."),
        Column("ν of the code", "The ν at which the extended rule gives the existing code's γ."),
    ]
    rows = [
        [case.label, fixed(gamma, 3), fixed(curves.nu * gamma, 3), fixed(nu, 3)]
        for case, gamma, nu in zip(curves.cases, at_alpha, recovered, strict=True)
    ]
    rows.append(["spread, largest/smallest", fixed(spread, 3), fixed(spread, 3), ""])
    shown = 4 if curves.existing_gamma else 3
    return Table(columns[:shown], [row[:shown] for row in rows])


def _warnings(curves: Curves, thetas: Any, scales: Any) -> list[str]:
    warnings = []
    for case, row, scale in zip(curves.cases, thetas, scales, strict=True):
        if not scale > 0:
            warnings.append(
                f"{case.label} has no γ: with this much scatter, a fractile in its definition is "
                "not above zero."
            )
        elif np.isnan(row).any():
            limit = float(case.pair.largest_beta)
            warnings.append(
                f"{case.label} has no γ for a Pf below {probability(pf_of(limit))} (β above "
                f"{fixed(limit)}): with a CoV of {percent(case.cov_r)}, R itself is negative that "
                "often."
            )
    if curves.alpha < curves.bounds[0] * (1 - 1e-9):
        warnings.append("α is below pq. It need not be: R_p = ν·S_q never gives less than pq.")
    if curves.nu < 1:
        warnings.append("ν is below 1, so it lightens the load.")
    return warnings


def _offers(
    study: SafetyFactorCurves, curves: Curves, thetas: Any, recovered: float
) -> list[Offer]:
    def extended(check: Check) -> Check:
        if any(mode.g is not None for mode in check.modes):
            raise refusal("ν needs a check with a resistance and a load.")
        nu, alpha = handover.tidy(curves.nu), handover.tidy(curves.alpha)
        check = replace(check, target_beta=None, target_source="", target_class="")
        return replace(check, judgment_factor=nu, target_pf=alpha)

    offers = [
        Offer(
            f"ν = {rounded(curves.nu)} and the target α, β = {fixed(beta_of(curves.alpha))}",
            into_check=extended,
        )
    ]
    fractiles = curves.fractiles or (None, None)
    for case, theta in zip(curves.cases, thetas, strict=True):
        if np.isfinite(theta):
            sides = zip(
                "RS",
                case.families,
                (case.cov_r, case.cov_s),
                case.parameters,
                fractiles,
                strict=True,
            )
            resistance, load = (
                replace(
                    Variable(name=name, distribution=family, mean=1.0, cov=cov, fractile=fractile),
                    **dict[str, Any](parameter_entries(family, parameter)),
                )
                for name, family, cov, parameter, fractile in sides
            )
            note = f"From '{study.name}': the design for Pf = {probability(curves.pfs[0])}."
            check = handover.r_and_s_check(
                case.label, note, resistance, load, theta * (1 + 2e-5), 0
            )
            offers.append(
                Offer(case.label, replace(check, target_beta=None, target_pf=curves.pfs[0]))
            )
    if math.isfinite(recovered):
        part = JudgmentPart(name="existing code", value=handover.tidy(recovered, 5))
        offers.append(
            Offer("Hold the existing code's ν", changed_study=replace(study, judgment=(part,)))
        )
    return offers
