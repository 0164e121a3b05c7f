"""Lay out one worked line: its symbol, its formula, the numbers put in, and the result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from betaform.binding.scope import Scope
from betaform.formula.angles import angle_powers
from betaform.formula.cases import as_cases
from betaform.formula.dimensions import Dimensions
from betaform.formula.layout import DEEPEST, HELD, Box, depth, number_box, tree_box
from betaform.formula.lines import broken, width
from betaform.formula.operators import COMPARISONS
from betaform.formula.tree import Chain, Name, Number, Operation, Quantity, Tree, names_in
from betaform.formula.units import ANGLE, NO_DIMENSION, unit_for
from betaform.present.worked.digits import MOST_DIGITS, Carried, Sum

EQUALS: Box = ["sign", "="]
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line is a step, a condition or a mode's comparison. A part that it lacks is None."""

    symbol: Box | None = None
    formula: Box | None = None
    numbers: Box | None = None  # the formula, with the numbers put in
    result: Box | None = None
    decisions: tuple[Box, ...] = ()  # each comparison, min and max, with its arguments worked out
    description: str = ""
    clause: str = ""
    verdict: str = ""  # of a condition or a verification
    fails: bool = False
    concludes: bool = False  # it is the verdict on a mode

    @property
    def is_condition(self) -> bool:
        """Tell whether the line is one of the check's conditions."""
        return bool(self.verdict) and not self.concludes

    def stages(self) -> list[Box]:
        """List the formula, numbers and result, without one that only repeats the one before."""
        boxes = [box for box in (self.formula, self.numbers, self.result) if box]
        return [box for box, last in zip(boxes, [self.symbol, *boxes], strict=False) if box != last]

    def rows(self, room: float) -> list[Box]:
        """Break the stages into rows of `room` ems. With a symbol, each stage starts with =."""
        joint: Box = EQUALS if self.symbol else ["word", "→"]
        rows: list[Box] = []
        stages = [["row", joint, _plainest(stage, room - 2)] for stage in self.stages()]
        if stages and self.symbol and self.result:
            stages[-1][2] = ["result", stages[-1][2]]
        if stages and not self.symbol:
            stages[0] = ["row", stages[0][2]]
        for stage in stages:
            is_last = stage is stages[-1] or len(rows) == 1
            if rows and is_last and width(rows[-1]) + width(stage) <= room:
                rows[-1] = rows[-1] + stage[1:]
            else:
                rows += [stage] if width(stage) <= room else _indented(broken(stage, room - 1.4))
        return rows


def _plainest(stage: Box, room: float) -> Box:
    """Set a choice such as `if` as its cases, unless they are too large for one row."""
    if depth(stage) >= DEEPEST:
        return stage
    cases = as_cases(stage)
    return cases if width(cases) <= room else stage


def _indented(rows: list[Box]) -> list[Box]:
    """Indent all the rows of one stage but the first, past its = sign."""
    return [rows[0], *(["row", *[["space"]] * 6, *row[1:]] for row in rows[1:])]


def printed(number: Carried) -> Box:
    """Make the box of a number with its unit, as it is printed."""
    return number_box(number.printed, number.unit)


def numbers_put_in(worked: Sum) -> Box:
    """Set the formula with its printed numbers, and mark the branch that each choice takes."""
    by_hand = worked.by_hand()

    def put_in(tree: Tree, counts: bool) -> Tree:
        match tree:
            case Name(name) if name in worked.operands:
                return _literal(worked.operands[name])
            case Chain(first, rest):
                return Chain(
                    put_in(first, counts), tuple([(s, put_in(t, counts)) for s, t in rest])
                )
            case Operation(operator, arguments):
                held = by_hand.held(tree) if counts else None
                parts = []
                for place, argument in enumerate(arguments):
                    part = put_in(argument, counts and (operator != "if" or place in (0, held)))
                    parts.append(Operation(HELD, (part,)) if place == held else part)
                return Operation(operator, tuple(parts))
        return tree

    return tree_box(put_in(worked.tree, True))


def _literal(number: Carried) -> Tree:
    return Quantity(number.printed, number.unit) if number.unit else Number(number.printed)


def decisions(worked: Sum, scope: Scope) -> Iterator[Box]:
    """Yield the values behind each comparison, min and max, if the line does not show them."""
    by_hand = worked.by_hand()
    for choice in dict.fromkeys(by_hand.decisions(worked.tree)):
        unit, size = _unit_of(choice.arguments, worked, scope)
        values = [by_hand.of(argument) / size for argument in choice.arguments]
        if any(map(math.isnan, values)):
            continue
        shown = tuple(map(_literal, _told_apart(values, unit)))
        is_outermost = choice == worked.tree
        unseen = [
            n for n, each in enumerate(choice.arguments) if not _stands_in(each, unit, worked)
        ]
        if choice.operator in COMPARISONS:
            if by_hand.of(choice) <= 0:
                yield tree_box(Operation(_OPPOSITES[choice.operator], shown))
            elif unseen or is_outermost:
                yield tree_box(Operation(choice.operator, shown))
        elif unseen:
            held = by_hand.held(choice)
            if is_outermost and unseen == [held] and worked.result and worked.result.unit == unit:
                continue  # the result is that number
            marked = (Operation(HELD, (t,)) if n == held else t for n, t in enumerate(shown))
            yield tree_box(Operation(choice.operator, tuple(marked)))


def _stands_in(part: Tree, unit: str, worked: Sum) -> bool:
    """Tell whether a part is printed as one number in this unit."""
    match part:
        case Name(name):
            return worked.operands[name].unit == unit
        case Quantity(_, own):
            return own == unit
    return isinstance(part, Number)


def _told_apart(values: Sequence[float], unit: str) -> list[Carried]:
    numbers = [Carried(value, unit) for value in values]
    different = len({f"{value:.13g}" for value in values})

    def in_order() -> bool:
        ranked = [each.printed for each in sorted(numbers, key=lambda each: each.value)]
        return len(set(ranked)) >= different and ranked == sorted(ranked)

    while not in_order() and numbers[0].digits < MOST_DIGITS:
        for each in numbers:
            each.digits += 1
    return numbers


def _unit_of(parts: Sequence[Tree], worked: Sum, scope: Scope) -> tuple[str, float]:
    """Choose a unit for the values that are compared, preferring one that the formula has."""
    if not any(scope.units.values()) and not any(isinstance(part, Quantity) for part in parts):
        return "", 1.0
    dimensions = Dimensions(scope.units)
    dimension = next(filter(None, map(dimensions.of, parts)), NO_DIMENSION)
    if dimension == NO_DIMENSION:
        is_angle = any(angle_powers(part, scope.units) == ANGLE for part in parts)
        return ("deg", math.pi / 180) if is_angle else ("", 1.0)
    used = set().union(*map(names_in, parts))
    own = [part.unit for part in parts if isinstance(part, Quantity)]
    own += [each.unit for name, each in worked.operands.items() if name in used]
    own += [worked.result.unit] if worked.result else []
    return unit_for(dimension, (*filter(None, own), *dimensions.in_use))
