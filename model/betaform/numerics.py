"""Every layer shares these small numerical tools."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Array: TypeAlias = NDArray[Any]

# Φ(−37.5) is about the smallest probability that a float can hold.
REACH = 37.5

_MINUS_HALF, _LOG_PEAK = np.array(-0.5), np.array(-0.5 * math.log(2 * math.pi))

_P = ParamSpec("_P")
_T = TypeVar("_T")

# glibc hands freed memory back to the system once there is twice as much as the largest block that
# it has freed. Without this block of 8 MB, every step of a batch would pay for fresh pages.
np.empty(2**20)


def quiet(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Silence numpy in a function that deals with NaN and infinity itself."""
    return np.errstate(all="ignore")(function)


def floats(values: ArrayLike) -> Array:
    """Return the values as an array of floats, without a copy if they are one already."""
    return np.asarray(values, dtype=float)


@lru_cache(maxsize=8)
def identity(size: int) -> Array:
    """Return the identity matrix of this size. It is cached, so do not change it."""
    return np.eye(size)


def some(flags: Array) -> bool:
    """Return `flags.any()`, at a fifth of its cost on the small arrays of a single check."""
    return bool(np.count_nonzero(flags))


def every(flags: Array) -> bool:
    """Return `flags.all()`, but more quickly on the small arrays of a single check."""
    return bool(np.count_nonzero(flags) == flags.size)


def log_phi(u: Array) -> Array:
    """Return the logarithm of the standard normal density at u."""
    return floats(u * u * _MINUS_HALF + _LOG_PEAK)


def pf_of(beta: float) -> float:
    """Convert a reliability index to the probability of failure, Φ(−β)."""
    return float(special.ndtr(-beta))


def beta_of(pf: float) -> float:
    """Convert a probability of failure to the reliability index, −Φ⁻¹(Pf)."""
    return -float(special.ndtri(pf)) + 0.0


def u_of(below: Array, above: Array) -> Array:
    """Return u from the probabilities below and above it. The smaller is used, for its digits."""
    return np.where(below < above, special.ndtri(below), -special.ndtri(above))


def normal_mass(lower: Array, upper: Array) -> Array:
    """Return Φ(upper) − Φ(lower), without losing digits in either tail."""
    mirrored = lower > 0
    return floats(
        special.ndtr(np.where(mirrored, -lower, upper))
        - special.ndtr(np.where(mirrored, -upper, lower))
    )


def standard_normals(random: np.random.Generator, count: int) -> Array:
    """Draw standard normal values by Box and Muller's method, twice as quickly as numpy does.

    Only the angle has single precision. The radius, which makes the tails, has double.
    """
    pairs = (count + 1) // 2
    angle = random.random(pairs, np.float32) * np.float32(2 * math.pi)
    radius = np.sqrt(2 * random.standard_exponential(pairs))
    return floats(radius * np.array([np.cos(angle), np.sin(angle)])).ravel()[:count]


def lengths(vectors: Array) -> Array:
    """Return the Euclidean length of each vector along the last axis."""
    return floats(np.sqrt(np.vecdot(vectors, vectors)))


@quiet
def increasing_root(
    function: Callable[[Array], Array],
    lower: Array,
    upper: Array,
    step_size: float = 0.0,
    halvings: int = 6,
) -> Array:
    """Find the zero of an increasing function for each element, or NaN if none is in range.

    It uses false position with the Pegasus rule, until the steps are below `step_size` or rounding.
    scipy.optimize is too slow to import at start-up.
    """
    low, high, f_low, f_high = np.broadcast_arrays(lower, upper, function(lower), function(upper))
    bracketed = (f_low <= 0) & (f_high >= 0)
    was_below = np.zeros(low.shape, bool)
    x = low
    for step in range(200):
        previous = x
        x = (low * f_high - high * f_low) / (f_high - f_low)
        # The first steps halve, which tames a function that spans many magnitudes.
        x = np.where((x >= low) & (x <= high) & (step >= halvings), x, 0.5 * (low + high))
        value = function(x)
        below = value < 0
        replaced = np.where(below, f_low, f_high)
        shrink = np.fmin(np.fmax(replaced / (replaced + value), 0.5), 1.0)
        damping = np.where(below == was_below, shrink, 1.0)
        low, f_low = np.where(below, x, low), np.where(below, value, f_low * damping)
        high, f_high = np.where(below, high, x), np.where(below, f_high * damping, value)
        was_below = below
        if step > halvings and np.all(
            ~bracketed | (abs(x - previous) <= step_size + 1e-14 * abs(x))
        ):
            break
    return np.where(bracketed, x, np.nan)
