"""Pass text between the user and the model, with the system's decimal mark and no markup."""

import html
import re

from PySide6.QtCore import QLocale

from betaform.data.limits import limit_text, read_limit, split_limit
from betaform.number_text import exact, exact_percent, read_number
from betaform.project.entries import Entries, Entry


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def local(text: str) -> str:
    """Give the numbers in a text the system's decimal mark. Do not use it for formulas."""
    return text if decimal_mark() == "." else re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def entry_text(entry: Entry, percent: bool = False) -> str:
    """Write an entry as its editor shows it, with the system's decimal mark."""
    if isinstance(entry, str) and (limit := read_limit(entry)) and entry == limit_text(*limit):
        return local(entry)
    if entry is None or isinstance(entry, str):
        return entry or ""
    return local(exact_percent(entry) if percent else exact(entry))


def read_entry(text: str) -> tuple[Entry, str]:
    """Read a number, or else keep the text. Also returns a sentence if it was ambiguous."""
    reading = read_number(text, decimal_mark())
    if reading is None:
        return (text if text.strip() else None), ""
    note = f"Read '{text.strip()}' as {entry_text(reading.value)}." if reading.ambiguous else ""
    return reading.value, note


def read_entries(text: str) -> tuple[Entries, str]:
    """Read a list that is parted by semicolons, by a comma and a space, or by spaces."""
    parts = re.split(r";|,\s|(?<=[\d%])\s+(?=[\d.<>≤≥])", text)
    read = [_read_listed(part.strip()) for part in parts]
    return tuple(entry for entry, _ in read if entry is not None), " ".join(n for _, n in read if n)


def _read_listed(text: str) -> tuple[Entry, str]:
    """Read one entry of a list, where a censored test such as `≥ 1,5` becomes `>1.5`."""
    if limit := read_limit(text, decimal_mark()):
        return limit_text(*limit), read_entry(split_limit(text)[1])[1]
    return read_entry(text)


def tip(text: str) -> str:
    """Make a tooltip that wraps, and in which Qt takes nothing for markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def with_powers(text: str) -> str:
    """Raise the powers of units, as from mm^2 to mm²."""
    return re.sub(r"\^([2-6])(?![\d.])", lambda power: "²³⁴⁵⁶"[int(power[1]) - 2], text)
