"""Make design situations from each structure's check, by varying its inputs."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from betaform.analysis.batches import Rows, analyse_rows, settable_inputs, with_overrides
from betaform.binding.model import Model
from betaform.errors import located, not_one_of, refusal
from betaform.number_text import listed, rounded
from betaform.numerics import Array, floats
from betaform.progress import Progress, part_of
from betaform.project.types import Check, Project
from betaform.studies.common.former_units import changed_unit_warnings
from betaform.studies.common.population_fields import (
    SIZED_BY,
    VARIATIONS,
    Parameter,
    PopulationStudy,
    Structure,
)
from betaform.studies.common.reader import ANY, NOT_NEGATIVE, Reader, Rule
from betaform.studies.common.structures import studied_check

MAX_ROWS = 1_000_000
_RANDOM = ("uniform", "normal", "lognormal")
_WHOLE = Rule(lambda x: 0 <= x <= 2**53 and x % 1 == 0, "a whole number")
_DRAWS = Rule(lambda x: 1 <= x <= MAX_ROWS and x % 1 == 0, f"a whole number from 1 to {MAX_ROWS:,}")


@dataclass(frozen=True)
class Varied:
    """This is one validated row of the table of inputs that vary."""

    name: str
    check: str
    vary: str
    values: tuple[float, ...]
    weights: tuple[float, ...]
    group: str
    row: int


@dataclass(frozen=True)
class Recipe:
    """A recipe is the validated input from which a population of design situations is made."""

    checks: tuple[Check, ...]
    weights: tuple[float, ...]
    varied: tuple[Varied, ...]
    draws: int
    seed: int


@dataclass(frozen=True, eq=False)
class Part:
    """A part holds one structure's situations: the varied inputs, and a weight for each."""

    check: Check
    overrides: Mapping[str, Array]
    weights: Array


@dataclass(frozen=True, eq=False)
class Analysed:
    """This is a population with the size and β of each situation, structure by structure."""

    parts: list[Part]
    rows: list[Rows]
    is_verified: bool = False  # or else each β rests on FORM
    rough: tuple[int, ...] = ()  # the situations in which verification fell short of its precision

    @property
    def beta(self) -> Array:
        """Return the β of every situation, or NaN where there is none."""
        return np.concatenate([rows.beta for rows in self.rows])

    @property
    def form_beta(self) -> Array:
        """Return FORM's β of every situation, whether or not it has been verified since."""
        return np.concatenate([rows.betas.min(axis=1) for rows in self.rows])

    def by_structure(self, values: Array) -> list[Array]:
        """Split an array that has a value for every situation into one for each structure."""
        return np.split(values, np.cumsum([len(rows.beta) for rows in self.rows])[:-1])

    @property
    def weights(self) -> Array:
        """Return the situations' weights, which add up to 1. One without a β weighs nothing."""
        weights = np.concatenate([part.weights for part in self.parts]) * np.isfinite(self.beta)
        return floats(weights / (weights.sum() or 1.0))

    def locate(self, index: int) -> tuple[Part, Rows, int]:
        """Return a situation's structure, that structure's results, and its row in them."""
        for part, rows in zip(self.parts, self.rows, strict=True):
            if index < len(part.weights):
                return part, rows, index
            index -= len(part.weights)
        raise IndexError(index)

    def inputs(self, index: int) -> dict[str, float]:
        """Return the values of the varied inputs in one situation."""
        part, _, row = self.locate(index)
        return {key: float(values[row]) for key, values in part.overrides.items()}

    def words(self, index: int) -> str:
        """Write the varied inputs of one situation, such as `L = 6, Q.cov = 0.3`."""
        inputs = list(self.inputs(index).items())
        shown = (f"{key} = {rounded(value, 3)}" for key, value in inputs[:8])
        return ", ".join(shown) + (", …" if len(inputs) > 8 else "")

    def as_check(self, index: int) -> Check:
        """Make a check of one situation, at the size that was designed for it."""
        part, rows, row = self.locate(index)
        sized = {part.check.solve_for: float(rows.size[row])} if np.isfinite(rows.size[row]) else {}
        check = with_overrides(part.check, self.inputs(index) | sized)
        return replace(check, name=f"{check.name}, situation {index + 1}")


