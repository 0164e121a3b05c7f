"""Text between the user and the model: the system's decimal mark, and text that stays text."""

import html
import re

from PySide6.QtCore import QLocale

from betaform.number_text import exact, exact_percent, read_number
from betaform.project.entries import Entries, Entry


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def local(text: str) -> str:
    """Text in which numbers have the system's decimal mark. Not for formulas."""
    return text if decimal_mark() == "." else re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def entry_text(entry: Entry, percent: bool = False) -> str:
    if entry is None or isinstance(entry, str):
        return entry or ""
    return local(exact_percent(entry) if percent else exact(entry))


def read_entry(text: str) -> tuple[Entry, str]:
    """A number, or else the text itself; and a sentence if it could have been read otherwise."""
    reading = read_number(text, decimal_mark())
    if reading is None:
        return (text if text.strip() else None), ""
    note = f"Read '{text.strip()}' as {entry_text(reading.value)}." if reading.ambiguous else ""
    return reading.value, note


def read_entries(text: str) -> tuple[Entries, str]:
    """A list, parted by semicolons, by a comma and a space, or by spaces between numbers."""
    parts = re.split(r";|,\s|(?<=[\d%])\s+(?=[\d.])", text)
    read = [read_entry(part.strip()) for part in parts]
    return tuple(entry for entry, _ in read if entry is not None), " ".join(n for _, n in read if n)


def tip(text: str) -> str:
    """A tooltip that wraps, and in which Qt takes nothing for markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""
