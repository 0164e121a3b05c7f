"""Split a central safety factor into one partial factor for each source of uncertainty."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.analysis.second_moment import side_moments
from betaform.errors import located, refusal
from betaform.number_text import fixed, percent, rounded
from betaform.numerics import Array, floats
from betaform.project.types import ROLES, Variable
from betaform.studies.common import handover
from betaform.studies.common.reader import (
    BETA,
    COV,
    NOT_NEGATIVE,
    POSITIVE,
    Reader,
    Rule,
)
from betaform.studies.factor_split import (
    GIVEN,
    Component,
    FactorSplit,
    LoadPart,
    formulas,
)
from betaform.studies.factor_split import domain as split_domain
from betaform.studies.factor_split.domain import LEVELS
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_ABOVE_ONE = Rule(lambda x: 1 < x <= 1e6, "greater than 1")


@dataclass(frozen=True)
class _Loads:
    """These are the validated parts of the total load, such as dead and live."""

    names: list[str]
    means: Array
    covs: Array
    nominal: float
    component: int | None  # the one that they make up

    @property
    def cov(self) -> float:
        return float(formulas.total(self.means * self.covs) / self.means.sum())


def default() -> FactorSplit:
    """Make a new study, with example values."""

    def component(name: str, side: str, cov: float | None) -> Component:
        good, average, poor = (0.05, 0.2, 0.4) if name == "T" else (0.05, 0.1, 0.15)
        return Component(name=name, side=side, cov=cov, good=good, average=average, poor=poor)

    resistance = [
        component(name, "resistance", cov) for name, cov in (("M", 0.12), ("F", 0.05), ("P", 0.05))
    ]
    return FactorSplit(
        name="Factor split",
        given="design",
        mean_strength=36000,
        allowable_stress=21900,
        k=0.6,
        component=(*resistance, component("T", "load", None), component("E", "load", 0.1)),
        load=(
            LoadPart(name="dead", mean=80, cov=0.05, nominal=80),
            LoadPart(name="live", mean=25, cov=0.92, nominal=50),
        ),
    )


def from_check(result: CheckResult) -> FactorSplit:
    """Start a study with a component for each variable, with the CoV that it gives its side."""
    sides = side_moments(result.model)
    if result.model.state.space.root is not None or sides[0].parts.keys() & sides[1].parts.keys():
        raise refusal("The factor split needs independent variables, each on one side only.")
    components = []
    for role, side in zip(ROLES, sides, strict=True):
        for name, part in side.parts.items():
            cov, good, poor = (handover.tidy(abs(part) / side.mean * f, 4) for f in (1, 0.5, 1.5))
            components.append(
                Component(name=name, side=role, cov=cov, good=good, average=cov, poor=poor)
            )
    theta = handover.tidy(sides[0].mean / sides[1].mean, 5)
    return FactorSplit(
        name="Factor split", given="theta", theta=theta, k=0.6, component=tuple(components)
    )


def evaluate(study: FactorSplit) -> StudyResult:
    """Split the central safety factor into a factor for each component."""
    read = Reader()
    given = read.choice(study, "given", GIVEN)
    loads = _read_loads(read, study, needs_nominal=given == "design")
    names, resists, covs, levels = _read_components(read, study, loads)
    k = read.number(study, "k", POSITIVE, 0.6)
    beta = read.number(study, "beta", BETA) if given == "beta" else math.nan
    theta = read.number(study, "theta", _ABOVE_ONE) if given == "theta" else math.nan
    if given == "design":
        theta = read.number(study, "mean_strength", POSITIVE) / read.number(
            study, "allowable_stress", POSITIVE
        )
        theta *= loads.nominal / loads.means.sum() if loads.names else 1.0
        with read.at("allowable_stress"):
            if theta <= 1:
                raise refusal(f"This design has a central factor of {fixed(theta)}, not above 1.")
    read.finish()
    cov_r, cov_s = float(formulas.total(covs[resists])), float(formulas.total(covs[~resists]))
    if given != "beta":
        beta = formulas.second_moment_beta(theta, cov_r, cov_s)
    exact, simple = formulas.split(beta, covs, resists), formulas.simplified(beta, covs, k)
    theta = float(exact.theta)
    domain = split_domain.survey(beta, k, names, resists, levels)
    load_factors = _load_factors(loads, beta, exact)

    warnings = domain.warnings()
    if math.isnan(theta):
        warnings.insert(0, (
            f"No θ gives β = {fixed(beta)}: β·V_R = {fixed(beta * cov_r)} is not below 1, so the "
            "resistance's own scatter uses up any margin. Lower β, or V_R."
        ))  # fmt: skip
    return StudyResult(
        headline=f"θ = {'none' if math.isnan(theta) else fixed(theta, 3)} for a second-moment β of "
        f"{fixed(beta)}",
        summary=(
            f"V_R = {percent(cov_r)} and V_S = {percent(cov_s)}. The simplified rule with K = "
            f"{rounded(k)} gives θ = {fixed(float(simple.prod()), 3)}. {domain.summary()} This β "
            "uses means and CoVs alone: it is not FORM's, and gives no Pf."
        ),
        data={
            "beta": beta,
            "theta": theta,
            "cov_r": cov_r,
            "cov_s": cov_s,
            "k": dict(zip(names, exact.k.tolist(), strict=True)),
            "factors": dict(zip(names, exact.factors.tolist(), strict=True)),
            "simplified_factors": dict(zip(names, simple.tolist(), strict=True)),
            "load_factors": load_factors,
            "domain": domain.data(),
        },
        tables={
            "Factors": _factors_table(study, covs, exact, simple, loads, load_factors),
            "Good, average, poor": domain.table(),
        },
        figures={
            "K by CoV": partial(split_domain.k_figure, beta, k, names, resists, covs, levels),
            "Simplified θ": domain.comparison_figure,
            "Error": domain.error_figure,
            "Best K": domain.best_k_figure,
        },
        warnings=tuple(warnings),
        offers=tuple(_offers(study, beta, theta, (cov_r, cov_s), domain.best_k)),
    )


def _read_loads(read: Reader, study: FactorSplit, needs_nominal: bool) -> _Loads:
    rows = [
        (
            read.number(part, "mean", POSITIVE),
            read.number(part, "cov", COV),
            read.number(part, "nominal", NOT_NEGATIVE, None if needs_nominal else 0.0),
        )
        for part in read.rows("load", study.load)
    ]
    means, covs, nominals = floats(rows).reshape(-1, 3).T
    blank = (
        i for i, c in enumerate(study.component) if c.side == "load" and c.cov is None and rows
    )
    return _Loads(
        [part.name for part in study.load], means, covs, nominals.sum(), next(blank, None)
    )


def _read_components(
    read: Reader, study: FactorSplit, loads: _Loads
) -> tuple[list[str], Array, Array, Array]:
    covs, levels = [], []
    for index, component in enumerate(read.rows("component", study.component, least=1, most=30)):
        read.choice(component, "side", ROLES)
        covs.append(loads.cov if index == loads.component else read.number(component, "cov", COV))
        levels.append([read.number(component, level, COV, covs[-1]) for level in LEVELS])
    with read.at(), located(table="component"):
        if covs and not any(covs):
            raise refusal("Some component needs a CoV above zero.")
    resists = np.array([component.side == "resistance" for component in study.component])
    return [component.name for component in study.component], resists, floats(covs), floats(levels)


def _load_factors(loads: _Loads, beta: float, exact: formulas.Split) -> dict[str, float]:
    """Give each part of the load a factor, so that together they match the total load's."""
    if loads.component is None:
        return {}
    k = exact.k[loads.component] * formulas.linear_weights(loads.means * loads.covs)
    return dict(zip(loads.names, (1 + k * beta * loads.covs).tolist(), strict=True))


