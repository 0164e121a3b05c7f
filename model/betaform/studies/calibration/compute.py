"""Find the spread of β that a code gives, the target that it suggests, and better factors."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import special

from betaform.analysis.batches import settable_inputs, with_overrides
from betaform.analysis.results import CheckResult
from betaform.analysis.sizing.requirements import code_limit
from betaform.binding.entries import Values
from betaform.binding.loading import duration_name, national_values
from betaform.binding.model import bind
from betaform.editing import checks as check_edits
from betaform.errors import Problems, not_one_of, refusal
from betaform.keeping import Memo
from betaform.number_text import fixed, listed, percent, rounded
from betaform.progress import Progress, part_of
from betaform.project.types import Check, Project
from betaform.studies.calibration import STATISTICS, Calibration, FreeFactor, prudency, views
from betaform.studies.calibration.optimising import (
    Goal,
    Version,
    optimise,
    optimise_verified,
    with_factors,
)
from betaform.studies.common import handover, population, targets
from betaform.studies.common.population import Analysed, Recipe
from betaform.studies.common.population_fields import PENALTIES, Structure
from betaform.studies.common.reader import BETA, NOT_NEGATIVE, PROBABILITY, Reader
from betaform.studies.common.spot_checks import with_spot_checks
from betaform.studies.common.starting_population import starting_parameters, starting_structure
from betaform.studies.common.target_period import aim_text, period_text, read_period
from betaform.studies.common.targets import Spread
from betaform.studies.common.verified_population import rough_warning, verified
from betaform.studies.results import Offer, StudyResult

ROUNDING = 0.05
_CALIBRATED = ", calibrated"
_analyses, _optima, _rounded = Memo(3), Memo(6), Memo(3)


def default() -> Calibration:
    """Make a new study, with example values."""
    return Calibration(name="Calibration", target_beta=3.8, period=50.0, structure=(Structure(),))


def from_check(result: CheckResult) -> Calibration:
    """Start a calibration over a range of the check's leading load, with any γ_Q free."""
    usable = _factors_of(result.model.check)
    usual = [name for name in ("gamma_Q", "gamma_L") if usable.get(name) is not None][:1]
    return replace(
        default(),
        target_beta=handover.tidy(result.target_beta, 4),
        period=result.model.settings.target_period,
        structure=(starting_structure(result),),
        parameter=starting_parameters(result),
        factor=tuple(FreeFactor(name=name, lower=1.0, upper=3.0) for name in usual),
    )


def evaluate(study: Calibration, project: Project, progress: Progress) -> StudyResult:
    """Design each situation to the code's limit, find its β, and optimise the free factors.

    FORM's result comes first. Verified statistics, if they are asked for, are its refinement.
    """
    by_form = _evaluate(study, project, progress, verify=False)
    if study.statistics == "form":
        return by_form

    def refinements(watch: Progress) -> Iterator[StudyResult]:
        result = _evaluate(study, project, part_of(watch, 0, 0.97), verify=True)
        yield from result.refinements(part_of(watch, 0.97, 1)) if result.refinements else [result]

    summary = f"{by_form.summary} Verification follows."
    return replace(by_form, summary=summary, offers=(), refinements=refinements)


