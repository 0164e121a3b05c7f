"""Work out the size and the dimension of a unit, and choose a unit for a result."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from betaform.errors import InputError, refusal
from betaform.formula.unit_text import TEN, Factor, read_factors, write_factors
from betaform.formula.vocabulary import ANGLES, GLOSSES, QUANTITIES, SYMBOLS, US_CUSTOMARY

Dimension = tuple[Fraction, ...]  # the powers of length, mass, time and temperature
NO_DIMENSION: Dimension = (Fraction(0),) * 4


@dataclass(frozen=True)
class Powers:
    """These are the least and the greatest power that an angle may have in a quantity."""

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
    """A unit has a size and a dimension, and may measure an angle."""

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
    """Read a unit such as MPa, N/mm², kNm2, kip-ft or kg/(m·s). Nothing, or -, is no unit.

    Raises InputError for a unit that is not in the vocabulary, or that has two meanings.
    """
    return _product(read_factors(text))


def is_unit(text: str) -> bool:
    """Tell whether the text can be read as a unit."""
    try:
        parse_unit(text)
    except InputError:
        return False
    return True


def describe_unit(text: str) -> str:
    """Say how a unit was read: kNm2 gives "kN·m², a bending stiffness".

    No unit gives an empty text. Raises InputError where `parse_unit` does.
    """
    factors = read_factors(text)
    if not factors:
        return ""
    quantity = _quantity(factors)
    glosses = "; ".join(dict.fromkeys(GLOSSES[s] for s, _ in factors if s in GLOSSES))
    reading = ", ".join(filter(None, (write_factors(factors), quantity)))
    return f"{reading} ({glosses})" if glosses else reading


def same_unit(first: str, second: str) -> bool:
    """Tell whether two texts spell the same unit. Any other label equals only itself."""
    if first.strip() == second.strip():
        return True
    try:
        one, other = parse_unit(first), parse_unit(second)
    except InputError:
        return False
    return one.dimension == other.dimension and math.isclose(one.factor, other.factor)


def converted(value: float, unit: str, to: str) -> float | None:
    """Convert a value to 12 digits, or return None if the units do not measure the same thing.

    Raises InputError where `parse_unit` does.
    """
    one, other = parse_unit(unit), parse_unit(to)
    if one.dimension != other.dimension or (one.angle == PLAIN) != (other.angle == PLAIN):
        return None
    return float(f"{value * one.factor / other.factor:.12g}")


def _quantity(factors: tuple[Factor, ...]) -> str:
    """Say in words what a unit measures, or return "" if that is not a usual quantity."""
    unit, length = _product(factors), parse_unit("m").dimension
    if unit.dimension == NO_DIMENSION:
        return "an angle" if unit.angle in (ANGLE, EITHER) else "a pure number"
    if len(factors) > 1 and factors[-1].power == -1:
        # The divisor does not cancel in the reader's mind: mm²/m is no length, and kNm/m no force.
        above, divisor = factors[:-1], _unit_of(factors[-1].symbol)
        per_length = divisor.dimension == length and any(
            power > 0 and _unit_of(symbol).dimension == length for symbol, power in above
        )
        if (per_length or divisor.angle != PLAIN) and (whole := _quantity(above)):
            return f"{whole}, per {'length' if per_length else 'angle'}"
    kinds = (kind for of, kind in QUANTITIES.items() if parse_unit(of).dimension == unit.dimension)
    return next(kinds, "")


def _product(factors: tuple[Factor, ...]) -> Unit:
    unit = Unit()
    for symbol, power in factors:
        unit *= _unit_of(symbol) ** power
    return unit


def _unit_of(symbol: str) -> Unit:
    if symbol == TEN:
        return Unit(10.0)
    size, powers = SYMBOLS[symbol]
    angle = EITHER if symbol == "rad" else ANGLE if symbol in ANGLES else PLAIN
    return Unit(size, tuple(map(Fraction, powers)), angle)


_METRIC = (
    "kN", "kNm", "MPa", "kN/m", "kN/m³", "m", "m²", "m³", "m⁴", "kNm²", "s", "Hz", "kg", "m/s",
    "m/s²",
)  # fmt: skip
_CUSTOMARY = ("kip", "kip-ft", "ksi", "klf", "pcf", "in", "in²", "in³", "in⁴")


def unit_for(dimension: Dimension, in_use: tuple[str, ...]) -> tuple[str, float]:
    """Choose a unit to show a result in, with its size: the first that fits of those in use.

    If none of them fits, it is a usual unit of the same system, or else one of SI base units.
    """
    if dimension == NO_DIMENSION:
        return "", 1.0
    customary = any(symbol in US_CUSTOMARY for text in in_use for symbol, _ in read_factors(text))
    for text in (*in_use, *(_CUSTOMARY if customary else ()), *_METRIC):
        if parse_unit(text).dimension == dimension:
            return text, parse_unit(text).factor
    powers = zip(("m", "kg", "s", "K"), dimension, strict=True)
    return "·".join(
        symbol + (f"^{float(p):.4g}" if p != 1 else "") for symbol, p in powers if p
    ), 1.0
