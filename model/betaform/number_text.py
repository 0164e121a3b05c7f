"""Numbers as people type and read them."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s*(?P<digits>[0-9.,][0-9.,' ]*?)(?:[eE](?P<exponent>[+-]?[0-9]{1,4}))?"
    r"\s*(?P<percent>%?)"
)
_LOOKALIKES = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ")
_LONGEST = 60


@dataclass(frozen=True)
class Reading:
    value: float
    ambiguous: bool = False  # such as 1,234, which the decimal mark decided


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
    """The digits as Python writes them, if they are well formed with this decimal mark."""
    whole, _, fraction = digits.partition(mark)
    if re.fullmatch(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})*", whole):
        whole = re.sub(r"[^0-9]", "", whole)
    return f"{whole}.{fraction}" if (whole + fraction).isdigit() else ""


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return _tidy(repr(float(value)).removesuffix(".0"))


def exact_percent(value: float) -> str:
    if not math.isfinite(value) or (value and not 1e-6 <= abs(value) < 1e6):
        return exact(value)
    return f"{Decimal(repr(float(value))).scaleb(2).normalize():f}%"


def rounded(value: float | None, digits: int = 4, zeros: bool = False) -> str:
    """A number to sensible digits, with its trailing zeros if they are asked for."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10**digits - 0.5 <= abs(value) < 1e7:
        return _minus(f"{value:.0f}")
    return _minus(_tidy(f"{value:z{'#' if zeros and value else ''}.{digits}g}").removesuffix("."))


def fixed(value: float | None, decimals: int = 2) -> str:
    if value is None or not abs(value) < 1e5:
        return rounded(value)
    return _minus(f"{value:z.{decimals}f}")


def percent(value: float | None) -> str:
    return "–" if value is None or not math.isfinite(value) else f"{rounded(100 * value, 3)}%"


def probability(value: float | None) -> str:
    if value is None or math.isnan(value):
        return "–"
    if 0 < value < 0.01:
        return _tidy(f"{value:.2e}").replace(".00e", "e")
    return "> 0.999" if 0.999 < value < 1 else rounded(value, 3)


def round_toward(value: float, direction: float, digits: int = 4) -> float:
    """Round to significant digits: up for a positive direction, else down."""
    if not math.isfinite(value):
        return value
    number = Decimal(repr(float(value)))
    unit = Decimal(1).scaleb(number.adjusted() - digits + 1)
    return float(number.quantize(unit, ROUND_CEILING if direction > 0 else ROUND_FLOOR))


def listed(words: list[str], most: int = 6) -> str:
    """`a, b and c`, cut short where the list is long."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _tidy(text: str) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", text) if "e" in text else text


def _minus(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