def _factors_table(
    study: FactorSplit,
    covs: Array,
    exact: formulas.Split,
    simple: Array,
    loads: _Loads,
    load_factors: dict[str, float],
) -> Table:
    columns = [
        Column("Component", numeric=False),
        Column("Side", numeric=False),
        Column("CoV", "The component's coefficient of variation, V."),
        Column("K", "The exact coefficient: K·β standard deviations from the mean."),
        Column("Factor θ_i", "1/(1 − KβV) for the resistance, 1 + KβV for the load; on the mean."),
        Column("Simplified", "1 + KβV, with the one K for all."),
    ]
    rows = []
    for i, component in enumerate(study.component):
        numbers = [fixed(each[i], 4) for each in (exact.k, exact.factors, simple)]
        rows.append([component.name, component.side, percent(covs[i]), *numbers])
        for name, cov in zip(loads.names, loads.covs, strict=True) if i == loads.component else ():
            rows.append([f"   {name}", "", percent(cov), "", fixed(load_factors[name], 4), ""])
    rows.append(
        ["product θ", "", "", "", fixed(float(exact.theta), 4), fixed(float(simple.prod()), 4)]
    )
    return Table(columns, rows)


def _offers(
    study: FactorSplit, beta: float, theta: float, covs: tuple[float, float], best_k: float
) -> list[Offer]:
    offers = []
    if math.isfinite(theta):
        resistance, load = (
            Variable(name=name, distribution="normal", mean=1.0, cov=handover.tidy(cov))
            for name, cov in zip("RS", covs, strict=True)
        )
        note = (
            f"From '{study.name}'. With normal R and S, β is the second-moment β; try other "
            "families."
        )
        check = handover.r_and_s_check(
            "Normal R and S", note, resistance, load, theta, math.floor(beta * 1000) / 1000
        )
        offers.append(Offer("R and S with these moments", check))
    if study.given != "beta":
        held = replace(study, given="beta", beta=handover.tidy(beta, 4))
        offers.append(Offer("Hold this β, and let θ follow the CoVs", changed_study=held))
    if math.isfinite(best_k):
        offers.append(
            Offer("Take the best K", changed_study=replace(study, k=handover.tidy(best_k, 3)))
        )
    return offers
