"""Convert a load's fractile to its return period."""

import math

from betaform.studies.common.reader import (
    Rule,
)

RETURN_PERIOD = Rule(lambda x: 1 < x <= 1e9, "more than 1 year")


def return_period(fractile: float, period: float) -> float:
    """Return the return period, in years, of the value with this fractile in `period` years."""
    return -1 / math.expm1(math.log(fractile) / period)
