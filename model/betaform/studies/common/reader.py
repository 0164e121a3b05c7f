"""Validate a study's fields, gathering every fault."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, TypeVar

from betaform.binding.entries import Values
from betaform.errors import Problems, located, not_one_of, refusal
from betaform.project.types import Check

_Row = TypeVar("_Row")
_MOST_IN_LIST = 12


class Rule(NamedTuple):
    """A rule is a condition on a number, with the words that complete 'It must be …'."""

    holds: Callable[[float], bool]
    words: str


POSITIVE = Rule(lambda x: 1e-12 <= x <= 1e12, "greater than zero")
NOT_NEGATIVE = Rule(lambda x: 0 <= x <= 1e12, "zero or more")
ANY = Rule(lambda x: abs(x) <= 1e12, "below 1e12 in size")
COV = Rule(lambda x: x == 0 or 1e-4 <= x <= 2, "zero, or from 0.01% to 200%: type 15% or 0.15")
SPREAD = Rule(lambda x: 1e-4 <= x <= 2, "from 0.01% to 200%: type 15% or 0.15")
PROBABILITY = Rule(lambda x: 1e-15 <= x < 1, "between 0 and 1: type 5% or 0.05")
SMALL_PROBABILITY = Rule(lambda x: 1e-15 <= x <= 0.4, "from 1e-15 to 0.4")
BETA = Rule(lambda x: 0.1 <= x <= 10, "from 0.1 to 10")
YEARS = Rule(lambda x: 1e-3 <= x <= 1e7, "from 0.001 to 10 million years")


class Reader:
    """A reader validates a study's fields, and gathers every fault to show all together.

    A faulty field reads as NaN. Call `finish` before computing with any value.
    """

    def __init__(self) -> None:
        self.problems = Problems()
        self._values = Values(Check(name=""), {}, self.problems)
        self._place: dict[str, Any] = {}

    def finish(self) -> None:
        """Raise InputError if any field had a fault."""
        self.problems.raise_any()

    def at(self, field: str | None = None) -> AbstractContextManager[None, bool]:
        """Return a context that catches a refusal, and records it as a fault of this field."""
        return self.problems.at(field=field, **self._place)

    def optional(self, record: object, key: str, rule: Rule) -> float | None:
        """Read the number in a field, or return None if the field is empty."""
        return None if getattr(record, key) is None else self.number(record, key, rule)

    def number(self, record: object, key: str, rule: Rule, default: float | None = None) -> float:
        """Read the number in a field. An empty field is a fault unless there is a default."""
        entry = getattr(record, key)
        return default if entry is None and default is not None else self._read(entry, key, rule)

    def numbers(
        self, record: object, key: str, rule: Rule, default: Sequence[float] | None = None
    ) -> list[float]:
        """Read the distinct numbers of a list of at most twelve, or the default if empty."""
        entries = getattr(record, key)
        with self.at(key):
            if not entries and default is None:
                raise refusal("Give one value or more.", missing=True)
            if len(entries) > _MOST_IN_LIST:
                raise refusal(f"Give {_MOST_IN_LIST} values at most.")
        values = [self._read(entry, key, rule) for entry in entries[:_MOST_IN_LIST]]
        return list(dict.fromkeys(values or default or ()))

    def sequence(self, record: object, key: str, rule: Rule) -> list[float]:
        """Read all the numbers of a list of any length, in their order and with any repeats."""
        return [self._read(entry, key, rule) for entry in getattr(record, key)]

    def choice(self, record: object, key: str, known: Iterable[str]) -> str:
        """Read the word in a field, which must be one of `known`."""
        word: str = getattr(record, key)
        with self.at(key):
            if word not in known:
                raise not_one_of(key, word, known)
        return word

    def rows(
        self,
        table: str,
        records: Sequence[_Row],
        least: int = 0,
        most: int = 50,
        unique: bool = True,
    ) -> Iterator[_Row]:
        """Go through a table's rows. A fault that is found meanwhile is placed in that row."""
        with self.at(), located(table=table):
            if len(records) < least:
                raise refusal(f"Add a {table}.", missing=True)
            if len(records) > most:
                raise refusal(f"There is room for {most} rows at most.")
        names: set[str] = set()
        for row, record in enumerate(records[:most]):
            self._place = {"table": table, "row": row}
            with self.at("name"):
                if (name := getattr(record, "name", None) if unique else None) == "":
                    raise refusal("Give a name.", missing=True)
                if name in names:
                    raise refusal("This name is used twice.")
                names |= {name} if name else set()
            yield record
        self._place = {}

    def _read(self, entry: float | str | None, key: str, rule: Rule) -> float:
        with self.at(key):
            value = self._values.of(entry)
            if value is None or not rule.holds(float(value)):
                raise refusal(f"It must be {rule.words}.")
            return float(value)
        return math.nan
