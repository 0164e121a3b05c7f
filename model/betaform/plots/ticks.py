"""Choose round numbers to mark along an axis."""

import math
from functools import lru_cache

from betaform.number_text import rounded
from betaform.numerics import beta_of


@lru_cache(maxsize=64)
def ticks(span: tuple[float, float], log: bool, most: int) -> list[tuple[float, str]]:
    """Return the places and labels of ticks. On a logarithmic axis, span and places are log10."""
    low, high = span
    if not 0 < high - low < math.inf:
        return []
    if not log:
        return _even(low, high, most)
    low, high = max(low, -300), min(high, 300)
    if high - low < 0.6:
        return [(math.log10(value), label) for value, label in _even(10**low, 10**high, most)]
    factors = next((f for f in ((1, 2, 5), (1, 3)) if len(f) * (high - low) <= most), (1,))
    every = max(math.ceil((high - low) / most), 1)
    powers = range(every * math.floor(low / every), math.ceil(high) + 1, every)
    values = (float(f"{factor}e{power}") for power in powers for factor in factors)
    plain = low > -3.01
    labelled = ((math.log10(v), rounded(v) if plain or v >= 0.1 else _power(v)) for v in values)
    return [(place, label) for place, label in labelled if low <= place <= high]


def probability_ticks(span: tuple[float, float]) -> list[tuple[float, str]]:
    """Return ticks for probabilities of exceedance on normal paper, placed at their u."""
    values = (
        0.99999,
        0.999,
        0.99,
        0.9,
        0.5,
        0.05,
        0.01,
        *(float(f"1e-{power}") for power in range(3, 10)),
    )
    labelled = ((beta_of(v), rounded(v, 5) if v >= 0.01 else _power(v)) for v in values)
    return [
        (place, label) for place, label in labelled if span[0] - 1e-9 <= place <= span[1] + 1e-9
    ]


def _even(low: float, high: float, most: int) -> list[tuple[float, str]]:
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(unit * factor for factor in (1, 2, 5, 10) if (high - low) / (unit * factor) <= most)
    digits = max(math.ceil(math.log10(max(abs(low), abs(high)) / step)) + 1, 4)
    places = (step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(place, rounded(place, min(digits, 15))) for place in places]


def _power(value: float) -> str:
    factor, power = f"{value:.0e}".split("e")
    return f"{factor}e{int(power)}"
