"""Decide how many digits each worked number needs, so that the printed sums come out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from betaform.formula.graph import Graph
from betaform.formula.operators import COMPARISONS
from betaform.formula.tree import Chain, Operation, Tree

LEAST_DIGITS, MOST_DIGITS = 4, 15
_GIVEN_DIGITS = 9  # an input of up to so many digits is printed whole


@dataclass(eq=False)
class Carried:
    """This number is printed once as a result, and with the same digits wherever it is used."""

    value: float  # in `unit`
    unit: str = ""
    size: float = 1.0  # of the unit, in SI units
    digits: int = LEAST_DIGITS

    @classmethod
    def given(cls, value: float, unit: str = "", size: float = 1.0) -> "Carried":
        """Make the number of an input, which keeps the digits that it was typed with."""
        own = _digits_of(value)
        return cls(value, unit, size, max(own, LEAST_DIGITS) if own <= _GIVEN_DIGITS else 4)

    @property
    def printed_digits(self) -> int:
        """Count the digits to print, with more to avoid rounding a whole number or a last 5."""
        whole = len(f"{abs(self.value):.0f}") if abs(self.value) < 1e7 else 0
        digits = max(self.digits, whole)
        return digits + 1 if _digits_of(self.value) == digits + 1 else digits

    @property
    def printed(self) -> float:
        """Return the number as it stands on the page."""
        return float(f"{self.value:.{self.printed_digits}g}")

    @property
    def is_whole(self) -> bool:
        """Tell whether more digits would change nothing."""
        return self.printed_digits >= _digits_of(self.value)

    def is_rounding_of(self, value: float) -> bool:
        """Tell whether a value, rounded to these digits, is the printed number.

        One that lies halfway is not, since the reader's calculator may round it the other way.
        """
        if not math.isfinite(self.value):
            return not math.isfinite(value)
        nearby = (value * (1 - 1e-14), value * (1 + 1e-14))
        return all(float(f"{near:.{self.printed_digits}g}") == self.printed for near in nearby)


def _digits_of(value: float) -> int:
    return len(Decimal(f"{value:.{MOST_DIGITS}g}").normalize().as_tuple().digits)


class Calculator:
    """A calculator evaluates the parts of a formula at given numbers, which are in SI units."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._graph = Graph()
        self._nodes = {name: self._graph.number(value) for name, value in values.items()}

    def of(self, tree: Tree) -> float:
        """Return the value of a formula. A sum that cancels but for rounding error is zero."""
        value = self._plain(tree)
        if isinstance(tree, Chain) and tree.rest[0][0] in "+-":
            return 0.0 if abs(value) < 1e-14 * abs(self._plain(tree.first)) else value
        return value

    def _plain(self, tree: Tree) -> float:
        value = self._graph.value_of(self._graph.add_tree(tree, self._nodes))
        return math.nan if value is None else value

    def held(self, tree: Operation) -> int | None:
        """Return the index of the argument that gives an `if`, `min` or `max` its value."""
        if tree.operator == "if":
            test = self.of(tree.arguments[0])
            return None if math.isnan(test) else 1 if test else 2
        if tree.operator not in ("min", "max"):
            return None
        values = [self._plain(argument) for argument in tree.arguments]
        choose = min if tree.operator == "min" else max
        return None if any(map(math.isnan, values)) else values.index(choose(values))

    def decisions(self, tree: Tree) -> Iterator[Operation]:
        """Yield the comparisons, `min` and `max`, except in a branch that `if` passes over."""
        if isinstance(tree, Chain):
            for part in (tree.first, *(operand for _, operand in tree.rest)):
                yield from self.decisions(part)
        elif isinstance(tree, Operation):
            for place, argument in enumerate(tree.arguments):
                if tree.operator != "if" or place in (0, self.held(tree)):
                    yield from self.decisions(argument)
            if tree.operator in (*COMPARISONS, "min", "max"):
                yield tree

    def outcomes(self, tree: Tree) -> list[bool]:
        """Tell for each comparison among the `decisions` whether it is true."""
        return [self.of(each) > 0 for each in self.decisions(tree) if each.operator in COMPARISONS]


@dataclass(eq=False)
class Sum:
    """A sum is a formula with the numbers put into it, and its result unless it only compares."""

    tree: Tree
    operands: Mapping[str, Carried]
    result: Carried | None = None

    def __post_init__(self) -> None:
        exact = Calculator({name: each.value * each.size for name, each in self.operands.items()})
        self._outcomes = exact.outcomes(self.tree)
        self._value = exact.of(self.tree)
        if self.result and self._value == 0:
            self.result.value = 0.0

    def by_hand(self) -> Calculator:
        """Return a calculator that holds the printed numbers."""
        return Calculator({name: each.printed * each.size for name, each in self.operands.items()})

    def comes_out(self) -> bool:
        """Tell whether the printed numbers give the printed result and the same comparisons."""
        by_hand = self.by_hand()
        if by_hand.outcomes(self.tree) != self._outcomes:
            return False
        return not self.result or self.result.is_rounding_of(
            by_hand.of(self.tree) / self.result.size
        )

    def sharpen(self) -> bool:
        """Add a digit to the operand whose rounding matters most. False if none is rounded."""
        exact = {name: each.value * each.size for name, each in self.operands.items()}

        def harm(name: str) -> tuple[float, int]:
            own = self.operands[name]
            value = Calculator(exact | {name: own.printed * own.size}).of(self.tree)
            error = abs(value - self._value)
            return math.inf if math.isnan(error) else error, -own.digits

        rounded = [name for name, each in self.operands.items() if not each.is_whole]
        if rounded:
            worst = self.operands[max(rounded, key=harm)]
            worst.digits = worst.printed_digits + 1
        return bool(rounded)


def settle(sums: Sequence[Sum]) -> None:
    """Add digits until every sum comes out. `sums` are in the order in which they are worked."""
    changed = True
    while changed:  # a digit that one sum needs may tip the rounding of another
        changed = False
        for each in reversed(sums):
            while not each.comes_out() and each.sharpen():
                changed = True
