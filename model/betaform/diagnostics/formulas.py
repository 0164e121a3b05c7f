"""Warn that a formula may not mean what it seems to: units, degrees and the order of powers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from betaform.analysis.diagnostic import Diagnostic, Fix, Place
from betaform.binding.entries import is_formula
from betaform.binding.model import Model, bind
from betaform.binding.scope import Scope
from betaform.errors import InputError
from betaform.formula.graph import Graph
from betaform.formula.operators import NAMED_NUMBERS
from betaform.formula.parser import parse
from betaform.formula.program import Program, on_arrays
from betaform.formula.tokens import tokenize
from betaform.formula.tree import Chain, Formula, Name, Number, Operation, Tree, parts_of, written
from betaform.formula.units import ANGLE, parse_unit
from betaform.number_text import rounded
from betaform.numerics import Array, quiet
from betaform.project.names import with_formula
from betaform.project.types import (
    KEYS_WITH_UNIT,
    Check,
    Condition,
    Constant,
    Mode,
    Observation,
    Step,
    Variable,
)
from betaform.reliability.form.starts import scattered_directions

_CONVERSIONS = frozenset((1e-9, 1e-6, 1e-3, 1e3, 1e4, 1e6, 1e9, 144.0, 1728.0))
# Numbers that are too common to suspect, unless they stand right behind a name in such a unit.
_BEHIND = {
    ("in", "/"): (12,), ("ft", "*"): (12,), ("cm", "/"): (100,), ("cm", "*"): (10, 0.01),
    ("m", "*"): (100,), ("mm", "/"): (10,),
}  # fmt: skip
_DEGREES_IN_A_RADIAN = 180 / math.pi
_OF_ANGLES = ("sin", "cos", "tan", "cot")
_INVERSES = ("asin", "acos", "atan")


# Each doubt comes with a corrected formula, if there is one.
_Doubts: TypeAlias = tuple[tuple[Diagnostic, str], ...]


class _Texts(NamedTuple):
    """These parts of a check hold its formulas."""

    modes: tuple[Mode, ...]
    steps: tuple[Step, ...]
    conditions: tuple[Condition, ...]
    observations: tuple[Observation, ...]
    entries: tuple[tuple[str, str, str], ...]  # an input's name, its text and its unit


def _texts_of(check: Check) -> _Texts:
    entries = [(c.name, c.value, c.unit) for c in check.constants]
    entries += [(v.name, getattr(v, k), v.unit) for v in check.variables for k in KEYS_WITH_UNIT]
    texts = tuple((name, entry, unit) for name, entry, unit in entries if isinstance(entry, str))
    return _Texts(check.modes, check.steps, check.conditions, check.observations, texts)


def about_formulas(model: Model) -> Iterator[Diagnostic]:
    """Yield each doubt about the check's formulas once, with the formula's place."""
    check, scope = model.check, model.scope
    converts = check.units == "convert"
    found: list[Diagnostic] = []
    for place, text, doubts in _suspects(scope, _texts_of(check), converts):
        for doubt, as_meant in doubts:
            fix = Fix("It is meant", with_formula(check, text, as_meant)) if as_meant else None
            found.append(replace(doubt, fix=fix))
        if _may_have_angle(text):
            found += (
                Diagnostic("radians", x, place) for x in _about_radians(model, parse(text).tree)
            )
    if not converts:
        found += (
            Diagnostic("labels-misfit", text, Place(field="units")) for text in _about_labels(model)
        )
    return iter({each.text: each for each in found}.values())


def _may_have_angle(text: str) -> bool:
    return any(function in text.lower() for function in (*_OF_ANGLES, "sec", "csc"))


@lru_cache(maxsize=16)
def _suspects(scope: Scope, texts: _Texts, converts: bool) -> list[tuple[Place, str, _Doubts]]:
    """List the formulas that raise a doubt or may hold an angle. No input's value enters."""
    units = dict(scope.inputs) | {
        n: unit.name if converts else "" for n, unit in scope.step_units.items()
    }
    found = []
    for place, text, unit in _formulas(texts):
        used = tuple((name, units[name]) for name in parse(text).names if name in units)
        doubts = _about_text(place, text, used, unit if converts else "")
        if doubts or _may_have_angle(text):
            found.append((place, text, doubts))
    return found


@lru_cache(maxsize=1024)
def _about_text(
    place: Place, text: str, units: tuple[tuple[str, str], ...], of_field: str
) -> _Doubts:
    """List the doubts about a formula's text. They are kept, since most edits change only one."""
    formula = parse(text)
    where = f"the formula of '{place.name}'" if place.name else "the formula"
    doubts = [
        (Diagnostic("converted-twice", words, place), _as_plain(text, number) if number else "")
        for words, number in _about_conversions(where, formula, dict(units), of_field)
    ]
    for words in formula.spreadsheet_differences[:3]:
        doubts.append((Diagnostic("spreadsheet-differs", f"In {where}, {words}", place), ""))
    return tuple(doubts)


def _as_plain(text: str, number: float) -> str:
    """Write `1000[-]` for 1000 in the formula, which says that the number converts nothing."""
    for token, following in reversed(list(pairwise(tokenize(text)))):
        is_bare = token.kind == "number" and following.kind != "unit" and following.text != "%"
        if is_bare and float(token.text) == number:
            text = f"{text[: token.span[1]]}[-]{text[token.span[1] :]}"
    return text


