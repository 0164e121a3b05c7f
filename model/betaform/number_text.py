"""Read and write numbers as people type them."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import Self

_NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s*(?P<digits>[0-9.,][0-9.,' ]*?)(?:[eE](?P<exponent>[+-]?[0-9]{1,4}))?"
    r"\s*(?P<percent>%?)"
)
_LOOKALIKES = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ")
_LONGEST = 60


class NumberText(str):
    """This is the text of a number, which also keeps the number with all its digits.

    As a table's cell it is shown as the text, and exported as the number. It compares as the text,
    and whatever is joined to it makes plain text.
    """

    value: float
    in_percent: bool  # the text shows the value times 100, with a % sign

    def __new__(cls, text: str, value: float = math.nan, in_percent: bool = False) -> Self:
        made = super().__new__(cls, text)
        made.value, made.in_percent = float(value), in_percent
        return made


NO_NUMBER = NumberText("–")


@dataclass(frozen=True)
class Reading:
    """A reading is the number that a typed text stands for, and whether that is ambiguous."""

    value: float
    ambiguous: bool = False  # such as 1,234, which the decimal mark decided


@lru_cache(maxsize=512)
def read_number(text: str, decimal_mark: str = ".") -> Reading | None:
    """Read `0.15`, `0,15`, `15%`, `1.5e-1`, `−3` or `1 234,5`. None if it is not a number."""
    text = text.translate(_LOOKALIKES).strip()
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        return None
    digits = match["digits"].strip()
    with_point, with_comma = _plain(digits, "."), _plain(digits, ",")
    ambiguous = bool(with_point and with_comma and with_point != with_comma)
    if ambiguous and match["exponent"]:  # nobody groups the digits of 1,234e5
        plain, ambiguous = digits.replace(",", "."), False
    elif decimal_mark == ",":
        plain = with_comma or with_point
    else:
        plain = with_point or with_comma
    if not plain:
        return None
    exponent = int(match["exponent"] or 0) - (2 if match["percent"] else 0)
    value = float(f"{match['sign']}{plain}e{exponent}")
    return Reading(value, ambiguous) if math.isfinite(value) else None


def _plain(digits: str, mark: str) -> str:
    """Rewrite the digits as Python reads them, or return "" if they do not suit this mark."""
    whole, _, fraction = digits.partition(mark)
    if re.fullmatch(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})*", whole):
        whole = re.sub(r"[^0-9]", "", whole)
    return f"{whole}.{fraction}" if (whole + fraction).isdigit() else ""


def exact(value: float) -> NumberText:
    """Write the shortest text that reads back as the same number."""
    return NumberText(_tidy(repr(float(value)).removesuffix(".0")), value)


def exact_percent(value: float) -> NumberText:
    """Write a fraction as the shortest percentage that reads back as the same number."""
    if not math.isfinite(value) or (value and not 1e-6 <= abs(value) < 1e6):
        return exact(value)
    return NumberText(f"{Decimal(repr(float(value))).scaleb(2).normalize():f}%", value, True)


def rounded(value: float | None, digits: int = 4, zeros: bool = False) -> NumberText:
    """Write a number to so many significant digits. `zeros` keeps its trailing zeros."""
    if value is None or math.isnan(value):
        return NO_NUMBER
    if math.isinf(value):
        return NumberText("∞" if value > 0 else "−∞", value)
    if 10**digits - 0.5 <= abs(value) < 1e7:
        return NumberText(_minus(f"{value:.0f}"), value)
    text = _tidy(f"{value:z{'#' if zeros and value else ''}.{digits}g}").removesuffix(".")
    return NumberText(_minus(text), value)


def fixed(value: float | None, decimals: int = 2) -> NumberText:
    """Write a number with so many decimals, unless it is too large for that."""
    if value is None or not abs(value) < 1e5:
        return rounded(value)
    return NumberText(_minus(f"{value:z.{decimals}f}"), value)


def percent(value: float | None) -> NumberText:
    """Write a fraction as a percentage with three significant digits."""
    if value is None or not math.isfinite(value):
        return NO_NUMBER
    return NumberText(f"{rounded(100 * value, 3)}%", value, True)


def probability(value: float | None) -> NumberText:
    """Write a probability with three significant digits, without ever rounding it up to 1."""
    if value is None or math.isnan(value):
        return NO_NUMBER
    if 0 < value < 0.01:
        return NumberText(_tidy(f"{value:.2e}").replace(".00e", "e"), value)
    return NumberText("> 0.999", value) if 0.999 < value < 1 else rounded(value, 3)


def round_toward(value: float, direction: float, digits: int = 4) -> float:
    """Round to significant digits: up for a positive direction, else down."""
    if not math.isfinite(value):
        return value
    number = Decimal(repr(float(value)))
    unit = Decimal(1).scaleb(number.adjusted() - digits + 1)
    return float(number.quantize(unit, ROUND_CEILING if direction > 0 else ROUND_FLOOR))


def listed(words: list[str], most: int = 6) -> str:
    """Join words as in `a, b and c`, cut short where the list is long."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _tidy(text: str) -> str:
    digits, _, exponent = text.partition("e")
    return f"{digits}e{int(exponent)}" if exponent else text


def _minus(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
