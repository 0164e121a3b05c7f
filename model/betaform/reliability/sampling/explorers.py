"""Find a rare region in two ways that owe nothing to FORM.

Subset simulation follows the value of g downhill. The widened search ignores that value: it
samples with a larger spread until it hits the region, then narrows the spread back. It finds
what a step or a misleading slope hides from the first.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, floats
from betaform.progress import Progress
from betaform.reliability.limit_state import LimitState

_LEVEL_SAMPLES = 2000
_CHAIN_LENGTH = 10
_MOST_LEVELS = 70
_SPREADS = (1.0, 1.5, 2.2, 3.3, 5.0, 8.0, 13.0, 20.0)
_WIDE_SAMPLES = 6000
_PARTICLES = 1500
_MOVES = 4


@dataclass(frozen=True)
class RareRegion:
    """This is the less likely side of a limit state: failure (side 1) or survival (side −1)."""

    state: LimitState
    side: float = 1.0

    def margin(self, u: Array) -> Array:
        """Return a value (points) for `u` (points, variables) that is negative in the region."""
        g = np.fmax(self.state.value(u), -np.inf)
        return floats(g if self.side > 0 else np.where(g == 0, -1e-300, -g))


@dataclass(frozen=True)
class Exploration:
    """This holds points (points, variables) in the rare region, and its rough probability."""

    points: Array  # distributed, roughly, as the variables are inside the region
    log_probability: float
    log_error: float  # the standard error of that logarithm


def normals(random: np.random.Generator, count: int, size: int) -> Array:
    """Return standard normal points (count, size), with each variable's column contiguous."""
    return random.standard_normal((size, count)).T


class _Walk:
    """A walk's steps keep a normal distribution, and are sized so that 4 in 10 are accepted."""

    def __init__(self, rare: RareRegion, random: np.random.Generator) -> None:
        self._rare, self._random, self._stride = rare, random, 0.6

    def step(self, u: Array, margin: Array, level: float, spread: float) -> tuple[Array, Array]:
        noise = normals(self._random, *u.shape)
        trial = math.sqrt(1 - self._stride**2) * u + self._stride * spread * noise
        new = self._rare.margin(trial)
        accepted = new < level
        self._stride = min(self._stride * math.exp(accepted.mean() - 0.4), 1.0)
        return np.where(accepted[:, None], trial, u), np.where(accepted, new, margin)


def subset_simulation(
    rare: RareRegion, random: np.random.Generator, progress: Progress
) -> Exploration | None:
    """Reach the region through ever lower levels of g. Returns None if g gives no way down."""
    u = normals(random, _LEVEL_SAMPLES, rare.state.size)
    margin = rare.margin(u)
    chains = _LEVEL_SAMPLES // _CHAIN_LENGTH
    walk = _Walk(rare, random)
    log_probability = variance = 0.0
    for number in range(_MOST_LEVELS):
        level = max(float(np.partition(margin, chains)[chains]), 0.0)
        inside = np.flatnonzero(margin < level)
        if not len(inside):
            return None  # a plateau: there is no downhill to follow
        share = len(inside) / _LEVEL_SAMPLES
        log_probability += math.log(share)
        # Samples of a chain are alike, which costs about a factor of five.
        variance += (1 - share) / len(inside) * (5 if number else 1)
        if level == 0:
            return Exploration(u[inside], log_probability, math.sqrt(variance))
        seeds = np.resize(random.permutation(inside), chains)
        links = [(u[seeds], margin[seeds])]
        for _ in range(_CHAIN_LENGTH):
            progress(number / (number + 4))
            links.append(walk.step(*links[-1], level, 1.0))
        u, margin = (np.concatenate(parts) for parts in zip(*links[1:], strict=True))
    return None


def widened_search(
    rare: RareRegion, random: np.random.Generator, progress: Progress
) -> Exploration | None:
    """Hit the region with an enlarged spread, then shrink that. Returns None without a hit."""
    size = rare.state.size
    spread, u = _first_hits(rare, random, progress)
    if not len(u):
        return None
    log_probability, variance = math.log(len(u) / _WIDE_SAMPLES), 1 / len(u)
    u = u[np.resize(np.arange(len(u)), _PARTICLES)]
    walk = _Walk(rare, random)
    first = spread
    for _ in range(4 * _MOST_LEVELS):
        for _ in range(_MOVES):
            progress(1 - math.log(spread) / math.log(2 * first))
            u, _ = walk.step(u, u[:, 0], 0.0, spread)
        if spread == 1:
            return Exploration(u, log_probability, math.sqrt(variance))
        # The narrowest next spread at which half of the particles still count.
        options = np.maximum(spread * np.exp(-np.geomspace(1e-3, 1, 16)), 1.0)[:, None]
        logs = size * np.log(spread / options) - 0.5 * np.vecdot(u, u) * (options**-2 - spread**-2)
        weights = floats(special.softmax(logs, axis=1))
        choice = max(int(np.sum(1 / (weights**2).sum(axis=1) >= _PARTICLES / 2)) - 1, 0)
        log_probability += float(special.logsumexp(logs[choice])) - math.log(_PARTICLES)
        variance += 8 / _PARTICLES
        places = (np.arange(_PARTICLES) + random.random()) / _PARTICLES
        picked = np.searchsorted(np.cumsum(weights[choice]), places)
        u, spread = u[np.minimum(picked, _PARTICLES - 1)], float(options[choice, 0])
    return None


def _first_hits(
    rare: RareRegion, random: np.random.Generator, progress: Progress
) -> tuple[float, Array]:
    """Find the least spread that hits the region often, or beyond which the hits stop growing."""
    u = normals(random, _WIDE_SAMPLES, rare.state.size)
    best = (1.0, u[:0])
    for spread in _SPREADS:
        progress(0.0)
        hits = spread * u[rare.margin(spread * u) < 0]
        if len(best[1]) >= 30 and len(hits) < 1.5 * len(best[1]):
            break  # the region is bounded, and a wider spread only finds parts that do not count
        if len(hits) > len(best[1]):
            best = (spread, hits)
        if len(hits) >= 0.05 * _WIDE_SAMPLES:
            break
    return best
