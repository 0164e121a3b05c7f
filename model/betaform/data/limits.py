"""Read and write a censored test, of which only a limit is known: `>50` or `<0.2`."""

import re

from betaform.number_text import exact, read_number

# The side of its limit on which a test's true value lies.
BELOW, EXACT, ABOVE = -1, 0, 1
SIGNS = {BELOW: "<", EXACT: "", ABOVE: ">"}

_LIMIT = re.compile(r"(?:([>＞≥≧⩾])|[<＜≤≦⩽])=?\s*(.+)")


def split_limit(text: str) -> tuple[int, str]:
    """Split a text into the side that its leading sign gives, or else EXACT, and the rest."""
    found = _LIMIT.fullmatch(text.strip())
    return (ABOVE if found[1] else BELOW, found[2]) if found else (EXACT, text)


def read_limit(text: str, decimal_mark: str = ".") -> tuple[int, float] | None:
    """Return the side and the limit of a censored test, or None if the text is not one."""
    side, rest = split_limit(text)
    reading = read_number(rest, decimal_mark) if side else None
    return (side, reading.value) if reading else None


def limit_text(side: int, value: float) -> str:
    """Write a censored test as a project keeps it, such as `>50`."""
    return SIGNS[side] + exact(value)
