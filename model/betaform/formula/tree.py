"""The parsed form of a formula."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Operation:
    """A function call, a power, a comparison or a negation (`neg`)."""

    operator: str
    arguments: tuple["Tree", ...]


@dataclass(frozen=True)
class Chain:
    """A run of sums or of products. It is flat, so that a long formula is not a deep one."""

    first: "Tree"
    rest: tuple[tuple[str, "Tree"], ...]


Tree: TypeAlias = Number | Name | Operation | Chain


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    tree: Tree
    names: dict[str, tuple[int, int]]  # where each name first stands
