"""Find the replacement vector: one design point, and so one set of factors, for many designs."""

from dataclasses import replace
from functools import partial
from itertools import compress, product

import numpy as np

from betaform.analysis.batches import rows_of
from betaform.analysis.results import CheckResult
from betaform.analysis.sizing.requirements import to_target
from betaform.binding.companions import leaders
from betaform.binding.model import bind
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.errors import located, not_one_of, refusal
from betaform.keeping import Memo
from betaform.number_text import fixed
from betaform.numerics import Array, floats, lengths, quiet
from betaform.progress import Progress, part_of
from betaform.project.types import Check, Combination, Project
from betaform.studies.common import handover, population
from betaform.studies.common.population import Analysed
from betaform.studies.common.population_fields import PENALTIES, Structure
from betaform.studies.common.reader import BETA, Reader, Rule
from betaform.studies.common.spot_checks import with_spot_checks
from betaform.studies.common.starting_population import starting_parameters, starting_structure
from betaform.studies.common.target_period import aim_text, read_period
from betaform.studies.common.targets import Spread
from betaform.studies.replacement_vector import ReplacementVector, geometry
from betaform.studies.replacement_vector.views import (
    DesignClass,
    beta_figure,
    classes_table,
    factors_table,
    plane_figure,
)
from betaform.studies.results import Offer, StudyResult

_U = Rule(lambda x: abs(x) <= 30, "between −30 and 30")
_analyses = Memo(2)


def default() -> ReplacementVector:
    """Make a new study, with example values."""
    return ReplacementVector(
        name="Replacement vector", target_beta=3.8, period=50.0, structure=(Structure(),)
    )


def from_check(result: CheckResult) -> ReplacementVector:
    """Start a study of this check over a range of its leading load."""
    target = handover.tidy(result.target_beta, 4)
    return replace(
        default(),
        target_beta=target,
        period=result.model.settings.target_period,
        structure=(starting_structure(result),),
        parameter=starting_parameters(result),
    )


def evaluate(study: ReplacementVector, project: Project, progress: Progress) -> StudyResult:
    """Design each situation to the target, and find the one design point that serves best."""
    read = Reader()
    recipe = population.read_recipe(read, study, project, by_code=False)
    target, penalty = (
        read.number(study, "target_beta", BETA),
        read.choice(study, "penalty", PENALTIES),
    )
    by_hand = [read.optional(study, key, _U) for key in ("u_across", "u_up")]
    years = read_period(read, study, recipe.checks)
    read.finish()

    def designed() -> Analysed:
        parts = population.make_parts(recipe)
        return population.analyse(parts, to_target(target, part_of(progress, 0, 0)), progress)

    analysed = _analyses.get((recipe, target), designed, progress)
    names = list(
        dict.fromkeys(n for rows in analysed.rows for n in rows.names if n in rows.varying)
    )
    solved = np.flatnonzero(analysed.weights > 0)
    with located(table="structure"):
        if not len(solved):
            raise refusal(population.failure_warning(analysed)[0])
        if len(names) < 2:
            raise refusal("This study needs two random variables or more.")
    normals, weights = _normals(analysed, names)[solved], analysed.weights[solved]
    axes = _axes(read, study, names, weights @ normals**2)

    def as_class(label: str, members: Array, point: Array | None = None) -> DesignClass:
        own, shares = normals[members], weights[members]
        if point is None:
            point = target * geometry.best_delta(own, shares, target, penalty)
        loads = frozenset(compress(names, shares @ own > 0))
        place = dict(zip(names, point.tolist(), strict=True))
        factors = _factors(analysed, solved[members], place, loads)
        return DesignClass(label, members, point, own @ point, shares, factors, loads)

    everything = np.ones(len(solved), bool)
    best = chosen = as_class("best δ", everything)
    if by_hand != [None, None]:
        point = best.point.copy()
        point[axes] = [
            old if new is None else new for old, new in zip(point[axes], by_hand, strict=True)
        ]
        chosen = as_class("your δ", everything, point)
    labels = geometry.split(normals, weights, target)
    classes = [as_class(f"class {k + 1}", labels == k) for k in np.unique(labels) if labels.any()]
    shown = [chosen, *([best] if chosen is not best else []), *classes]
    spread = Spread.of(chosen.beta, weights)

    def dragged(x: float, y: float) -> ReplacementVector:
        return replace(
            study, across=names[axes[0]], up=names[axes[1]], u_across=round(x, 2), u_up=round(y, 2)
        )

    offers = [
        Offer(f"The factors of the {each.label}", into_check=partial(_as_code_check, each))
        for each in shown
    ]
    if chosen is not best:
        offers.insert(
            0, Offer("Return to the best δ", changed_study=replace(study, u_across=None, u_up=None))
        )
    result = StudyResult(
        headline=f"One δ gives β from {fixed(spread.least)} to {fixed(spread.greatest)}",
        summary=(
            f"{len(solved):,} designs to β = {aim_text(target, years)}, each taken as a plane, "
            "are moved to pass through βδ, where |δ| = "
            f"{fixed(float(lengths(chosen.point)) / target, 3)}. "
            f"{_advice(classes, best, target)}"
        ),
        data={
            "count": len(analysed.beta),
            "period": years,
            **_data(chosen, names, target),
            "classes": [_data(c, names, target) for c in classes],
        },
        tables={
            "Classes": classes_table(shown, analysed, solved),
            "Factors": factors_table(shown, names, target),
        },
        figures={
            "u-plane": partial(
                plane_figure, normals, solved, [chosen, *classes], axes, names, target
            ),
            "β": partial(beta_figure, chosen, classes, target),
        },
        warnings=(*population.about_recipe(study, recipe), *population.failure_warning(analysed)),
        offers=tuple(offers),
        picked=analysed.as_check,
        dragged=dragged,
    )
    return with_spot_checks(result, analysed, ", as designed to the target")