def read_recipe(read: Reader, study: PopulationStudy, project: Project, by_code: bool) -> Recipe:
    """Validate a study's structures and varied inputs, gathering the faults in `read`."""
    by_name = {check.name: check for check in project.checks}
    checks, weights = [], []
    for structure in read.rows("structure", study.structure, least=1, most=200):
        weight = read.number(structure, "weight", NOT_NEGATIVE, 1.0)
        read.choice(structure, "sized_by", SIZED_BY)
        with read.at("check"):
            checks.append(_usable(by_name, structure, by_code))
            weights.append(weight)
    with read.at(), located(table="structure"):
        if weights and not any(weights):
            raise refusal("Some structure needs a weight above zero.")
    complete = len(checks) == len(study.structure)
    inputs = [(check, settable_inputs(check)) for check in checks if complete]
    varied = tuple(
        _read_parameter(read, parameter, row, inputs)
        for row, parameter in enumerate(
            read.rows("parameter", study.parameter, most=500, unique=False)
        )
    )
    draws, seed = read.number(study, "draws", _DRAWS, 1000), read.number(study, "seed", _WHOLE, 1)
    whole = (int(np.nan_to_num(number)) for number in (draws, seed))
    return Recipe(tuple(checks), tuple(weights), varied, *whole)


def _usable(by_name: Mapping[str, Check], structure: Structure, by_code: bool) -> Check:
    if not (name := structure.check):
        raise refusal("Choose a check.", missing=True)
    if name not in by_name:
        raise not_one_of("check", name, by_name)
    return studied_check(by_name[name], replace(structure, weight=None), by_code)


def about_recipe(study: PopulationStudy, recipe: Recipe) -> list[str]:
    """Warn of changed units, and of varied inputs that some structures lack."""
    warnings = list(changed_unit_warnings(study.former_unit, recipe.checks, "change its values"))
    inputs = {check.name: settable_inputs(check) for check in recipe.checks}
    for name in dict.fromkeys(varied.name for varied in recipe.varied if not varied.check):
        if lacking := [f"'{check}'" for check, own in inputs.items() if name not in own]:
            warnings.append(
                f"'{name}' is no input of {listed(lacking)}, so it does not vary there."
            )
    return warnings


def _read_parameter(
    read: Reader, parameter: Parameter, row: int, inputs: list[tuple[Check, dict[str, str]]]
) -> Varied:
    vary = read.choice(parameter, "vary", VARIATIONS)
    values, weights = (
        read.sequence(parameter, "values", ANY),
        read.sequence(parameter, "weights", NOT_NEGATIVE),
    )
    own = [(check, names) for check, names in inputs if parameter.check in ("", check.name)]
    with read.at("check"):
        if inputs and not own:
            raise not_one_of("structure", parameter.check, [check.name for check, _ in inputs])
    with read.at("name"):
        known = dict.fromkeys(name for _, names in own for name in names)
        if not parameter.name:
            raise refusal("Name a constant, or a variable's key such as Q.cov.", missing=True)
        if own and parameter.name not in known:
            raise not_one_of("input", parameter.name, known)
        if any(parameter.name == check.solve_for for check, _ in own):
            raise refusal(f"'{parameter.name}' is what the design finds, so it cannot be varied.")
    with read.at("values"):
        wanted = {"list": len(values) or 1, "grid": 3}.get(vary, 2)
        if len(values) != wanted:
            raise refusal(
                f"Give the values: {VARIATIONS.get(vary, '')}.", missing=len(values) < wanted
            )
        if vary == "grid" and not (1 <= values[2] <= MAX_ROWS and values[2] % 1 == 0):
            raise refusal(f"The steps must be a whole number from 1 to {MAX_ROWS:,}.")
        if (vary in _RANDOM[1:] and values[1] < 0) or (vary == "lognormal" and values[0] <= 0):
            raise refusal("The std cannot be negative, and a lognormal mean must be above zero.")
        if vary == "grid":
            values = np.linspace(values[0], values[1], int(values[2])).tolist()
    with read.at("weights"):
        if weights and (vary in _RANDOM or len(weights) != len(values) or not any(weights)):
            raise refusal("Weights go with a list or a grid: one for each value, and not all zero.")
    return Varied(
        parameter.name, parameter.check, vary, tuple(values), tuple(weights), parameter.group, row
    )


