"""Parse a check's formulas into one scope of names, order them, and check their units."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter

from betaform.binding.entries import require_units
from betaform.errors import Problems, located, refusal
from betaform.formula import angles
from betaform.formula.dimensions import Dimensions
from betaform.formula.graph import Graph
from betaform.formula.parser import parse, require_known
from betaform.formula.tree import Formula, Name, Operation, Tree, is_condition
from betaform.formula.units import ANGLE, EITHER, NO_DIMENSION, Unit, parse_unit, unit_for
from betaform.number_text import listed
from betaform.project.types import Check, Condition, Mode, Observation, Step

JUDGMENT_FACTOR = "judgment factor"  # the space keeps this input apart from users' names


@dataclass(frozen=True)
class ShownUnit:
    """This is the unit that a computed quantity is shown in."""

    name: str = ""
    size: float = 1.0  # in SI units


@dataclass(frozen=True, eq=False)
class Scope:
    """A scope holds a check's valid formulas. It depends on no number, so most edits reuse it."""

    inputs: Mapping[str, str]  # each one's unit; empty where units are only labels
    steps: Mapping[str, Formula]  # each after those that it uses
    step_units: Mapping[str, ShownUnit]
    modes: tuple[Mapping[str, Formula], ...]  # `resistance` and `load`, or `g`
    mode_units: tuple[ShownUnit, ...]
    conditions: tuple[Formula, ...]
    units: Mapping[str, str | Unit]  # of inputs and steps alike
    observations: tuple[Formula | None, ...]  # what held or was measured; None for years survived
    observation_units: tuple[ShownUnit, ...]  # of what was measured

    def reached_from(self, formulas: Iterable[Formula]) -> set[str]:
        """Name the inputs and steps that these formulas use, directly or through steps."""
        return set(_reached(self, frozenset(name for each in formulas for name in each.names)))

    def used_by_modes(self, numbers: Iterable[int]) -> set[str]:
        """Name the inputs and steps that the modes with these numbers use."""
        return self.reached_from(f for number in numbers for f in self.modes[number].values())

    @property
    def used(self) -> set[str]:
        """Name the inputs and steps that any mode, condition or observation uses."""
        in_modes = self.used_by_modes(range(len(self.modes)))
        return in_modes | self.reached_from(self.conditions) | self.observed

    @property
    def observed(self) -> set[str]:
        """Name the inputs and steps that the observations' own formulas use."""
        return self.reached_from(filter(None, self.observations))

    def nodes(self, graph: Graph, replaced: Mapping[str, int] | None = None) -> dict[str, int]:
        """Add every input and step to a graph, in SI units, and give the node of each name.

        `replaced` gives nodes that stand in for inputs, in the inputs' own units.
        """
        found, replaced = {}, replaced or {}
        for name, unit in self.inputs.items():
            own = replaced[name] if name in replaced else graph.input(name)
            found[name] = graph.in_si(own, unit)
        for name, step in self.steps.items():
            found[name] = graph.add_tree(step.tree, found)
        return found


@lru_cache(maxsize=64)
def _reached(scope: Scope, direct: frozenset[str]) -> frozenset[str]:
    names = set(direct)
    for name, step in reversed(list(scope.steps.items())):
        if name in names:
            names.update(step.names)
    return frozenset(names & (scope.inputs.keys() | scope.steps.keys()))


def limit_state_node(graph: Graph, *sides: int) -> int:
    """Return the node of g, given that of g itself or those of the resistance and the load."""
    if len(sides) == 1:
        return sides[0]
    return graph.apply("-", sides[0], graph.apply("*", graph.input(JUDGMENT_FACTOR), sides[1]))


def read_scope(check: Check, units: Mapping[str, str], sound: bool = True) -> Scope:
    """Validate a check's formulas, given each input's unit. Raises InputError with every fault.

    Unless those are `sound`, dimensions are not compared: that would blame the wrong place.
    """
    modes = tuple(
        Mode(name=m.name, resistance=m.resistance, load=m.load, g=m.g) for m in check.modes
    )
    seen = tuple(each.without_numbers() for each in check.observations)
    converts = check.units == "convert"
    return _scope(modes, check.steps, check.conditions, seen, tuple(units.items()), converts, sound)