@quiet
def _normals(analysed: Analysed, names: list[str]) -> Array:
    blocks = []
    for rows in analysed.rows:
        own = dict(zip(rows.names, rows.nearest.T, strict=True))
        block = np.column_stack([own.get(name, np.zeros(len(rows.beta))) for name in names])
        blocks.append(block / lengths(block)[:, None])
    return np.concatenate(blocks)


def _axes(read: Reader, study: ReplacementVector, names: list[str], shares: Array) -> list[int]:
    """Choose the plot's two variables: those the user named, or else those that matter most."""
    for key in ("across", "up"):
        with read.at(key):
            if (name := getattr(study, key)) and name not in names:
                raise not_one_of("variable", name, names)
            if key == "up" and name and name == study.across:
                raise refusal("Choose two different variables.")
    read.finish()
    free = [
        i
        for i in sorted(np.argsort(-shares)[:2].tolist()) + list(range(len(names)))
        if names[i] not in (study.across, study.up)
    ]
    free = list(dict.fromkeys(free))
    return [names.index(name) if name else free.pop(0) for name in (study.across, study.up)]


@quiet
def _factors(
    analysed: Analysed, members: Array, point: dict[str, float], loads: frozenset[str]
) -> dict[str, float]:
    """Compute the partial factors at a point of u-space, as a weighted mean over the members."""
    sums: dict[str, Array] = {}
    start = 0
    for part, rows in zip(analysed.parts, analysed.rows, strict=True):
        own = members[(members >= start) & (members < start + len(rows.beta))] - start
        start += len(rows.beta)
        own = own[:: 1 + len(own) // 2000]
        governing = rows.betas[own].argmin(axis=1)
        cases = enumerate(leaders(part.check) or [None])
        for (number, leader), batch in product(cases, rows.batches):
            if not len(led := np.intersect1d(own[governing == number], batch)):
                continue
            sized = rows_of({**part.overrides, part.check.solve_for: rows.size}, led)
            model = bind(part.check, sized, leader)
            space, weights = model.state.space, part.weights[led]
            values = space.physical(floats([point[name] for name in space.names]))
            for name, value in values.items():
                ratio = value / model.variables[name].characteristic
                factor = np.where(ratio > 0, ratio if name in loads else 1 / ratio, np.nan)
                sums[name] = sums.get(name, floats(0.0)) + floats(
                    [(weights * factor).sum(), weights.sum()]
                )
    return {name: float(total / weight) for name, (total, weight) in sums.items()}


def _advice(classes: list[DesignClass], best: DesignClass, target: float) -> str:
    if not classes:
        return "A split into classes would gain little."
    beta = np.concatenate([each.beta for each in classes])
    return (
        f"They form {len(classes)} clusters: with a δ for each, β runs from {fixed(beta.min())} to "
        f"{fixed(beta.max())}, where the best single δ gives {fixed(best.beta.min())} to "
        f"{fixed(best.beta.max())}."
    )


def _data(own: DesignClass, names: list[str], target: float) -> dict[str, object]:
    spread = Spread.of(own.beta, own.weights)
    return {
        "delta": dict(zip(names, (own.point / target).tolist(), strict=True)),
        "factors": own.factors,
        "beta_mean": spread.mean,
        "beta_std": spread.std,
        "beta_min": spread.least,
        "beta_max": spread.greatest,
    }


def _as_code_check(own: DesignClass, check: Check) -> Check:
    """Write the factors into the check as a combination, and set each variable's role.

    A factor is inverted where the variable's own role or action says the opposite.
    """
    if check.has_code:
        raise refusal(
            f"'{check.name}' takes its combinations from its code, so these cannot be written in.",
            "Use a code calibration to find its partial factors and national values.",
        )
    factors, variables = [], list(check.variables)
    for number, variable in enumerate(variables):
        if np.isfinite(factor := own.factors.get(variable.name, np.nan)):
            is_load = variable.name in own.loads
            if not variable.action and not variable.role:
                variables[number] = replace(variable, role="load" if is_load else "resistance")
            elif variable.is_marked_load != is_load:
                factor = 1 / factor
            factors.append((variable.name, handover.tidy(factor, 4)))
    if not factors:
        raise refusal(f"'{check.name}' has none of this study's variables.")
    # A code check ignores ν, which these designs include.
    nu = check.judgment_factor
    judgment = () if nu is None or nu == 1 else ((WHOLE_RESISTANCE, nu),)
    combination = Combination(name=own.label, factors=(*factors, *judgment))
    return replace(check, variables=tuple(variables), combinations=(combination,), favourable=())
