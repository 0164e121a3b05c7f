"""Evaluate a formula of jointly distributed variables at points of u-space.

Points are arrays whose last axis runs over the variables. In a batch, the axis before it runs
over the rows (or has length 1).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from betaform.distributions.base import Distribution
from betaform.distributions.derived import Tabulated
from betaform.formula.function import Function, direction_name
from betaform.formula.intervals import Interval, point
from betaform.formula.program import Program
from betaform.numerics import REACH, Array, floats, identity, quiet, some

_ZERO, _REACH, _LEAST = floats(0.0), floats(REACH), floats(-REACH)  # quicker than plain floats


def fails(g: Array) -> Array:
    """Return where values of g mean failure: below zero, or undefined."""
    return np.asarray(~(g >= _ZERO))


@dataclass(frozen=True, eq=False)
class Space:
    """A space holds the random variables, and maps independent standard normals u to them."""

    names: tuple[str, ...]
    marginals: tuple[Distribution, ...]
    # The symmetric root of the correlation matrix: z = root·u, and x_i = F_i⁻¹(Φ(z_i)).
    root: Array | None = None

    @property
    def size(self) -> int:
        """Return the number of variables."""
        return len(self.names)

    def correlate(self, u: Array) -> Array:
        """Return the correlated normals z for `u`. Both are (..., variables)."""
        if self.root is None:
            return u
        return floats(u @ self.root if self.root.ndim == 2 else np.matvec(self.root, u))

    def decorrelate(self, z: Array) -> Array:
        """Return the independent normals u for `z`. Both are (..., variables)."""
        return z if self.root is None else np.linalg.solve(self.root, z[..., None])[..., 0]

    @quiet
    def physical(self, u: Array) -> dict[str, Array]:
        """Return each variable's values (...) at the points `u` (..., variables)."""
        z = np.minimum(np.maximum(self.correlate(u), _LEAST), _REACH)
        return {n: self.marginals[i].from_u(z[..., i]) for i, n in enumerate(self.names)}

    def draw(self, random: np.random.Generator, count: int) -> dict[str, Array]:
        """Return `count` random values of each variable, by its own quickest way if independent."""
        if self.root is not None:
            return self.physical(random.standard_normal((count, self.size)))
        return {n: m.draw(random, count) for n, m in zip(self.names, self.marginals, strict=True)}

    @quiet
    def standard(self, x: Mapping[str, Array]) -> Array:
        """Return the point u (variables) at which the variables have the values `x`."""
        z = [m.to_u(x[name]) for name, m in zip(self.names, self.marginals, strict=True)]
        return self.decorrelate(floats(z))

    def take(self, rows: Array) -> "Space":
        """Return the space of the rows with these indices."""
        root = self.root[rows] if self.root is not None and self.root.ndim == 3 else self.root
        return Space(self.names, tuple(marginal.take(rows) for marginal in self.marginals), root)


