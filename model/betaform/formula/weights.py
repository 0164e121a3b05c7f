"""Recognise a mass that stands where its weight is wanted, and say how to write the weight."""

from betaform.formula.unit_text import Factor, read_factors, write_factors
from betaform.formula.units import Dimension, Unit, parse_unit

_WEIGHTS = {"kg": "kgf", "t": "tf"}


def is_mass_of(mass: Dimension, weight: Dimension) -> bool:
    """Tell whether the first dimension is of a mass, such as kg/m², and the other of its weight."""
    _, of_mass, of_time, _ = mass
    weighed = Unit(1.0, mass) * parse_unit("m/s2")
    return of_mass == 1 and of_time == 0 and weighed.dimension == weight


def weight_hint(one: str, other: str) -> str:
    """Say how to write the weight if one unit is a mass and the other a force, or return ""."""
    force, mass = sorted((one, other), key=lambda unit: parse_unit(unit).dimension[2])
    if not is_mass_of(parse_unit(mass).dimension, parse_unit(force).dimension):
        return ""
    weight = write_factors(
        tuple(Factor(_WEIGHTS.get(symbol, symbol), power) for symbol, power in read_factors(mass))
    )
    if parse_unit(weight).dimension != parse_unit(force).dimension:
        weight = "it in a unit of force"
    return f"{mass} measures a mass, not a force. If its weight is meant, write {weight}."
