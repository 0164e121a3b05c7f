"""Take a number that was typed with its unit, such as `7500 mm`, into a row of a check."""

from betaform.errors import InputError
from betaform.formula.units import converted, parse_unit, same_unit
from betaform.number_text import exact
from betaform.project.entries import Entry
from betaform.project.types import Check


def in_own_unit(check: Check, number: float, unit: str, own: str) -> tuple[Entry, str] | None:
    """Return the entry and the row's unit, for a row whose unit has been `own`.

    A row without a unit takes the typed one, and otherwise the number is converted. A unit that
    does not fit stays in the entry, where it is marked. None means that it may be no unit at all.
    """
    if same_unit(unit, own):
        return number, own
    if unit in check.names():  # 2 h may stand for 2*h
        return None
    try:
        parse_unit(unit)
        if not own.strip():
            return number, unit
        value = converted(number, unit, own) if check.units == "convert" else None
    except InputError:
        return None
    return f"{exact(number)}[{unit}]" if value is None else value, own
