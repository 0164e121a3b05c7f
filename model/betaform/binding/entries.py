"""Evaluate a check's numeric fields, which may be formulas of its constants."""

from collections.abc import Mapping
from copy import copy
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import TypeGuard

import numpy as np

from betaform.errors import Problem, Problems, located, refusal
from betaform.formula import angles
from betaform.formula.dimensions import Dimensions
from betaform.formula.graph import Graph
from betaform.formula.parser import parse, require_known
from betaform.formula.program import Program, on_arrays
from betaform.formula.tree import Formula, Quantity
from betaform.formula.units import ANGLE, NO_DIMENSION, PLAIN, Unit, parse_unit
from betaform.formula.weights import weight_hint
from betaform.number_text import exact, listed, read_number
from betaform.numerics import Array, every, floats
from betaform.project.entries import Entry
from betaform.project.types import Check, Constant, Step, Variable

_MOST_KNOWN = 2000


def declared_units(check: Check, problems: Problems) -> dict[str, str]:
    """Return each input's unit, or "" where units are only labels or the unit is faulty."""
    units = {item.name: "" for item in check.inputs()}
    for item in check.inputs() if check.units == "convert" else ():
        owner = "variable" if isinstance(item, Variable) else "constant"
        with problems.at(**{owner: item.name}, field="unit"):
            units[item.name] = item.unit.strip() if parse_unit(item.unit) != Unit() else ""
    return units


def require_units(formula: Formula, converts: bool) -> None:
    """Raise InputError for a unit in square brackets that is unknown, or is not converted."""
    for unit, span in formula.units.items():
        with located(formula=formula.text, span=span):
            if not converts:
                hint = "Use round brackets to group; for units, choose to convert them in Options."
                raise refusal(
                    "Square brackets hold a unit, and this check does not convert units.", hint
                )
            parse_unit(unit)


def is_formula(entry: Entry) -> TypeGuard[str]:
    """Tell whether an entry is a formula, and neither a number nor empty."""
    return isinstance(entry, str) and not read_number(entry)


def names_used(entry: Entry) -> set[str]:
    """Return the names that a valid entry uses."""
    return set(parse(entry).names) if is_formula(entry) else set()


def following(check: Check, name: str) -> set[str]:
    """Name the constants and factors of a valid check that change with `name`, and itself."""
    uses = {
        constant.name: names_used(constant.value) for constant in check.constants + check.factors
    }
    found = {name}
    while more := {user for user, used in uses.items() if used & found} - found:
        found |= more
    return found


@lru_cache(maxsize=1024)
def _compiled(text: str, units: tuple[tuple[str, str], ...]) -> Program[Array]:
    graph = Graph()
    nodes = {name: graph.in_si(graph.input(name), unit) for name, unit in units}
    return on_arrays(graph, [graph.add_tree(parse(text).tree, nodes)])


def _not_for_entries(check: Check) -> dict[str, str]:
    """Map each name that has no single value, and so cannot stand in an entry, to what it is."""
    found = {variable.name: "a variable" for variable in check.variables}
    found |= {step.name: "a step" for step in check.steps}
    for constant in check.constants + check.factors:
        if what := _what_changes(constant):
            found[constant.name] = what
    return found


def _what_changes(constant: Constant) -> str:
    if constant.kind == "partial-factor":
        return "a partial factor"
    if constant.by_duration:
        return "a constant by duration"
    return "an action" if constant.action else ""


