"""Work out the dimension of a formula, and refuse it at the first place where two differ."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from betaform.errors import refusal
from betaform.formula.angles import unit_of
from betaform.formula.graph import Graph
from betaform.formula.operators import COMPARISONS, LOGICAL
from betaform.formula.tree import (
    Chain,
    Name,
    Number,
    Operation,
    Quantity,
    Tree,
    names_in,
    parts_of,
    written,
)
from betaform.formula.units import NO_DIMENSION, Dimension, Unit, parse_unit, unit_for
from betaform.formula.weights import is_mass_of

_HINT = "Give a number its unit in square brackets, as in 60[MPa]."
_EMPIRICAL = "For an empirical formula, divide by the unit first, as in 0.3[MPa]*(fck/[MPa])^(2/3)."
_WEIGHT = "kg and t are masses. For their weights, write kgf and tf, or multiply by 9.81[m/s²]."


class Dimensions:
    """This works out the dimensions of formulas from the units of their names."""

    def __init__(self, units: Mapping[str, str | Unit], preferred: Iterable[str] = ()) -> None:
        """Start from the `units` of all names. Messages use the `preferred` ones first."""
        self.units = units
        self.in_use = tuple(u for u in (*preferred, *units.values()) if u and isinstance(u, str))

    def words(self, dimension: Dimension | None) -> str:
        """Describe a dimension for a message, such as "in kNm" or "without a unit"."""
        name, _ = unit_for(dimension or NO_DIMENSION, self.in_use)
        return f"in {name}" if name else "without a unit"

    def of(self, tree: Tree) -> Dimension | None:
        """Return a formula's dimension, or None for a zero, which fits any dimension.

        Raises InputError at the first place where the units do not match.
        """
        match tree:
            case Number(value):
                return NO_DIMENSION if value else None
            case Quantity(_, text):
                return parse_unit(text).dimension
            case Name(name):
                return unit_of(name, self.units).dimension
            case Chain(first, rest) if rest[0][0] in "+-":
                terms = [first, *(operand for _, operand in rest)]
                return self._common(terms, "added or subtracted")
            case Chain(first, rest):
                factors = [
                    (self.of(operand), 1 if sign == "*" else -1)
                    for sign, operand in (("*", first), *rest)
                ]
                unit = Unit()
                for dimension, power in factors:
                    unit *= Unit(1.0, dimension or NO_DIMENSION) ** power
                return (
                    None if any(dimension is None for dimension, _ in factors) else unit.dimension
                )
            case Operation(operator, arguments):
                return self._of_operation(operator, arguments)

    def _of_operation(self, operator: str, arguments: tuple[Tree, ...]) -> Dimension | None:
        if operator in ("neg", "abs", "min", "max"):
            return self._common(list(arguments), "compared")
        if operator in COMPARISONS:
            self._common(list(arguments), "compared")
            return NO_DIMENSION
        if operator in (*LOGICAL, "sign", "pi"):
            for argument in arguments:
                self.of(argument)  # any dimension will do, but it must be sound in itself
            return NO_DIMENSION
        if operator == "if":
            self.of(arguments[0])
            return self._common(list(arguments[1:]), "the two results of one if")
        base = self.of(arguments[0]) or NO_DIMENSION
        if operator == "sqrt":
            return (Unit(1.0, base) ** Fraction(1, 2)).dimension
        if operator == "^":
            return self._power(base, *arguments)
        if base != NO_DIMENSION:
            cause = (
                f"{operator} needs a pure number, but '{written(arguments[0])}' is "
                f"{self.words(base)}."
            )
            raise refusal(cause, self._empirical(operator, arguments))
        return NO_DIMENSION

    def _power(self, base: Dimension, of: Tree, exponent: Tree) -> Dimension:
        if (own := self.of(exponent)) not in (None, NO_DIMENSION):
            raise refusal(
                f"The exponent '{written(exponent)}' is {self.words(own)}, but must be a pure "
                "number."
            )
        if base == NO_DIMENSION:
            return base
        graph = Graph()
        value = None if names_in(exponent) else graph.value_of(graph.add_tree(exponent, {}))
        if value is None or not abs(value) < 100:
            wanted = "a number in figures, not a name" if value is None else "less than 100 in size"
            cause = f"'{written(of)}' is {self.words(base)}, so its exponent must be {wanted}."
            raise refusal(cause, self._empirical("^", (of, exponent)))
        return (Unit(1.0, base) ** Fraction(value).limit_denominator(1000)).dimension

    def _common(self, trees: list[Tree], verb: str) -> Dimension | None:
        found = [(tree, dimension) for tree in trees if (dimension := self.of(tree)) is not None]
        for tree, dimension in found[1:]:
            if dimension != found[0][1]:
                pair = dict([found[0], (tree, dimension)])
                first, second = (f"'{written(t)}' {self.words(d)}" for t, d in pair.items())
                rooted = [t for t, d in pair.items() if _has_root(d)]
                if len(rooted) == 1 and (root := self._root_in(rooted)):
                    unit = self._unit_text(root.arguments[0])
                    cause = f"The units do not match: '{written(root)}' leaves a root of {unit}."
                    raise refusal(cause, self._empirical(root.operator, root.arguments))
                raise refusal(
                    f"The units do not match: {first} and {second} cannot be {verb}.",
                    self.hint(pair, *pair.values()),
                )
        return found[0][1] if found else None

    def hint(self, trees: Iterable[Tree], *dimensions: Dimension) -> str:
        """Return advice on how to make these formulas' differing dimensions match, if any."""
        if not any(map(_has_root, dimensions)):
            return _hint_for_whole(dimensions)
        root = self._root_in(trees)
        return self._empirical(root.operator, root.arguments) if root else _EMPIRICAL

    def _root_in(self, trees: Iterable[Tree]) -> Operation | None:
        """Find the first root or power that leaves a fraction of a unit."""
        for part in (part for tree in trees for part in parts_of(tree)):
            if not isinstance(part, Operation) or part.operator not in ("sqrt", "^"):
                continue
            if _has_root(self.of(part)) and not _has_root(self.of(part.arguments[0])):
                return part
        return None

    def _unit_text(self, tree: Tree) -> str:
        own = self.units.get(tree.name) if isinstance(tree, Name) else None
        if isinstance(own, str):
            return own
        return unit_for(self.of(tree) or NO_DIMENSION, self.in_use)[0]

    def _empirical(self, operator: str, arguments: tuple[Tree, ...]) -> str:
        """Show an operation with the unit divided out. Only its source can say which unit."""
        unit = self._unit_text(arguments[0])
        pure = Chain(arguments[0], (("/", Name(f"[{unit}]")),))
        mended = written(Operation(operator, (pure, *arguments[1:])), depth=4)
        return (
            "In an empirical formula, divide by the unit that its source states: "
            f"for {unit}, write {mended}."
        )


def _has_root(dimension: Dimension | None) -> bool:
    return any(power.denominator != 1 for power in dimension or ())


def _hint_for_whole(dimensions: tuple[Dimension, ...]) -> str:
    if len(dimensions) == 2 and is_mass_of(*sorted(dimensions)):
        return _WEIGHT
    return _HINT if NO_DIMENSION in dimensions else ""
