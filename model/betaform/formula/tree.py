"""Define the parsed form of a formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from betaform.formula.operators import COMPARISONS, LOGICAL


@dataclass(frozen=True)
class Number:
    """This is a number without a unit."""

    value: float


@dataclass(frozen=True)
class Quantity:
    """This is a number with a unit, such as 60[MPa]."""

    value: float
    unit: str


@dataclass(frozen=True)
class Name:
    """This is the name of an input or a step, or pi."""

    name: str


@dataclass(frozen=True)
class Operation:
    """An operation is a function call, a power, a comparison or a negation (`neg`)."""

    operator: str
    arguments: tuple["Tree", ...]


@dataclass(frozen=True)
class Chain:
    """A chain is a run of sums or of products. It is flat, so a long formula is not deep."""

    first: "Tree"
    rest: tuple[tuple[str, "Tree"], ...]


Tree: TypeAlias = Number | Quantity | Name | Operation | Chain


@dataclass(frozen=True, eq=False)
class Formula:
    """This is a parsed formula, with its text and what it refers to."""

    text: str
    tree: Tree
    names: dict[str, tuple[int, int]]  # where each name first stands
    units: dict[str, tuple[int, int]]  # where each unit in square brackets first stands
    numbers: frozenset[float]
    has_percentage: bool = False
    # A sentence for each part that a spreadsheet would read in another way.
    spreadsheet_differences: tuple[str, ...] = ()


def parts_of(tree: Tree) -> Iterator[Tree]:
    """Yield the tree itself, and then every part of it."""
    yield tree
    match tree:
        case Chain(first, rest):
            for operand in (first, *(operand for _, operand in rest)):
                yield from parts_of(operand)
        case Operation(_, arguments):
            for argument in arguments:
                yield from parts_of(argument)


def is_condition(tree: Tree) -> bool:
    """Tell whether the tree is a comparison or a logical function, and so is only 0 or 1."""
    return isinstance(tree, Operation) and tree.operator in (*COMPARISONS, *LOGICAL)


def names_in(tree: Tree) -> set[str]:
    """Return the names that a tree uses."""
    return {part.name for part in parts_of(tree) if isinstance(part, Name)}


def written(tree: Tree, depth: int = 3) -> str:
    """Write a part of a formula for a message, with … for what is deeper than `depth`."""

    def inner(part: Tree) -> str:
        words = written(part, depth - 1) if depth else "…"
        is_power = isinstance(part, Operation) and part.operator in ("^", "neg")
        in_power = isinstance(tree, Operation) and tree.operator == "^"
        return f"({words})" if isinstance(part, Chain) or (is_power and in_power) else words

    match tree:
        case Number(value):
            return f"{value:g}"
        case Quantity(value, unit):
            return f"{value:g}[{unit}]"
        case Name(name):
            return name
        case Chain(first, rest):
            gap = " " if rest[0][0] in "+-" else ""
            shown = "".join(f"{gap}{sign}{gap}{inner(operand)}" for sign, operand in rest[:5])
            return inner(first) + shown + "…" * (len(rest) > 5)
        case Operation("neg", (operand,)):
            return f"-{inner(operand)}"
        case Operation(operator, (left, right)) if not operator[0].isalpha():
            return f"{inner(left)}{operator}{inner(right)}"
        case Operation(operator, arguments):
            parts = (written(each, depth - 1) if depth else "…" for each in arguments[:4])
            return f"{operator}({', '.join(parts)})"