@lru_cache(maxsize=64)
def _scope(
    modes: tuple[Mode, ...],
    steps: tuple[Step, ...],
    conditions: tuple[Condition, ...],
    observations: tuple[Observation, ...],
    input_units: tuple[tuple[str, str], ...],
    converts: bool,
    sound: bool,
) -> Scope:
    inputs, problems = dict(input_units), Problems()
    known = {*inputs, *(step.name for step in steps)}
    formulas: dict[str, Formula] = {}
    for step in steps:
        with problems.at(step=step.name, field="formula"):
            formulas[step.name] = read_formula(step.formula or "", known, converts)
    sides = tuple(_read_mode(mode, known, converts, problems) for mode in modes)
    tests = []
    for row, condition in enumerate(conditions):
        with problems.at(table="condition", row=row, field="holds"):
            tests.append(read_formula(condition.holds or "", known, converts))
    seen = []
    for row, observation in enumerate(observations):
        with problems.at(table="observation", row=row):
            seen.append(_read_observation(observation, known, converts))
    problems.raise_any()

    formulas = _in_order(formulas)
    units: dict[str, str | Unit] = dict(inputs)
    declared = {step.name: step.unit.strip() for step in steps}
    step_units = {name: ShownUnit(unit) for name, unit in declared.items()}
    if not sound:
        return Scope(inputs, formulas, step_units, sides, (), tuple(tests), units, tuple(seen), ())
    if converts:
        for name, unit in declared.items():
            with located(step=name, field="unit"):
                parse_unit(unit)
        dimensions = Dimensions(units, tuple(declared.values()))
        for name, formula in formulas.items():
            with located(step=name):
                units[name], step_units[name] = _step_unit(formula, declared[name], dimensions)
    named = inputs | (declared if converts else {})
    mode_units = []
    for mode, own in zip(modes, sides, strict=True):
        with problems.at(mode=mode.name):
            mode_units.append(_mode_unit(own, units, named, formulas))
    for row, test in enumerate(tests):
        with problems.at(table="condition", row=row, field="holds"):
            require_truth(test, units, formulas)
    seen_units = [ShownUnit()] * len(seen)
    for row, (observation, own_formula) in enumerate(zip(observations, seen, strict=True)):
        with problems.at(table="observation", row=row, field=observation.kinds()[0]):
            if own_formula and observation.holds is not None:
                require_truth(own_formula, units, formulas)
            elif own_formula:
                stated = observation.unit.strip() if converts else None
                seen_units[row] = _measured_unit(own_formula, stated, units, formulas)
    problems.raise_any()
    return Scope(
        inputs, formulas, step_units, sides, tuple(mode_units), tuple(tests), units,
        tuple(seen), tuple(seen_units),
    )  # fmt: skip


def read_formula(text: str, known: Collection[str], converts: bool) -> Formula:
    """Parse a formula, and require that its names and units are known."""
    formula = parse(text)
    require_known(formula, known)
    require_units(formula, converts)
    return formula


def require_truth(
    formula: Formula, units: Mapping[str, str | Unit], steps: Mapping[str, Formula]
) -> None:
    """Require that a formula is true or false, and compares like with like."""
    if not _is_truth(formula.tree, steps):
        raise refusal("This must be true or false.", "Write a comparison, such as x/d <= 0.45.")
    Dimensions(units).of(formula.tree)
    angles.angle_powers(formula.tree, units)


def _is_truth(tree: Tree, steps: Mapping[str, Formula]) -> bool:
    while isinstance(tree, Name) and tree.name in steps:
        tree = steps[tree.name].tree
    if isinstance(tree, Operation) and tree.operator == "if":
        return all(_is_truth(result, steps) for result in tree.arguments[1:])
    return is_condition(tree)


def _read_mode(
    mode: Mode, known: Collection[str], converts: bool, problems: Problems
) -> dict[str, Formula]:
    with problems.at(mode=mode.name):
        if mode.g is not None and (mode.resistance is not None or mode.load is not None):
            raise refusal("Give either g, or resistance and load, not both.", field="g")
    sides = {}
    for field in ["g"] if mode.g is not None else ["resistance", "load"]:
        with problems.at(mode=mode.name, field=field):
            sides[field] = read_formula(getattr(mode, field) or "", known, converts)
    return sides


def _read_observation(
    observation: Observation, known: Collection[str], converts: bool
) -> Formula | None:
    if len(kinds := observation.kinds()) != 1:
        cause = "Give just one of 'holds', 'measured' and 'survived'."
        raise refusal(cause, field=kinds[-1] if kinds else "holds", missing=not kinds)
    with located(field=kinds[0]):
        text = observation.measured if observation.holds is None else observation.holds
        return None if text is None else read_formula(text, known, converts)