def _evaluate(
    study: Calibration, project: Project, progress: Progress, verify: bool
) -> StudyResult:
    read = Reader()
    recipe = population.read_recipe(read, study, project, by_code=True)
    goal = _read_goal(read, study, recipe)
    share = read.number(study, "fractile", PROBABILITY, 0.05)
    read.choice(study, "statistics", STATISTICS)
    formats = prudency.read_formats(read, study, recipe)
    with read.at("against"):
        names = [varied.name for varied in recipe.varied]
        if study.against and study.against not in names:
            raise not_one_of("parameter", study.against, names)
    years = read_period(read, study, recipe.checks)
    read.finish()

    first = part_of(progress, 0, 0.2 if goal.names or formats else 1)

    def analysed() -> Analysed:
        return population.analyse(population.make_parts(recipe), code_limit, first)

    present = _analyses.get(recipe, analysed, progress)
    present = verified(present, first) if verify else present
    versions = [Version("present", dict(zip(goal.names, goal.start, strict=True)), present)]
    if goal.names and present.weights.any():
        improve = partial(_improved, present, goal, part_of(progress, 0.2, 0.9))
        versions += _optima.get((recipe, goal, verify), improve, progress)
    ranking = prudency.ranking(recipe, present, formats, part_of(progress, 0.9, 1))
    spread = versions[0].spread
    candidates = _candidates(present, spread, share)

    tables = {"Factors": views.versions_table(versions, goal)} if len(versions) > 1 else {}
    tables |= {
        "Targets": views.targets_table(candidates),
        "Structures": views.structures_table(versions),
    }
    tables["Lowest β"] = views.situations_table(present)
    if ranking:
        tables["Prudency"] = prudency.table(ranking)
    result = StudyResult(
        headline=_headline(versions),
        summary=_summary(versions, goal, len(present.beta), years) + _reach(goal, recipe),
        data=_data(versions, goal, candidates)
        | {"period": years}
        | ({"prudency": prudency.data(ranking)} if ranking else {}),
        tables=tables,
        figures={
            "Histogram": partial(views.histogram_figure, versions[:2], goal.target),
            "By input": partial(
                views.parameter_figure,
                versions[:2],
                study.against or next(iter(names), ""),
                goal.target,
            ),
            "By structure": partial(views.structure_figure, versions[:2], goal.target),
            "Cost": partial(views.implied_cost_figure, spread),
        },
        warnings=(*population.about_recipe(study, recipe), *_warnings(versions, goal)),
        offers=tuple(_offers(study, project, versions, candidates)),
        picked=lambda number: versions[number // len(present.beta)].analysed.as_check(
            number % len(present.beta)
        ),
    )
    judged = versions[:2][-1]
    return with_spot_checks(result, judged.analysed, f", with the {judged.label} factors")


@lru_cache(maxsize=64)
def _factors_of(check: Check) -> Mapping[str, float | None]:
    """Return the present value of all that can be optimised, with None for what is unused."""
    model = bind(check)
    found: dict[str, float | None] = dict.fromkeys(national_values(check))
    entries = Values(check, {}, Problems())
    for key, entry in national_values(check).items():
        # A mode's own value goes before the check's.
        if any(key not in dict(mode.code_values) for mode in check.modes):
            found[key] = None if (own := entries.of(entry)) is None else float(own)
    for name, value in model.constants.items():
        if table := model.loading.by_duration.get(name):
            found |= {duration_name(name, key): float(each) for key, each in table.items()}
        else:
            is_used = name in model.used or check_edits.is_used(check, name)
            found[name] = float(value) if is_used else None
    return found


def _read_goal(read: Reader, study: Calibration, recipe: Recipe) -> Goal:
    values: dict[str, list[float]] = {}
    for check in recipe.checks:
        for name, value in _factors_of(check).items():
            values.setdefault(name, []).extend([] if value is None else [value])
    fixed_otherwise = {check.solve_for for check in recipe.checks} | {v.name for v in recipe.varied}
    bounds = []
    for factor in read.rows("factor", study.factor, most=20):
        bounds.append(
            (
                read.number(factor, "lower", NOT_NEGATIVE, 0.5),
                read.number(factor, "upper", NOT_NEGATIVE, 5.0),
            )
        )
        with read.at("upper"):
            if bounds[-1][0] >= bounds[-1][1]:
                raise refusal("The upper bound must be above the lower one.")
        with read.at("name"):
            if factor.name and values and factor.name not in values:
                raise not_one_of("factor", factor.name, values)
            if values and factor.name and not values[factor.name]:
                raise refusal(f"No check uses '{factor.name}', so it has no best value.")
            if factor.name in fixed_otherwise:
                raise refusal(
                    f"'{factor.name}' is varied or solved for, so it cannot be optimised."
                )
            if len(set(values.get(factor.name, ()))) > 1:
                raise refusal(
                    f"'{factor.name}' differs between the checks.", "Give each its own name."
                )
    return Goal(
        names=tuple(factor.name for factor in study.factor),
        start=tuple((values.get(factor.name) or [math.nan])[0] for factor in study.factor),
        bounds=tuple(bounds),
        target=read.number(study, "target_beta", BETA),
        penalty=read.choice(study, "penalty", PENALTIES),
        floor=read.optional(study, "beta_floor", BETA),
    )


