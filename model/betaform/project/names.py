"""Find, rename or remove a name wherever it stands in a check.

The fields of the check's dataclasses say what they hold (see `project.entries`), so a new kind of
row needs no entry here.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

from betaform.formula.tokens import rename
from betaform.project.entries import Entry, Holds, Numbers, holds

_Record = TypeVar("_Record")
_Change = Callable[[str], str]


def renamed_in(record: _Record, old: str, new: str) -> _Record:
    """Change a name in a check or one of its rows, both where it is defined and where used."""
    return _mapped(
        record, lambda name: new if name == old else name, lambda text: rename(text, old, new)
    )


def with_formula(record: _Record, old: str, new: str) -> _Record:
    """Replace every formula of the check that reads exactly `old`."""
    return _mapped(record, str, lambda text: new if text == old else text)


def formulas_in(record: Any) -> list[str]:
    """List the text of every formula, and of every field that may hold one, valid or not."""
    found: list[str] = []

    def note(text: str) -> str:
        found.append(text)
        return text

    _mapped(record, str, note)
    return found


def without(record: _Record, names: Collection[str]) -> _Record:
    """Remove from the check whatever defines these names or is listed under them.

    Formulas keep the names, and so show what is missing.
    """
    changes: dict[str, Any] = {}
    for key, kind, value in _fields_of(record):
        if kind == "reference" and value in names:
            changes[key] = ""
        elif kind in ("by name", "words by name"):
            changes[key] = tuple(row for row in value if not any(n in names for n in row[:-1]))
        elif kind == "rows":
            kept = (row for row in value if defined_by(row) not in names)
            changes[key] = tuple(without(row, names) for row in kept)
    return _changed(record, changes)


def defined_by(row: Any) -> str | None:
    """Return the name that a row defines for formulas, or None if, like a mode, it defines none."""
    return next((value for _, kind, value in _fields_of(row) if kind == "definition"), None)


def _mapped(record: _Record, on_name: _Change, on_formula: _Change) -> _Record:
    def entry(value: Entry) -> Entry:
        return on_formula(value) if isinstance(value, str) else value

    changes: dict[str, Any] = {}
    for key, kind, value in _fields_of(record):
        if kind in ("definition", "reference"):
            changes[key] = on_name(value)
        elif kind == "formula":
            changes[key] = entry(value)
        elif kind == "by name":
            changes[key] = tuple((*map(on_name, row[:-1]), entry(row[-1])) for row in value)
        elif kind == "words by name":
            changes[key] = tuple((on_name(name), word) for name, word in value)
        elif kind == "by key":
            changes[key] = tuple((own, entry(number)) for own, number in value)
        elif kind == "rows":
            changes[key] = tuple(_mapped(row, on_name, on_formula) for row in value)
    return _changed(record, changes)


def _fields_of(record: Any) -> Iterator[tuple[str, Holds | None, Any]]:
    for field in fields(record):
        value, kind = getattr(record, field.name), holds(field)
        if field.type == Entry:
            kind = "formula"
        elif field.type == Numbers:
            kind = kind or "by key"
        elif isinstance(value, tuple) and value and is_dataclass(value[0]):
            kind = "rows"
        yield field.name, kind, value


def _changed(record: _Record, changes: dict[str, Any]) -> _Record:
    return cast("_Record", replace(cast("Any", record), **changes))
