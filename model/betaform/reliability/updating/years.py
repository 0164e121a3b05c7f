"""Follow a run of years, in each of which the variable actions are drawn anew.

Arrays have the shape (years, samples), or one that broadcasts to it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, product

import numpy as np

from betaform.distributions.derived import Largest
from betaform.formula.function import Function
from betaform.formula.intervals import Interval, point
from betaform.numerics import Array, floats, quiet
from betaform.reliability.limit_state import Space, fails

Values = Mapping[str, Array]  # of each variable, as (samples)
_BLOCK = 40_000  # years times samples, which fit the cache
_FAR = floats([-12.0, 12.0])  # in u, further than any cloud goes


def chosen(x: Values, rows: Array | slice) -> dict[str, Array]:
    """Return the variables' values in some of the samples."""
    return {name: values[rows] for name, values in x.items()}


@dataclass(frozen=True, eq=False)
class Years:
    """This is a limit state in each of some years. Without `actions`, a year is any period."""

    function: Function
    parameters: Mapping[str, Array]
    count: int = 1
    ages: Mapping[str, Array] = field(default_factory=dict)  # the time constant, as (years, 1)
    actions: Space = field(default_factory=lambda: Space((), ()))  # each as a year's value
    spans: Mapping[str, float] = field(default_factory=dict)  # of those that hold for over a year
    scales: Mapping[str, Array] = field(default_factory=dict)  # on loads that were different then

    @property
    def cost(self) -> float:
        """Estimate the work of one sample, in elementary operations."""
        return self.count * (len(self.function.value) + 10 * self.actions.size)

    @quiet
    def as_one(self, space: Space) -> "Years | None":
        """Return one year with the action at its largest of all these, if that is the same event.

        It is where nothing ages, only one action comes anew each year, and g is proved never to
        rise with that action, over the range of the variables in `space`.
        """
        inputs = set(self.function.value.input_names)
        if self.count == 1 or self.actions.size != 1 or self.spans or inputs & {*self.ages}:
            return None
        bounding = self.function.of_only(self.actions.names).slope_bounds
        marginals = dict(zip(space.names, space.marginals, strict=True))
        box = {}
        for name in bounding.input_names:
            own = marginals[name].from_u(_FAR) if name in marginals else self.parameters[name]
            own = own * self.scales.get(name, 1.0)
            box[name] = Interval(own.min(), own.max()) if own.ndim else point(own)
        g, slope, *jumps = bounding(box)
        if jumps or g.partly_undefined or slope.partly_undefined:
            return None
        if not -np.inf < slope.low <= slope.high <= 0:
            return None
        largest = Largest(self.actions.marginals[0], floats(self.count))
        return replace(self, count=1, ages={}, actions=Space(self.actions.names, (largest,)))

    def least_margin(self, x: Values, size: int, horizon: int | None = None) -> Array:
        """Return the least g of the first `horizon` years, with the actions as they are in `x`."""
        return np.concatenate(
            [self._g(part, n, horizon).min(0) for part, n in self._parts(x, size)]
        )

    def margin_in_history(self, x: Values, size: int, random: np.random.Generator) -> Array:
        """Return the least g of all years, in one random history of the actions for each sample."""
        parts = self._parts(x, size)
        return np.concatenate([self._g(p | self._history(random, n), n).min(0) for p, n in parts])

    def typical_margin(self, x: Values) -> Array:
        """Return g with the `parameters`, and each action at the median of its largest value."""
        inputs = {**self.parameters, **x}
        for name, marginal in zip(self.actions.names, self.actions.marginals, strict=True):
            draws = max(self.count / self.spans.get(name, 1.0), 1.0)
            inputs[name] = marginal.fractile(floats(0.5 ** (1 / draws)))
        inputs |= {name: inputs[name] * scale for name, scale in self.scales.items()}
        return self.function.value(inputs)[0]

    def first_failures(
        self, x: Values, size: int, random: np.random.Generator
    ) -> tuple[Array, Array]:
        """Return whether each year is the first to fail, and whether its start is reached.

        For the first, that year's actions are those in `x`, where a sampler can make them large,
        and those of earlier years are random. So a sample may count in several years, and the mean
        of each year is still its exact probability.
        """
        first, reached = zip(*(self._first(*p, random) for p in self._parts(x, size)), strict=True)
        return np.concatenate(first, axis=1), np.concatenate(reached, axis=1)

    def _first(
        self, x: dict[str, Array], size: int, random: np.random.Generator
    ) -> tuple[Array, Array]:
        shape = (self.count, size)
        failed = np.broadcast_to(fails(self._g(x, size)), shape)
        if self.count == 1:
            return failed, np.ones(shape, bool)
        history = self._history(random, size)
        at_random = np.broadcast_to(fails(self._g(x | history, size)), shape) if history else failed
        reached = np.ones(shape, bool)
        reached[1:] = ~np.logical_or.accumulate(at_random[:-1], axis=0)
        if not self.spans:
            return failed & reached, reached
        earlier = np.zeros(shape, np.float32)
        for held, years in self._earlier_years:
            others = {name: values for name, values in history.items() if name not in held}
            earlier += years @ np.broadcast_to(fails(self._g(x | others, size)), shape)
        return failed & (earlier == 0), reached

    @cached_property
    def _earlier_years(self) -> list[tuple[set[str], Array]]:
        """List each set of held actions, and whether year n shares just those with earlier i."""
        spans = sorted(set(self.spans.values()))
        same = [np.equal.outer(*[self._intervals(span)] * 2) for span in spans]
        found = []
        for flags in product((False, True), repeat=len(spans)):
            years = np.tri(self.count, k=-1, dtype=bool)
            for own, flag in zip(same, flags, strict=True):
                years &= own == flag
            if years.any():
                held = {n for n, span in self.spans.items() if span in compress(spans, flags)}
                found.append((held, years.astype(np.float32)))
        return found

    def _intervals(self, span: float) -> Array:
        """Return the number of the interval that the middle of each year lies in."""
        return ((np.arange(self.count) + 0.5) / span).astype(int)

    def _history(self, random: np.random.Generator, size: int) -> dict[str, Array]:
        drawn = self.actions.draw(random, self.count * size)
        history = {name: values.reshape(self.count, size) for name, values in drawn.items()}
        for name, span in self.spans.items():
            history[name] = history[name][self._intervals(span)]
        return history

    def _g(self, x: Values, size: int, horizon: int | None = None) -> Array:
        inputs = {**self.parameters, **x, **{name: t[:horizon] for name, t in self.ages.items()}}
        inputs |= {name: inputs[name] * scale for name, scale in self.scales.items()}
        (g,) = self.function.value(inputs)
        return np.broadcast_to(g, np.broadcast_shapes(g.shape, (1, size)))

    def _parts(self, x: Values, size: int) -> Iterator[tuple[dict[str, Array], int]]:
        step = max(_BLOCK // self.count, 1)
        for start in range(0, max(size, 1), step):
            yield chosen(x, slice(start, start + step)), min(step, size - start)