def _improved(present: Analysed, goal: Goal, progress: Progress) -> list[Version]:
    search, share = (optimise_verified, 0.6) if present.is_verified else (optimise, 0.9)
    best, rest = search(present, goal, part_of(progress, 0, share)), part_of(progress, share, 1)

    def to_steps(whole: Callable[[float], int]) -> Version:
        near = {
            n: round(whole(value / ROUNDING) * ROUNDING, 2) for n, value in best.factors.items()
        }
        work = partial(with_factors, present, near, rest)
        found = _rounded.get((present, tuple(near.items())), work, rest)
        return Version("rounded", near, verified(found, rest) if present.is_verified else found)

    near = to_steps(round)
    if goal.shortfall(near.analysed) > 1e-3:  # larger factors may keep the floor
        near = min(near, to_steps(math.ceil), key=lambda each: goal.shortfall(each.analysed))
    return [best, near]


def _candidates(present: Analysed, spread: Spread, share: float) -> dict[str, tuple[float, float]]:
    """Derive each candidate target twice: from the population, and as if its β were normal."""
    mean, std = spread.mean, spread.std
    fractile = targets.weighted_fractile(present.beta, present.weights, share)
    return {
        "mean": (mean, mean),
        f"{percent(share)} fractile": (fractile, mean + std * float(special.ndtri(share))),
        "class β": (spread.class_beta, targets.class_beta_if_normal(mean, std)),
        "cost-optimal β": (spread.optimal, targets.optimal_beta_if_normal(mean, std)),
    }


def _headline(versions: list[Version]) -> str:
    if len(versions) == 1:
        spread = versions[0].spread
        return f"β has mean {fixed(spread.mean)} and std {fixed(spread.std)}"
    factors = [f"{name} = {fixed(value, 3)}" for name, value in versions[1].factors.items()]
    return f"Best: {listed(factors, 3)}"


_LIMITS = (
    "This factor holds only with the others as they are, and within the range of loads calibrated.",
    "These factors hold only together, and only within the range of loads calibrated.",
)


def _summary(versions: list[Version], goal: Goal, count: int, years: float | None) -> str:
    def reached(spread: Spread) -> str:
        if count == 1:
            return fixed(spread.mean)
        return f"{fixed(spread.least)} to {fixed(spread.greatest)}, mean {fixed(spread.mean)}"

    kind = "verified" if versions[0].analysed.is_verified else "FORM"
    present = f"{count:,} situations, each designed to the limit of the code, have a {kind} β of "
    if count == 1:
        present = f"The one situation, designed to the limit of the code, has a {kind} β of "
    if len(versions) == 1:
        return f"{present}{reached(versions[0].spread)} {period_text(years)}."
    best, before = versions[1], listed([rounded(value) for value in goal.start], 3)
    below = int(np.sum(best.analysed.beta < goal.target - 0.005))
    return (
        f"{_LIMITS[len(goal.names) > 1]} "
        f"{present}{reached(best.spread)}; {below:,} fall below the target of "
        f"{aim_text(goal.target, years)}. At the present {before}, β is "
        f"{reached(versions[0].spread)}."
    )


