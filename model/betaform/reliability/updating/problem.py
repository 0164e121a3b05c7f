"""Express what is known about a structure, and how it can fail, as functions of its variables."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from betaform.formula.function import Function
from betaform.numerics import Array, floats
from betaform.reliability.limit_state import Space, fails
from betaform.reliability.updating.detection import Detection
from betaform.reliability.updating.years import Values, Years

_TINY = 1e-300
_MANY_DETECTIONS = 3  # fewer are sampled as well as they stand
_STEP = 1e-5  # in u, of a finite difference


@dataclass(frozen=True, eq=False)
class Inequality:
    """An inequality is something that was seen to be true."""

    truth: Function  # 1 where it is, and 0 where not
    margin: Function  # falls through zero as it stops being true, and so guides a search


@dataclass(frozen=True, eq=False)
class Measurement:
    """A measurement is a quantity that was read with a normal error."""

    residual: Function  # the quantity less the reading, over the error's standard deviation


Evidence = Inequality | Measurement | Detection | Years  # the years are those that were survived


def _inputs(evidence: Evidence) -> set[str]:
    if isinstance(evidence, Years):
        return set(evidence.function.value.input_names)
    function = evidence.residual if isinstance(evidence, Measurement) else evidence.truth
    return set(function.value.input_names)


@dataclass(frozen=True, eq=False)
class Problem:
    """A problem holds the variables, the evidence on them, and the years that are asked about."""

    space: Space
    parameters: Mapping[str, Array]
    evidence: tuple[Evidence, ...]
    future: Years

    @property
    def size(self) -> int:
        """Return the number of random variables."""
        return self.space.size

    @cached_property
    def measurements(self) -> list[Measurement]:
        """List the evidence that has a density."""
        return [each for each in self.evidence if isinstance(each, Measurement)]

    @cached_property
    def detections(self) -> list[Detection]:
        """List the evidence that has a probability, given the other variables."""
        return [each for each in self.evidence if isinstance(each, Detection)]

    @cached_property
    def events(self) -> list[Inequality | Years]:
        """List the evidence that is either true or false."""
        return [each for each in self.evidence if isinstance(each, Inequality | Years)]

    @cached_property
    def inequalities(self) -> list[Inequality]:
        """List the events that the variables alone decide."""
        return [each for each in self.evidence if isinstance(each, Inequality)]

    @property
    def cost(self) -> float:
        """Estimate the work of one sample, in elementary operations."""
        years = (each for each in (*self.evidence, self.future) if isinstance(each, Years))
        seen = 20 * len(self.evidence) + 60 * len(self.detections)
        return 400 + 60 * self.size + seen + sum(each.cost for each in years)

    def with_detections(self) -> "Problem":
        """Return the problem with each inequality's own variable integrated out, if many have one.

        Such a variable is then idle in u, until `completed` gives it its value.
        """
        users = Counter(name for each in (*self.evidence, self.future) for name in _inputs(each))
        links = np.eye(self.size) if self.space.root is None else abs(self.space.root) > 1e-12
        own = [i for i, name in enumerate(self.space.names) if users[name] == links[i].sum() == 1]
        found = [self._detection(e, own) if isinstance(e, Inequality) else e for e in self.evidence]
        is_many = sum(isinstance(each, Detection) for each in found) >= _MANY_DETECTIONS
        return replace(self, evidence=tuple(found)) if is_many else self

    def in_worst_year(self) -> "Problem":
        """Return the problem with the future as its worst year alone, where that has the same Pf.

        The action's coordinate in u is then that of its largest value in all the years.
        """
        if not (year := self.future.as_one(self.space)):
            return self
        marginals = list(self.space.marginals)
        marginals[self.space.names.index(year.actions.names[0])] = year.actions.marginals[0]
        space = replace(self.space, marginals=tuple(marginals))
        return replace(self, space=space, future=year)

    def _detection(self, seen: Inequality, columns: list[int]) -> Inequality | Detection:
        for column in columns:
            margin = seen.margin.of_only([name := self.space.names[column]])
            if name in margin.value.input_names and margin.is_linear:
                return Detection(seen.truth, margin, column, self.space.marginals[column])
        return seen

    def completed(self, u: Array) -> Array:
        """Return `u` (samples, variables) with each detection's own variable as that requires."""
        if not self.detections:
            return u
        inputs, u = {**self.parameters, **self.space.physical(u)}, u.copy()
        for each in self.detections:
            u[:, each.column] = each.own_u(inputs, u[:, each.column])
        return u

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Return u at a sampler's points (samples, variables), and the log of the prior there."""
        return points, -0.5 * np.vecdot(points, points)

    def points_at(self, u: Array) -> Array:
        """Return the sampler's points at `u`: the inverse of `locate`."""
        return u

    def residuals(self, x: Values, size: int) -> Array:
        """Return each measurement's error in standard deviations, as (samples, measurements)."""
        table = np.empty((size, len(self.measurements)))
        for column, each in enumerate(self.measurements):
            table[:, column] = self._run(each.residual, x, size)
        return table

    def log_likelihood(self, x: Values, size: int) -> Array:
        """Return the log of the measurements' density, less a constant, and of the detections."""
        residuals, inputs = self.residuals(x, size), {**self.parameters, **x}
        logs = sum(each.log_probability(inputs) for each in self.detections)
        return floats(np.fmax(logs - 0.5 * np.vecdot(residuals, residuals), -np.inf))

    def slopes(self, point: Array) -> Array:
        """Return the residuals' gradients (measurements, variables) at a point; 0 if undefined."""
        if not self.measurements:
            return np.zeros((0, self.size))
        u = self.locate(point + _STEP * np.eye(self.size + 1, self.size, k=-1))[0]
        residuals = self.residuals(self.space.physical(u), len(u))
        return floats(np.nan_to_num((residuals[1:] - residuals[0]).T / _STEP, posinf=0, neginf=0))

    def holds(self, inequality: Inequality, x: Values, size: int) -> Array:
        """Return where it is true. Where it is undefined, it is not."""
        return np.asarray(self._run(inequality.truth, x, size) > 0)

    def violation(self, x: Values, size: int, random: np.random.Generator) -> Array:
        """Return 0 where every event is as it was observed, and more the further that is off."""
        total = np.zeros(size)
        for event, scale in zip(self.events, self._scales, strict=True):
            margin, holds = self._margin(event, x, size, random)
            total += np.where(holds, 0.0, np.fmin(np.maximum(-margin / scale, _TINY), np.inf))
        return total

    def safety(self, x: Values, size: int, horizon: int | None = None) -> Array:
        """Return 0 where the values fail in one of the first `horizon` years, and otherwise g."""
        g = self.future.least_margin(x, size, horizon)
        return np.where(fails(g), 0.0, np.maximum(g, _TINY))

    def _margin(
        self, event: Inequality | Years, x: Values, size: int, random: np.random.Generator
    ) -> tuple[Array, Array]:
        if isinstance(event, Inequality):
            return self._run(event.margin, x, size), self.holds(event, x, size)
        g = self._histories[event].margin_in_history(x, size, random)
        return g, ~fails(g)

    @cached_property
    def _histories(self) -> dict[Years, Years]:
        """Map each run of years survived to the quickest that is the same event."""
        runs = (each for each in self.evidence if isinstance(each, Years))
        return {each: each.as_one(self.space) or each for each in runs}

    @cached_property
    def _scales(self) -> list[float]:
        """List the usual spread of each event's margin, so that their units do not matter."""
        random, size = np.random.default_rng(0), 100
        x = self.space.draw(random, size)
        margins = (self._margin(event, x, size, random)[0] for event in self.events)
        spreads = (float(np.ptp(np.sort(margin)[[15, 85]])) for margin in margins)
        return [spread if 0 < spread < np.inf else 1.0 for spread in spreads]

    def _run(self, function: Function, x: Values, size: int) -> Array:
        return np.broadcast_to(function.value({**self.parameters, **x})[0], size)


@dataclass(frozen=True, eq=False)
class Widened(Problem):
    """In this problem the variables spread `width` times as far in u-space as they really do."""

    inner: Problem  # whose points are `width` times these
    width: float

    @classmethod
    def of(cls, inner: Problem, width: float) -> "Widened":
        """Return the same evidence and future, under the wider prior."""
        return cls(inner.space, inner.parameters, inner.evidence, inner.future, inner, width)

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Return u at a sampler's points, and the log of the wider prior there."""
        u, logs = self.inner.locate(self.width * points)
        return u, logs + 0.5 * (1 - self.width**-2) * np.vecdot(u, u)

    def points_at(self, u: Array) -> Array:
        """Return the sampler's points at `u`."""
        return self.inner.points_at(u) / self.width