class Values:
    """This evaluates a check's constants, and any entry that is a formula of them."""

    def __init__(self, check: Check, overrides: Mapping[str, Array], problems: Problems) -> None:
        self._barred = _not_for_entries(check)
        self._variable_names = {variable.name for variable in check.variables}
        self._given = {
            c.name: c.value for c in check.constants + check.factors if not c.by_duration
        }
        self.units = declared_units(check, problems)
        self._known: dict[tuple[Entry, str], Array] = {}  # the formulas that have been evaluated
        self.names_read: set[str] = set()  # the constants that any entry has used so far
        self._converts = check.units == "convert"
        self.constants = {k: value for k, value in overrides.items() if k in self._given}
        for name in self._in_order(problems):
            with problems.at(constant=name):
                if (
                    name not in self.constants
                    and (value := self.of(self._given[name], like=name)) is not None
                ):
                    self.constants[name] = value

    def with_constant(self, name: str, value: Array) -> "Values":
        """Return a copy with another value for a constant that is not among `names_read`."""
        changed = copy(self)
        changed.constants, changed._known = self.constants | {name: value}, dict(self._known)
        changed.names_read = set(self.names_read)
        return changed

    def of(self, entry: Entry, like: str = "") -> Array | None:
        """Evaluate an entry in the unit of the name `like`, or as a pure number.

        Returns None if it depends on a constant whose own fault has been reported already.
        """
        return self.in_unit(entry, self.units.get(like, ""))

    def in_unit(self, entry: Entry, unit: str) -> Array | None:
        """Evaluate an entry as `of` does, but in the given unit."""
        if entry is None:
            raise refusal("Give a value.", missing=True)
        key = (entry, unit)
        if (known := self._known.get(key)) is not None:
            return known
        value = self._of_text(entry, unit) if isinstance(entry, str) else floats(entry)
        if value is not None and not every(np.isfinite(value)):
            raise refusal("This does not come to a finite number.")
        if value is not None and isinstance(entry, str):
            if len(self._known) >= _MOST_KNOWN:
                self._known = {}
            self._known[key] = value
        return value

    def _of_text(self, text: str, unit: str) -> Array | None:
        if reading := read_number(text):
            if reading.ambiguous and "," in text:
                hint = "Write it without a comma: 1234 or 1.234."
                raise refusal(f"'{text}' can be read in two ways.", hint)
            if "%" in text and unit.strip() in ("%", "‰"):
                return floats(reading.value / parse_unit(unit).factor)  # 20% is 20, in %
            return floats(reading.value)
        formula = parse(text)
        for name, span in formula.names.items():
            if name in self._variable_names:
                cause = f"'{name}' is a variable, but only constants can be used here."
                raise refusal(cause, formula=text, span=span)
            if name in self._barred:
                cause = (
                    f"'{name}' is {self._barred[name]}, so it has one value in the code check and "
                    "another for β."
                )
                hint = "Only steps, conditions and limit states can use it."
                raise refusal(cause, hint, formula=text, span=span)
        require_known(formula, self._given)
        if any(name in self._given and name not in self.constants for name in formula.names):
            return None
        self.names_read.update(formula.names)
        require_units(formula, self._converts)
        units = tuple((name, self.units[name]) for name in formula.names if name in self._given)
        (value,) = _compiled(text, units)(self.constants)
        return floats(value / self._divisor(formula, unit))

    def _divisor(self, formula: Formula, unit: str) -> float:
        """Return what converts a formula's value to `unit`. One without units is in it already."""
        wanted = parse_unit(unit)
        is_bare = not formula.units and not any(self.units.get(name) for name in formula.names)
        if is_bare and formula.has_percentage and unit.strip() in ("%", "‰"):
            hint = "Write 20 or 20[%] in place of 20%."
            raise refusal(f"This is in {unit}, so a percentage can be read in two ways.", hint)
        if is_bare and (wanted.dimension != NO_DIMENSION or wanted == Unit()):
            return 1.0
        dimensions = Dimensions(self.units, preferred=formula.units)
        here = f"is in {unit}" if unit else "has no unit"
        if (found := dimensions.of(formula.tree)) not in (None, wanted.dimension):
            cause = f"'{formula.text[:60]}' is {dimensions.words(found)}, but this {here}"
            hint = (
                dimensions.hint([formula.tree], found, wanted.dimension) if found and unit else ""
            )
            if isinstance(typed := formula.tree, Quantity):
                hint = weight_hint(typed.unit, unit)
                cause = f"you typed {exact(typed.value)} {typed.unit}, but this {here}"
            raise refusal(f"The units do not match: {cause}.", hint)
        powers = angles.angle_powers(formula.tree, self.units)
        if wanted.angle == ANGLE and powers == PLAIN and wanted.dimension == NO_DIMENSION:
            # degrees(atan(h/L)) is a number of degrees, but h/L alone might be one of radians.
            is_bare = is_bare or "degrees(" in formula.text
            if not is_bare:
                hint = "Multiply it by [deg] or by [rad], to say which it is."
                raise refusal(f"The formula is a plain number, but this {here}.", hint)
        elif powers & wanted.angle is None:
            raise refusal(f"The degrees in the formula do not match: this {here}.", angles.HINT)
        elif wanted.angle == ANGLE:
            if 180 in formula.numbers and powers != ANGLE:
                raise refusal("Radians are converted for you, so leave out the 180/pi.")
            return wanted.factor
        if is_bare and wanted.factor != 1:
            self._require_given(formula, unit)
        return 1.0 if is_bare else wanted.factor

    def _require_given(self, formula: Formula, unit: str) -> None:
        """Refuse a computed constant without a unit, since its 0.75 may mean 75% or 0.75%."""
        for name in formula.names:
            if is_formula(self._given.get(name)):
                raise refusal(
                    f"'{name}' is computed and has no unit, so it may or may not be in {unit}.",
                    f"Give '{name}' a unit.",
                )

    def _in_order(self, problems: Problems) -> list[str]:
        uses: dict[str, list[str]] = {name: [] for name in self._given}
        for name, entry in self._given.items():
            if isinstance(entry, str):
                with Problems().at():  # a faulty formula is reported when it is evaluated
                    uses[name] = [used for used in parse(entry).names if used in uses]
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = error.args[1][1:]
            with problems.at(constant=circle[0]):
                raise refusal(f"The definition of {listed(circle)} is circular.") from None
        return []


def values_of(check: Check, overrides: Mapping[str, Array], problems: Problems) -> Values:
    """Evaluate a check's constants. Checks that have the same ones may share the result."""
    if overrides:
        return Values(check, overrides, problems)
    variables = tuple((variable.name, variable.unit) for variable in check.variables)
    steps = tuple(step.name for step in check.steps)
    values, found = _as_typed(check.constants, check.factors, variables, steps, check.units)
    problems.found += found
    return values


@lru_cache(maxsize=16)
def _as_typed(
    constants: tuple[Constant, ...],
    factors: tuple[Constant, ...],
    variables: tuple[tuple[str, str], ...],
    steps: tuple[str, ...],
    units: str,
) -> tuple[Values, list[Problem]]:
    bare = Check(
        name="",
        constants=constants,
        factors=factors,
        variables=tuple(Variable(name=name, unit=unit) for name, unit in variables),
        steps=tuple(Step(name=name) for name in steps),
        units=units,
    )
    problems = Problems()
    return Values(bare, {}, problems), problems.found