def _data(
    versions: list[Version], goal: Goal, candidates: dict[str, tuple[float, float]]
) -> dict[str, Any]:
    def statistics(version: Version) -> dict[str, Any]:
        spread = version.spread
        return {
            "failed": int(np.isnan(version.analysed.beta).sum()),
            "beta_mean": spread.mean,
            "beta_std": spread.std,
            "beta_min": spread.least,
            "beta_max": spread.greatest,
            "beta_class": spread.class_beta,
            "beta_optimal": spread.optimal,
            "penalty": goal.penalty_of(version.analysed),
            "factors": version.factors,
        }

    present = versions[0].analysed
    _, fractile, by_class, optimal = candidates.values()
    by_structure = zip(present.parts, present.rows, strict=True)
    return {
        "count": len(present.beta),
        "statistics": "verified" if present.is_verified else "form",
        **statistics(versions[0]),
        "beta_fractile": fractile[0],
        "cost_ratio": targets.cost_ratio(optimal[0]),
        "if_normal": {
            "beta_fractile": fractile[1],
            "beta_class": by_class[1],
            "beta_optimal": optimal[1],
        },
        "structures": {
            p.check.name: {"beta_mean": Spread.of(r.beta, p.weights).mean} for p, r in by_structure
        },
        **{version.label: statistics(version) for version in versions[1:]},
    }


def _reach(goal: Goal, recipe: Recipe) -> str:
    """Name in a sentence the free factors that only some of the structures have."""
    words = ""
    for name in goal.names:
        own = [f"'{check.name}'" for check in recipe.checks if name in settable_inputs(check)]
        if len(own) < len(recipe.checks):
            words += f" {name} applies to {listed(own)} only."
    return words


def _warnings(versions: list[Version], goal: Goal) -> list[str]:
    warnings = population.failure_warning(versions[0].analysed)
    warnings += dict.fromkeys(text for each in versions for text in rough_warning(each.analysed))
    for best in versions[1:2]:
        if not best.converged:
            warnings.append(
                "The optimisation did not converge: these are the best factors that it found."
            )
        warnings += [
            f"No design depends on {name} near {rounded(best.factors[name])}, so that is no best "
            "value. Start it from one at which its combination governs."
            for name in best.idle
        ]
        for (name, value), bounds in zip(best.factors.items(), goal.bounds, strict=True):
            if min(abs(value - bound) for bound in bounds) < 1e-6:
                warnings.append(f"{name} ends at its bound, {rounded(value)}.")
        if np.isnan(best.analysed.beta).sum() > np.isnan(versions[0].analysed.beta).sum():
            warnings += population.failure_warning(best.analysed)
    for version in versions[1:]:
        if goal.shortfall(version.analysed) > 1e-3:
            warnings.append(
                f"With the {version.label} factors the lowest β, {fixed(version.spread.least)}, is "
                "below the floor."
            )
    return warnings


def _calibrated(check: Check, factors: dict[str, float]) -> Check:
    """Apply the factors, and rename hand-written combinations, as they are no longer the code's."""
    combinations = tuple(
        replace(each, name=each.name.removesuffix(_CALIBRATED) + _CALIBRATED)
        for each in check.combinations
    )
    return replace(with_overrides(check, factors), combinations=combinations)


def _offers(
    study: Calibration,
    project: Project,
    versions: list[Version],
    candidates: dict[str, tuple[float, float]],
) -> list[Offer]:
    offers = []
    used = {structure.check for structure in study.structure}
    for version in versions[1:]:
        factors = {name: handover.tidy(value, 4) for name, value in version.factors.items()}
        checks = tuple(
            _calibrated(check, factors)
            for check in project.checks
            if check.name in used and factors.keys() & settable_inputs(check)
        )
        offers.append(
            Offer(f"Apply the {version.label} factors to the checks", changed_checks=checks)
        )
    present = versions[0].analysed
    if present.weights.any():
        offers.append(
            Offer(
                "the situation with the lowest β", present.as_check(int(np.nanargmin(present.beta)))
            )
        )
    for failed in np.flatnonzero(np.isnan(present.beta))[:1]:
        offers.append(Offer("the first situation without a β", present.as_check(int(failed))))
    for name, (beta, _) in candidates.items():
        if 0 < beta <= 10:
            changed = replace(study, target_beta=handover.tidy(beta, 4))
            offers.append(
                Offer(f"Take the {name}, {fixed(beta)}, as the target", changed_study=changed)
            )
    return offers
