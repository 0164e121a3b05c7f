"""Declare what a field of a project can hold."""

import uuid
from collections.abc import Mapping
from dataclasses import Field
from typing import Any, Literal, TypeAlias

# A number; or text, which is a formula of constants or is not valid yet; or nothing.
Entry: TypeAlias = float | str | None
Entries: TypeAlias = tuple[float | str, ...]
Numbers: TypeAlias = tuple[tuple[str, float | str], ...]  # a small table of entries, by key

# What a field has to do with the names in a check. Every Entry may hold a formula.
Holds: TypeAlias = Literal[
    "definition", "reference", "formula", "by name", "words by name", "by key", "rows"
]
DEFINITION = {"holds": "definition"}  # a name that formulas can use
REFERENCE = {"holds": "reference"}  # such a name, defined elsewhere
FORMULA = {"holds": "formula"}
BY_NAME = {"holds": "by name"}  # rows of names that end in an entry
WORDS_BY_NAME = {"holds": "words by name"}  # rows of a name and a word, which is no formula


def holds(field: Field[Any]) -> Holds | None:
    """Return what one of the markers above declares a dataclass field to hold."""
    kind: Holds | None = field.metadata.get("holds")
    return kind


def freeze(record: Any, *keys: str) -> None:
    """Turn these fields of a frozen record into tuples, so that Python can give dicts and lists."""
    for key in keys:
        if type(value := getattr(record, key)) is not tuple:
            rows = value.items() if isinstance(value, Mapping) else value
            frozen = tuple(tuple(row) if isinstance(row, list) else row for row in rows)
            object.__setattr__(record, key, frozen)


def new_identity() -> str:
    """Make the code that identifies a check or study through its edits. It is not saved."""
    return uuid.uuid4().hex