def make_parts(recipe: Recipe) -> list[Part]:
    """Make the design situations of each structure.

    Lists and grids are crossed with each other, but those of one group go side by side.
    The random parameters are drawn together, and their draws are crossed with the rest.
    """
    axes_of = [_axes(recipe, check, number) for number, check in enumerate(recipe.checks)]
    total = sum(math.prod(len(weights) for _, weights in axes) for axes in axes_of)
    if total > MAX_ROWS:
        raise refusal(
            f"That makes {total:,} situations; the limit is {MAX_ROWS:,}.", table="parameter"
        )
    parts = []
    for check, weight, axes in zip(recipe.checks, recipe.weights, axes_of, strict=True):
        shape = [len(weights) for _, weights in axes]
        places = np.unravel_index(np.arange(math.prod(shape)), shape) if axes else ()
        overrides = {
            n: v[at]
            for (columns, _), at in zip(axes, places, strict=True)
            for n, v in columns.items()
        }
        weights = reduce(
            np.multiply.outer, (w / w.sum() for _, w in axes), floats([weight])
        ).ravel()
        parts.append(Part(check, overrides, weights))
    return parts


def _axes(recipe: Recipe, check: Check, number: int) -> list[tuple[dict[str, Array], Array]]:
    random = np.random.default_rng([recipe.seed, number])
    known, seen = set(settable_inputs(check)), set[str]()
    axes: dict[Hashable, tuple[dict[str, Array], Array]] = {}
    for varied in recipe.varied:
        if varied.check not in ("", check.name) or varied.name not in known:
            continue
        with located(table="parameter", row=varied.row):
            if varied.name in seen:
                raise refusal(f"'{varied.name}' is varied twice for '{check.name}'.", field="name")
            seen.add(varied.name)
            drawn = varied.vary in _RANDOM
            values = _draw(varied, random, recipe.draws) if drawn else floats(varied.values)
            key = None if drawn else varied.group or varied.row
            columns, weights = axes.setdefault(key, ({}, np.ones(len(values))))
            if len(values) != len(weights):
                raise refusal(
                    f"The others of group '{varied.group}' have {len(weights)} values.",
                    field="values",
                )
            columns[varied.name] = values
            weights *= floats(varied.weights or 1.0)
    return list(axes.values())


def _draw(varied: Varied, random: np.random.Generator, count: int) -> Array:
    first, second = varied.values
    if varied.vary == "uniform":
        return first + (second - first) * random.random(count)
    if varied.vary == "normal":
        return random.normal(first, second, count)
    variance = math.log1p((second / first) ** 2)
    return random.lognormal(math.log(first) - variance / 2, math.sqrt(variance), count)


def analyse(
    parts: list[Part], size: Callable[[Model], Array] | None, progress: Progress
) -> Analysed:
    """Size each situation with `size`, if that is given, and find its β by FORM."""
    counts = np.cumsum([0, *(len(part.weights) for part in parts)])
    shares = counts / counts[-1]
    rows = [
        analyse_rows(
            p.check, p.overrides, len(p.weights), size, part_of(progress, shares[i], shares[i + 1])
        )
        for i, p in enumerate(parts)
    ]
    return Analysed(parts, rows)


def failure_warning(analysed: Analysed) -> list[str]:
    """Warn of the situations that have no β, if there are any."""
    failed = np.flatnonzero(np.isnan(analysed.beta))
    if not len(failed):
        return []
    _, rows, row = analysed.locate(int(failed[0]))
    return [
        f"{len(failed):,} of {len(analysed.beta):,} situations have no β, and the statistics leave "
        f"them out. The first: {rows.reasons[row]}"
    ]