def _measured_unit(
    formula: Formula,
    declared: str | None,
    units: Mapping[str, str | Unit],
    steps: Mapping[str, Formula],
) -> ShownUnit:
    """Check and return the unit of a reading. `declared` is None if units are only labels."""
    if _is_truth(formula.tree, steps) and not _is_choice(formula.tree):
        raise refusal("This is true or false, and so no quantity: use 'holds'.")
    if declared is None:
        return ShownUnit()
    with located(field="unit"):
        parse_unit(declared)
    dimensions = Dimensions(units, (declared,))
    dimensions.of(formula.tree)  # so that a fault is placed in this field
    angles.angle_powers(formula.tree, units)
    _, shown = _step_unit(formula, declared, dimensions, "reading")
    if shown.name and not declared:
        cause = f"Give the unit of the reading, such as {shown.name}."
        raise refusal(cause, field="unit", missing=True)
    return shown


def _in_order(steps: Mapping[str, Formula]) -> dict[str, Formula]:
    uses = {name: [used for used in step.names if used in steps] for name, step in steps.items()}
    try:
        return {name: steps[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        circle = error.args[1][:0:-1]
        names = listed([f"'{name}'" for name in circle], most=12)
        cause = f"The steps {names} use each other in a circle."
        if len(circle) == 1:
            cause = f"The step {names} uses itself."
        raise refusal(cause, step=circle[0], field="formula") from None


def _step_unit(
    formula: Formula, declared: str, dimensions: Dimensions, what: str = "step"
) -> tuple[Unit, ShownUnit]:
    """Return a step's unit as other formulas see it, and the unit that it is shown in."""
    with located(field="formula"):
        dimension = dimensions.of(formula.tree)
        powers = angles.angle_powers(formula.tree, dimensions.units)
    if not declared:
        dimension = dimension or NO_DIMENSION
        own = Unit(1.0, dimension, powers)
        if dimension == NO_DIMENSION and powers == ANGLE:
            return own, ShownUnit("deg", parse_unit("deg").factor)
        return own, ShownUnit(*unit_for(dimension, dimensions.in_use))
    wanted = parse_unit(declared)
    if dimension is not None and dimension != wanted.dimension:
        cause = f"the formula is {dimensions.words(dimension)}, but the {what} is in {declared}"
        hint = dimensions.hint([formula.tree], dimension, wanted.dimension)
        raise refusal(f"The units do not match: {cause}.", hint, field="unit")
    if powers & wanted.angle is None:
        found = "an angle" if powers == ANGLE else "not an angle"
        cause = f"The {what} is in {declared}, but its formula is {found}."
        raise refusal(cause, angles.HINT, field="unit")
    # A plain number that is shown in radians stays a plain number.
    angle = powers if wanted.angle == EITHER and powers != ANGLE else wanted.angle
    return Unit(1.0, wanted.dimension, angle), ShownUnit(declared, wanted.factor)


def _mode_unit(
    sides: Mapping[str, Formula],
    units: Mapping[str, str | Unit],
    named: Mapping[str, str],
    steps: Mapping[str, Formula],
) -> ShownUnit:
    """Check the mode's dimensions, and choose the unit that its results are shown in."""
    for field, formula in sides.items():
        if _is_truth(formula.tree, steps) and not _is_choice(formula.tree):
            hint = "Write a quantity, such as R - S, which fails below zero."
            cause = "A comparison is only ever 0 or 1, so it cannot show failure."
            raise refusal(cause, hint, field=field)
    if not any(units.values()) and not any(formula.units for formula in sides.values()):
        return ShownUnit()
    dimensions, found = Dimensions(units), {}
    for field, formula in sides.items():
        with located(field=field):
            if (dimension := dimensions.of(formula.tree)) is not None:
                found[field] = dimension
    if len(set(found.values())) > 1:
        resistance, load = (dimensions.words(dimension) for dimension in found.values())
        cause = f"The units do not match: the resistance is {resistance}, but the load is {load}."
        trees = (formula.tree for formula in sides.values())
        raise refusal(cause, dimensions.hint(trees, *found.values()), field="load")
    for field, formula in sides.items():
        with located(field=field):
            angles.angle_powers(formula.tree, units)
    with located(field="load"):
        angles.common([formula.tree for formula in sides.values()], units)
    names = (name for formula in reversed(list(sides.values())) for name in formula.names)
    in_use = tuple(filter(None, map(named.get, names)))
    return ShownUnit(*unit_for(next(iter(found.values()), NO_DIMENSION), in_use))


def _is_choice(tree: Tree) -> bool:
    return isinstance(tree, Operation) and tree.operator == "if"