@dataclass(frozen=True, eq=False)
class LimitState:
    """A limit state is the function g of u, for one problem or a batch of `rows` problems."""

    function: Function
    space: Space
    parameters: Mapping[str, Array]
    rows: int = 1

    @property
    def size(self) -> int:
        """Return the number of random variables."""
        return self.space.size

    def take(self, rows: Array) -> "LimitState":
        """Return the rows with these indices, which may repeat. One problem stays as it is."""
        return self if self.rows == 1 else self._of_rows(rows)

    def repeated(self, times: int) -> "LimitState":
        """Return a batch that holds all the rows, so many times over."""
        return self._of_rows(np.tile(np.arange(self.rows), times))

    def _of_rows(self, rows: Array) -> "LimitState":
        parameters = {k: v[rows] if v.ndim else v for k, v in self.parameters.items()}
        return LimitState(self.function, self.space.take(rows), parameters, len(rows))

    def reduced(self) -> "LimitState":
        """Return the same problem, with all that no variable enters worked out once.

        Most steps of a check are of that kind. Its parameters no longer have the inputs' names.
        """
        function, names, parts = self.function.reduced
        parameters = dict(zip(names, map(floats, parts(self.parameters)), strict=True))
        return LimitState(function, self.space, parameters, self.rows)

    def for_sampling(self) -> "LimitState":
        """Return a copy in which slow distributions are replaced by accurate tables."""
        marginals = tuple(Tabulated(m) if m.costly else m for m in self.space.marginals)
        return replace(self, space=replace(self.space, marginals=marginals))

    def without_unused(self) -> tuple["LimitState", Array]:
        """Return one problem in the variables that its formula uses, as a mode of a system does.

        The matrix (used, all variables) has orthonormal rows, and maps points of u-space into the
        smaller space. Its transpose maps them back.
        """
        inputs = set(self.function.value.input_names)
        used = [i for i, name in enumerate(self.space.names) if name in inputs]
        rows, root = self.space.correlate(identity(self.size))[used], None
        if self.space.root is not None:
            values, vectors = np.linalg.eigh(rows @ rows.T)
            root = (vectors * np.sqrt(values)) @ vectors.T
            rows = np.linalg.solve(root, rows)
        names = tuple(self.space.names[i] for i in used)
        space = Space(names, tuple(self.space.marginals[i] for i in used), root)
        return replace(self, function=self.function.of_only(names), space=space), rows

    def run(self, program: Program[Array], u: Array) -> list[Array]:
        """Return each output (...) of a program of the variables, at `u` (..., variables)."""
        shape = u.shape[:-1] if self.rows == 1 else (*u.shape[:-2], self.rows)
        outputs = program({**self.parameters, **self.space.physical(u)})
        return [out if out.shape == shape else np.broadcast_to(out, shape) for out in outputs]

    def value(self, u: Array) -> Array:
        """Return g (...) at the points `u` (..., variables)."""
        return self.run(self.function.value, u)[0]

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Return `count` random values of g, for one problem."""
        (g,) = self.function.value({**self.parameters, **self.space.draw(random, count)})
        return np.broadcast_to(g, count)

    def gradient(self, u: Array) -> tuple[Array, Array]:
        """Return g (points) and its gradient (points, variables), both NaN beyond REACH.

        The caller must silence numpy's warnings.
        """
        z = self.space.correlate(u)
        inputs, slopes = self._with_slopes(z)
        table = _within_reach(_stacked(self.function.with_gradient.run(inputs), len(u)), z)
        return table[:, 0], self.space.correlate(table[:, 1:] * slopes)

    @quiet
    def gradients(
        self, program: Program[Array], u: Array, more_inputs: Mapping[str, Array]
    ) -> tuple[Array, Array]:
        """Return values (points, functions) and gradients (points, functions, variables).

        The program gives each function followed by its derivatives. Beyond REACH all are NaN.
        """
        z = self.space.correlate(u)
        inputs, slopes = self._with_slopes(z)
        outputs = program({**inputs, **more_inputs})
        table = _within_reach(_stacked(outputs, len(u)), z).reshape(len(u), -1, self.size + 1)
        return table[:, :, 0], self._pulled_back(table[:, :, 1:] * slopes[:, None, :])

    @quiet
    def derivatives(self, u: Array) -> tuple[Array, Array]:
        """Return the gradient (points, variables) and Hessian (points, variables, variables)."""
        z = self.space.correlate(u)
        inputs, slopes = self._with_slopes(z)
        count, size = u.shape
        directions = identity(size)[:, :, None]
        along = {direction_name(n): directions[i] for i, n in enumerate(self.space.names)}
        second = _stacked(self.function.hessian_product.run({**inputs, **along}), size, count)
        first = _stacked(self.function.with_gradient.run(inputs)[1:], count)
        bends = _stacked([m.bend(z[:, i]) for i, m in enumerate(self.space.marginals)], count)
        hessian = second * slopes[:, :, None] * slopes[:, None, :]
        first *= slopes
        hessian += identity(size) * (first * bends)[:, None, :]
        return self.space.correlate(first), self._pulled_back(self._pulled_back(hessian).mT)

    @quiet
    def enclose(
        self,
        program: Program[Interval],
        low: Array,
        high: Array,
        more_inputs: Mapping[str, Interval] | None = None,
    ) -> list[Interval]:
        """Return bounds (boxes) on each output of a program, over boxes of the correlated normals.

        The corners `low` and `high` are (boxes, variables), and may be infinite.
        """
        inputs = {name: point(value) for name, value in self.parameters.items()}
        corners = np.stack(np.broadcast_arrays(low, high))
        endless, corners = np.isinf(corners), corners.clip(-REACH, REACH)
        for i, name in enumerate(self.space.names):
            marginal = self.space.marginals[i]
            least, most = marginal.from_u(corners[..., i])
            if some(endless[..., i]):
                least = np.where(endless[0, ..., i], marginal.support[0], least)
                most = np.where(endless[1, ..., i], marginal.support[1], most)
            inputs[name] = Interval(least, most)
        return program({**inputs, **(more_inputs or {})})

    def _with_slopes(self, z: Array) -> tuple[dict[str, Array], Array]:
        inputs, slopes = dict(self.parameters), np.empty_like(z, float)
        space, columns, own_slopes = self.space, z.T, slopes.T
        for i, name in enumerate(space.names):
            inputs[name], own_slopes[i] = space.marginals[i].with_slope(columns[i])
        return inputs, slopes

    def _pulled_back(self, in_z: Array) -> Array:
        """Convert derivatives by the correlated z to those by u, for a matrix at each point."""
        return in_z if self.space.root is None else floats(in_z @ self.space.root)


def _within_reach(table: Array, z: Array) -> Array:
    if some(beyond := abs(z) > _REACH):
        table[beyond.any(axis=1)] = np.nan
    return table


def _stacked(columns: Sequence[Array], *shape: int) -> Array:
    """Stack the columns as (*reversed(shape), columns), each in one stretch of memory."""
    table = np.empty((len(columns), *shape))
    for index, column in enumerate(columns):
        table[index] = column
    return table.T
