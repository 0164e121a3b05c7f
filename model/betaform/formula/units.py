"""Units as engineers type them. pint is asked only about single symbols, and only when needed."""

import contextlib
import math
import re
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from betaform.errors import InputError, did_you_mean, refusal

_BASES = ("[length]", "[mass]", "[time]", "[temperature]")
Dimension = tuple[Fraction, ...]
NO_DIMENSION: Dimension = (Fraction(0),) * len(_BASES)

_USUAL = (
    "N", "kN", "MN", "daN", "Pa", "kPa", "MPa", "GPa", "mm", "cm", "m", "km", "kg", "t", "s", "Hz",
    "deg", "rad", "K", "kip", "ksi", "psi", "psf", "ksf", "plf", "klf", "pcf", "kcf", "lb", "lbf",
    "in", "ft",
)  # fmt: skip
# Where an engineer means something else than pint would take it for, or pint has no such unit.
_MEANINGS = {
    "lb": "lbf", "lbs": "lbf", "kips": "kip", "psf": "lbf/ft2", "ksf": "kip/ft2", "plf": "lbf/ft",
    "klf": "kip/ft", "pcf": "lbf/ft3", "kcf": "kip/ft3", "kipft": "kip*ft", "kipin": "kip*in",
    "°": "deg", "°C": "K", "degC": "K", "°F": "degR", "degF": "degR", "gal": "cm/s2",
}  # fmt: skip
# These are known without pint, which would delay the first result.
_LENGTH, _FORCE, _STRESS = (1, 0, 0, 0), (1, 1, -2, 0), (-1, 1, -2, 0)
_EVERYDAY = {
    "mm": (1e-3, _LENGTH), "cm": (1e-2, _LENGTH), "m": (1.0, _LENGTH),
    "N": (1.0, _FORCE), "kN": (1e3, _FORCE), "MN": (1e6, _FORCE),
    "kPa": (1e3, _STRESS), "MPa": (1e6, _STRESS), "GPa": (1e9, _STRESS),
}  # fmt: skip
_SHARES = {"%": 0.01, "‰": 0.001, "1": 1.0}
_AMBIGUOUS = {"ton": "t or kip", "tons": "t or kip", "k": "kip", "g": "kg or m/s2"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_PART = re.compile(r"\s*([^\W\d_]+|°[CF]?|[%‰1])(?:(?:\^|\*\*)\(?(-?\d(?:\.\d+)?)\)?|(-?\d))?\s*")
_lock = threading.Lock()


@dataclass(frozen=True)
class Powers:
    """The least and the greatest power that an angle may be taken to have in a quantity."""

    least: float
    most: float

    def __mul__(self, other: "Powers") -> "Powers":
        return Powers(self.least + other.least, self.most + other.most)

    def __pow__(self, power: float) -> "Powers":
        return Powers(*sorted(round(each * power, 6) for each in (self.least, self.most)))

    def __and__(self, other: "Powers") -> "Powers | None":
        least, most = max(self.least, other.least), min(self.most, other.most)
        return Powers(least, most) if least <= most + 1e-4 else None


PLAIN, ANGLE, EITHER = Powers(0, 0), Powers(1, 1), Powers(0, 1)


@dataclass(frozen=True)
class Unit:
    factor: float = 1.0  # its size in SI base units
    dimension: Dimension = NO_DIMENSION
    angle: Powers = PLAIN

    def __mul__(self, other: "Unit") -> "Unit":
        dimension = tuple(a + b for a, b in zip(self.dimension, other.dimension, strict=True))
        return _checked(self.factor * other.factor, dimension, self.angle * other.angle)

    def __pow__(self, power: Fraction | int) -> "Unit":
        with np.errstate(all="ignore"):
            factor = float(np.float64(self.factor) ** float(power))
        dimension = tuple(each * power for each in self.dimension)
        return _checked(factor, dimension, self.angle ** float(power))


def _checked(factor: float, dimension: Dimension, angle: Powers) -> Unit:
    if not 1e-150 < factor < 1e150:
        raise refusal("This unit is too large or too small to compute with.")
    return Unit(factor, dimension, angle)


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """Such as MPa, N/mm², kNm, kN·m, kN/m^2, cm3, kip-ft or kg/(m·s). Nothing, or -, is no unit."""
    plain = text.strip().translate(_SUPERSCRIPTS)
    if plain in ("", "-", "–"):
        return Unit()
    if len(plain) > 40:
        raise refusal("This is too long for a unit.")
    above, *below = plain.split("/")
    unit = _product(above, text)
    for part in map(str.strip, below):
        bracketed = part.startswith("(") and part.endswith(")")
        if not bracketed and not _PART.fullmatch(part) and _PART.match(part):
            raise refusal(f"'{text}' can be read in two ways.", "Put brackets round the divisor.")
        unit *= _product(part[1:-1] if bracketed else part, text) ** -1
    return unit


def same_unit(first: str, second: str) -> bool:
    """However they are spelled. A label that is no unit equals only itself."""
    if first.strip() == second.strip():
        return True
    try:
        one, other = parse_unit(first), parse_unit(second)
    except InputError:
        return False
    return one.dimension == other.dimension and math.isclose(one.factor, other.factor)


def _product(text: str, whole: str) -> Unit:
    unit, at = Unit(), 0
    # A 1 stands only first, as in 1/s: in m^11 it would leave m^1.
    while (match := _PART.match(text, at)) and not (at and match[1] == "1"):
        unit *= _symbol(match[1]) ** Fraction(match[2] or match[3] or 1)
        if match.end() == len(text):
            return unit
        at = match.end() + (text[match.end()] in "*·⋅.×-")
    raise refusal(f"'{whole}' is not a unit.", "Write it like kN/m², kNm or kip-ft.")


def _symbol(symbol: str) -> Unit:
    if symbol in _SHARES:
        return Unit(_SHARES[symbol])
    if symbol in _MEANINGS:
        return parse_unit(_MEANINGS[symbol])
    if symbol in _EVERYDAY:
        factor, powers = _EVERYDAY[symbol]
        return Unit(factor, tuple(map(Fraction, powers)))
    if moment := re.fullmatch(r"(N|kN|MN|daN)(mm|cm|m)", symbol):
        return _symbol(moment[1]) * _symbol(moment[2])
    if symbol in _AMBIGUOUS:
        raise refusal(f"The unit '{symbol}' is ambiguous.", f"Write {_AMBIGUOUS[symbol]}.")
    known = [*_USUAL, "kNm", "Nmm", "Nm", "MNm"]
    # mPa and kn are real units, but here they are slips that would be off by far.
    slip = symbol not in known and symbol.casefold() in map(str.casefold, known)
    unit = None if slip else _from_pint(symbol)
    if unit is None:
        raise refusal(f"Unknown unit '{symbol}'.", did_you_mean(symbol, known))
    return unit


@lru_cache(maxsize=1)
def _registry() -> Any:
    import pint  # a third of a second, so not at start-up

    return pint.UnitRegistry()


def _from_pint(symbol: str) -> Unit | None:
    import pint

    with _lock, contextlib.suppress(pint.PintError):  # such as a prefix on degrees or decibels
        registry = _registry()
        if not registry.parse_unit_name(symbol):
            return None
        name = registry.get_name(symbol)
        base, powers = (
            registry.Quantity(1.0, name).to_base_units(),
            registry.get_dimensionality(name),
        )
        if (
            any(key not in _BASES for key in powers)
            or registry.Quantity(0.0, name).to_base_units().m
        ):
            return None
        angle = (EITHER if base.m == 1 else ANGLE) ** dict(base.unit_items()).get("radian", 0)
        return Unit(float(base.m), tuple(Fraction(powers.get(key, 0)) for key in _BASES), angle)
    return None


_METRIC = (
    "kN", "kNm", "MPa", "kN/m", "kN/m³", "m", "m²", "m³", "m⁴", "kNm²", "s", "Hz", "kg", "m/s",
    "m/s²",
)  # fmt: skip
_CUSTOMARY = ("kip", "kip-ft", "ksi", "klf", "pcf", "in", "in²", "in³", "in⁴")


def unit_for(dimension: Dimension, in_use: tuple[str, ...]) -> tuple[str, float]:
    """A unit to show a result in, and its size: one of the user's own, or else a usual one."""
    if dimension == NO_DIMENSION:
        return "", 1.0
    customary = any(
        re.search(r"\b(kip|ksi|psi|[pk][slc]f|lbf?|ft|in)(\b|\d)", text) for text in in_use
    )
    for text in (*in_use, *(_CUSTOMARY if customary else ()), *_METRIC):
        if parse_unit(text).dimension == dimension:
            return text, parse_unit(text).factor
    powers = zip(("m", "kg", "s", "K"), dimension, strict=True)
    return "·".join(
        symbol + (f"^{float(p):.4g}" if p != 1 else "") for symbol, p in powers if p
    ), 1.0
