"""Convert between TOML tables and frozen dataclasses, and refuse any wrong shape clearly."""

import math
import sys
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, get_args, get_origin

from betaform.errors import located, not_one_of, refusal
from betaform.project.entries import Entries, Entry, Numbers


def require_keys(table: Mapping[str, Any], known: Iterable[str]) -> None:
    """Raise InputError for the first key of the table that is not known."""
    names = list(known)
    for key in table:
        if key not in names:
            raise not_one_of("key", key, names)


def as_table(value: Any, field: str | None = None) -> dict[str, Any]:
    """Return the value if it is a TOML table, or else raise InputError."""
    if not isinstance(value, dict):
        raise refusal(f"A table of keys belongs here, not {_kind(value)}.", field=field)
    return value


def as_tables(value: Any, heading: str) -> list[dict[str, Any]]:
    """Return the value if it is a list of TOML tables, or else raise InputError."""
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        hint = f"Start each one with [[{heading}]], in double brackets."
        raise refusal(f"'{heading}' must be a list of tables.", hint)
    return value


def as_text(value: Any, field: str) -> str:
    """Return the value if it is text, or else raise InputError."""
    if not isinstance(value, str):
        raise refusal(f"Text belongs here, not {_kind(value)}.", "Put it in quotes.", field=field)
    return value


def as_flag(value: Any, field: str) -> bool:
    """Return the value if it is true or false, or else raise InputError."""
    if not isinstance(value, bool):
        raise refusal(f"true or false belongs here, not {_kind(value)}.", field=field)
    return value


def as_entry(value: Any, field: str | None) -> Entry:
    """Return the value if it is a finite number or text, or None if blank. Refuse anything else."""
    if isinstance(value, str):
        return value if value.strip() else None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise refusal(f"A number belongs here, not {_kind(value)}.", field=field)
    if not abs(value) <= sys.float_info.max:
        raise refusal("A finite number belongs here.", field=field)
    return float(value)


def as_numbers(value: Any, field: str) -> Numbers:
    """Read a small table such as `{ G = 1.35, Q = 1.5 }`, without its blank entries."""
    entries = ((key, as_entry(item, key)) for key, item in as_table(value, field).items())
    return tuple((key, entry) for key, entry in entries if entry is not None)


def plain_keys(kind: type) -> list[str]:
    """List the fields of a dataclass that hold a text, a flag, a number or several numbers."""
    plain = (str, str | None, bool, Entry, Entries, Numbers)
    return [f.name for f in fields(kind) if f.type in plain and f.compare]


def read_plain(kind: type, table: Mapping[str, Any]) -> dict[str, Any]:
    """Read the table's values for the `plain_keys` of a dataclass, checking each one's type."""
    types = {f.name: f.type for f in fields(kind)}
    kept_blank = {f.name for f in fields(kind) if f.metadata.get("kept blank")}
    result: dict[str, Any] = {}
    for key in plain_keys(kind):
        if key in table:
            value = table[key]
            if value == "" and key in kept_blank:  # being there says what its row is
                result[key] = value
            elif types[key] == Entry:
                result[key] = as_entry(value, key)
            elif types[key] is bool:
                result[key] = as_flag(value, key)
            elif types[key] == Numbers:
                result[key] = as_numbers(value, key)
            elif types[key] == Entries:
                items = value if isinstance(value, list) else [value]
                result[key] = tuple(e for item in items if (e := as_entry(item, key)) is not None)
            elif types[key] == str | None and type(value) in (int, float):
                result[key] = repr(value)  # a formula that is only a number
            else:
                result[key] = as_text(value, key)
    return result


def write_plain(item: Any) -> dict[str, Any]:
    """Return the plain fields that differ from their defaults, ready to be written."""
    declared, written = {f.name: f for f in fields(item)}, {}
    for key in plain_keys(type(item)):
        if (value := getattr(item, key)) == declared[key].default:
            continue
        if declared[key].type == Numbers and len(dict(value)) < len(value):
            raise refusal("A key stands twice in this table.", field=key)
        written[key] = dict(tidy(value)) if declared[key].type == Numbers else tidy(value)
    return written


def row_types(kind: type) -> dict[str, type]:
    """Map each field of a dataclass that holds rows to the type of those rows."""
    tuples = ((f.name, get_args(f.type)[0]) for f in fields(kind) if get_origin(f.type) is tuple)
    return {name: row for name, row in tuples if is_dataclass(row) and isinstance(row, type)}


def read_record(kind: type, table: Mapping[str, Any], heading: str) -> Any:
    """Make a dataclass from a table, with its plain fields and its tables of rows."""
    rows = row_types(kind)
    require_keys(table, [*plain_keys(kind), *rows])
    values = read_plain(kind, table)
    for key, row_type in rows.items():
        values[key] = ()
        for number, item in enumerate(as_tables(table.get(key, []), f"{heading}.{key}")):
            with located(table=key, row=number):
                values[key] += (read_record(row_type, item, f"{heading}.{key}"),)
    return kind(**values)


def tidy(value: Any) -> Any:
    """Prepare a value for writing: a whole number loses its point, and infinity becomes text."""
    if isinstance(value, tuple):
        return [tidy(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)  # as text the file still opens, with the field marked
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e9
    return int(value) if whole else value


def _kind(value: Any) -> str:
    kinds = {bool: "true or false", str: "text", list: "a list", dict: "a table"}
    return kinds.get(type(value), "a number" if isinstance(value, int | float) else "a date")