def _formulas(check: _Texts) -> Iterator[tuple[Place, str, str]]:
    """Yield each formula of the check with its place, and the unit of its field."""
    for mode in check.modes:
        yield from (
            (Place(mode=mode.name, field=k), text, "") for k, text in mode.formulas().items()
        )
    yield from ((Place(name=step.name), step.formula or "", step.unit) for step in check.steps)
    for number, condition in enumerate(check.conditions):
        yield Place(condition=number), condition.holds or "", ""
    for number, seen in enumerate(check.observations):
        if text := seen.holds or seen.measured:
            yield Place(observation=number), text, seen.unit
    for name, entry, unit in check.entries:
        if is_formula(entry):
            yield Place(name=name), entry, unit


def _about_conversions(
    where: str, formula: Formula, units: Mapping[str, str], of_field: str
) -> Iterator[tuple[str, float | None]]:
    """Yield a warning for each number that looks like a unit conversion, with that number."""
    own = [units[name].strip() for name in formula.names if units.get(name)]
    if not own:
        return
    suspects = formula.numbers & _CONVERSIONS | set(_behind_lengths(formula.tree, units))
    if "%" in (*own, of_field.strip()):
        suspects |= formula.numbers & {100.0, 0.01}
    for number in sorted(suspects)[:1]:
        words = f"If the {rounded(number)} in {where} converts one, remove it."
        yield f"Units are converted for you. {words}", number
    has_pi = (
        any(name in NAMED_NUMBERS for name in formula.names)
        or Operation("pi", ()) in parts_of(formula.tree)
        or _has(formula, math.pi)
    )
    if any(_is_in_degrees(unit) for unit in own) and (
        (180 in formula.numbers and has_pi)
        or _has(formula, _DEGREES_IN_A_RADIAN)
        or _has(formula, 1 / _DEGREES_IN_A_RADIAN)
    ):
        yield f"Degrees are converted for you, so {where} must not convert them again.", None


def _is_in_degrees(unit: str) -> bool:
    try:
        return parse_unit(unit).angle == ANGLE
    except InputError:  # a step's derived unit, such as m^0.3333
        return False


def _behind_lengths(tree: Tree, units: Mapping[str, str]) -> Iterator[float]:
    for chain in (part for part in parts_of(tree) if isinstance(part, Chain)):
        for (before, name), (sign, number) in pairwise((("*", chain.first), *chain.rest)):
            if before == "*" and isinstance(name, Name) and isinstance(number, Number):
                usual = _BEHIND.get((units.get(name.name, ""), sign), ())
                yield from [number.value] * (number.value in usual)


@quiet
def _about_labels(model: Model) -> Iterator[str]:
    """Warn where units are only labels, and need a factor that the check does not contain."""
    check = model.check
    items: tuple[Variable | Constant, ...] = (*check.variables, *check.constants)
    labels = {each.unit for each in items if each.name in model.used}
    if len(labels - {""}) < 2:
        return
    numbers = [
        number for _, text, _ in _formulas(_texts_of(check)) for number in parse(text).numbers
    ]
    numbers += [float(model.constants[c.name]) for c in check.constants if not c.unit]
    if any(number and not 0.1 < abs(number) < 10 for number in numbers):
        return
    try:
        converted = bind(replace(check, units="convert"))
    except InputError:
        return
    # Where the labels fit, converting only scales g.
    points = 0.1 * scattered_directions(3, model.state.size)
    for own, other in zip(model.mode_states, converted.mode_states, strict=True):
        if own.size == other.size > 0:
            ratio = own.value(points) / other.value(points)
            if np.ptp(ratio) > 1e-6 * abs(ratio).max():
                yield (
                    "The units are only labels here, and they do not fit together without a "
                    "factor. Choose to convert them in Options."
                )


def _has(formula: Formula, value: float) -> bool:
    return any(abs(number / value - 1) < 0.006 for number in formula.numbers)


@quiet
def _about_radians(model: Model, tree: Tree) -> list[str]:
    """Warn of an angle of more than a full turn, which is most likely meant in degrees."""
    values = {**model.constants, **model.characteristic}
    found = []
    for part in parts_of(tree):
        if isinstance(part, Operation) and part.operator in _OF_ANGLES:
            (angle,) = _angle(model.scope, part.arguments[0])(values)
            if angle.size == 1 and abs(float(angle)) > math.tau:
                found.append(
                    f"'{written(part)}' is taken of {rounded(float(angle), 3)} radians. If those "
                    "are degrees, put radians(…) round them."
                )
        elif isinstance(part, Chain) and part.rest[0][0] in "+-":
            terms = [part.first, *(term for _, term in part.rest)]
            is_large = any(isinstance(term, Number) and term.value > math.tau for term in terms)
            if is_large and any(map(_is_inverse, terms)):
                found.append(
                    f"In '{written(part)}' the angle is in radians. If the number is in degrees, "
                    "put degrees(…) round the angle."
                )
    return found


@lru_cache(maxsize=256)
def _angle(scope: Scope, tree: Tree) -> Program[Array]:
    graph = Graph()
    return on_arrays(graph, [graph.add_tree(tree, scope.nodes(graph))])


def _is_inverse(tree: Tree) -> bool:
    """Tell whether this is an inverse trigonometric function, perhaps divided by a number."""
    if isinstance(tree, Chain) and len(tree.rest) == 1 and isinstance(tree.rest[0][1], Number):
        tree = tree.first if tree.rest[0][0] == "/" else tree
    return isinstance(tree, Operation) and tree.operator in _INVERSES
