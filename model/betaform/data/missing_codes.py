"""Find values that may be a logger's code for "no reading", such as −999 or 99.0.

Nothing here decides what a value means. It only finds those that the user must be asked about.
"""

import re

import numpy as np

from betaform.number_text import exact
from betaform.numerics import Array

_NINES = re.compile(r"9{2,}|9{3,}[0-8]|8{3,}|7{3,}")  # the digits, wherever the point stands
_INTEGER_ENDS = (255, 32766, 32767, 32768, 65535, 2**31 - 1, 2**31)
_FILL_VALUE = 1e20  # and above, as in netCDF and GRIB files
_ALSO_ORDINARY = (0, -1, 9, -9)  # codes in some records, and common readings in others


def suspected_codes(values: Array) -> dict[float, int]:
    """Count each value that looks like a code and does not fit the others."""
    distinct, counts = np.unique(values, return_counts=True)
    # Only a value that repeats or lies near an end can be suspected, which spares large samples.
    at_end = np.minimum(np.arange(len(distinct)), np.arange(len(distinct))[::-1]) < 5
    shaped = np.isin(distinct, _ALSO_ORDINARY)
    for index in np.flatnonzero(at_end | (counts > 1)):
        shaped[index] |= _has_shape_of_code(float(distinct[index]))
    others, their_counts = distinct[~shaped], counts[~shaped]
    if not len(others):
        return {}
    found = {
        value: count
        for value, count in zip(distinct[shaped].tolist(), counts[shaped].tolist(), strict=True)
        if _misfits(value, count, others, int(their_counts.max()))
    }
    # A code of any other shape shows only by repeating far from a well-filled range.
    for end, rest in ((0, others[1:]), (-1, others[:-1])):
        if len(rest) >= 5 and their_counts[end] > 1 and _distance(float(others[end]), rest) > 3:
            found[float(others[end])] = int(their_counts[end])
    return dict(sorted(found.items()))


def _has_shape_of_code(value: float) -> bool:
    size = abs(value)
    if size in _INTEGER_ENDS or size >= _FILL_VALUE:
        return True
    return bool(_NINES.fullmatch(exact(size).replace(".", "").lstrip("0")))


def _distance(value: float, others: Array) -> float:
    """Return how far the value lies outside the sorted others, as a multiple of their range."""
    spread = max(others[-1] - others[0], 0.1 * abs(others[len(others) // 2]))
    return float(max(others[0] - value, value - others[-1], 0) / spread)


def _misfits(value: float, count: int, others: Array, most_repeats: int) -> bool:
    distance = _distance(value, others)
    if value in _ALSO_ORDINARY:
        alone_negative = value < 0 < others[0] and count > 2 and distance > 0.25
        return alone_negative or (count > 1 and distance > 1)
    if value <= -99 and others[0] >= 0:
        return True
    if abs(value) >= 99 and count > 3 * most_repeats:
        return True
    return distance > {1: 2.0, 2: 1.0}.get(count, 0.25)
