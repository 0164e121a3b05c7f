"""Define a sampling density for systems that fail when several members are extreme at once."""

from dataclasses import dataclass, replace

import numpy as np

from betaform.numerics import Array, floats
from betaform.reliability.sampling.members import Members

_PRIOR_OUTLIERS = 4.0  # what like members' outliers count for in each member's fit
_LEAST_OFFSET = 1.5
_LEAST_VARIANCE = 0.2
_MOST_CHANCE = 0.45


@dataclass(frozen=True, eq=False)
class Outliers:
    """In this density each independent member is now and then an outlier, in one of two ways.

    Any 3 weak links of 100 make 161,700 design points, and one such density covers them all.
    As a rule the variables are unit normals round `mean` (variables). With its `chances`
    (2, members), a member's variables are moved by their `offsets` (2, variables), and then have
    its `variances` (2, members) in that direction.
    """

    members: Members
    mean: Array
    offsets: Array
    chances: Array
    variances: Array

    @staticmethod
    def fitted(members: Members, u: Array, count: float) -> "Outliers":
        """Fit to points `u` (points, variables) that are worth `count` independent ones."""
        mean = np.median(u, axis=0)
        extreme = members.extremity(u - mean).argmax(axis=0)
        moves = np.where(members.owner == extreme[:, None], u - mean, 0.0).sum(axis=0)
        usual = _pooled(moves, members.role) + 1e-9
        offsets = 3.0 * usual / np.sqrt(members.total(usual**2))[members.owner]
        ones = np.ones((2, len(members.sizes)))
        start = Outliers(
            members, mean, floats([offsets, -offsets]), ones / (ones.shape[1] + 8), ones
        )
        return start.refitted(u, np.ones(len(u)), count, steps=5)

    def refitted(self, u: Array, weights: Array, count: float, steps: int = 3) -> "Outliers":
        """Improve the fit on weighted points `u` (points, variables), worth `count` plain ones."""
        used = weights > 1e-4 * weights.max()
        columns = np.ascontiguousarray(u[used].T, np.float32)
        fit, shares = self, np.float32(weights[used] / weights[used].sum())
        for _ in range(steps):
            fit = fit._improved(columns, np.asarray(shares), count)
        return fit

    def widened(self) -> "Outliers":
        """Return a copy that is nowhere narrower than the variables, which bounds the weights."""
        return replace(self, variances=np.ones(self.variances.shape))

    def from_noise(self, noise: Array, random: np.random.Generator) -> Array:
        """Turn standard normal `noise` (points, variables) into samples of this density."""
        u = noise + self.mean
        lots = random.random((len(self.members.sizes), len(noise)))
        for side, chosen in enumerate(
            (lots < self.chances[0, :, None], lots > 1 - self.chances[1, :, None])
        ):
            length, direction = self._polar(side)
            member, row = chosen.nonzero()
            cells = [(own := member < len(slot), slot[member[own]]) for slot in self.members.slots]
            along = np.zeros(len(row))
            for own, column in cells:
                along[own] += noise[row[own], column] * direction[column]
            move = length[member] + (np.sqrt(self.variances[side, member]) - 1) * along
            for own, column in cells:
                u[row[own], column] += move[own] * direction[column]
        return floats(u)

    def log_ratio(self, u: Array, square: Array) -> Array:
        """Return ln of this density over the standard normal one, for each point of `u`."""
        logs = self._parts((u - self.mean).T.astype(np.float32))[2].sum(axis=0, dtype=float)
        return floats(logs + u @ self.mean - 0.5 * self.mean @ self.mean)

    def _polar(self, side: int) -> tuple[Array, Array]:
        """Return the length of each member's offset, and each variable's part of its direction."""
        length = np.sqrt(self.members.total(self.offsets[side] ** 2))
        return length, self.offsets[side] / length[self.members.owner]

    def _parts(self, centred: Array) -> tuple[list[Array], list[Array], Array]:
        """Return each member's move along each direction, and the logarithms of its densities.

        The points are (variables, points). The densities are those of each outlier and of the whole
        member, over the unit normal one.
        """
        moves, logs = [], []
        for side in range(2):
            length, direction = self._polar(side)
            along = self.members.total(centred * _column(direction))
            precision = 1 / self.variances[side]
            level = np.log(self.chances[side] * np.sqrt(precision)) - 0.5 * length**2 * precision
            slope = _column(0.5 * (1 - precision)) * along + _column(length * precision)
            moves.append(along)
            logs.append(slope * along + _column(level))
        usual = _column(np.log1p(-self.chances.sum(axis=0)))
        top = np.maximum(np.maximum(logs[0], logs[1]), usual)
        return moves, logs, top + np.log(sum(_exp(log - top) for log in (*logs, usual)))

    def _improved(self, columns: Array, shares: Array, count: float) -> "Outliers":
        """Take one step of expectation–maximisation. Scarce outliers borrow from like members."""
        members, owner, sizes = self.members, self.members.owner, self.members.sizes
        centred = columns - _column(self.mean)
        moves, logs, total = self._parts(centred)
        usual_count, usual_sum = np.full(len(owner), count), count * floats(centred @ shares)
        offsets, chances, variances = [], [], []
        for along, log in zip(moves, logs, strict=True):
            belonging = _exp(log - total)
            seen = count * floats(belonging @ shares)
            sums = count * floats((belonging[owner] * centred) @ shares)
            usual_count, usual_sum = usual_count - seen[owner], usual_sum - sums
            offsets.append(_borrowing(sums, seen[owner], members.role, _PRIOR_OUTLIERS))
            first, second = (count * floats((belonging * p) @ shares) for p in (along, along**2))
            scatter = second - first**2 / seen
            variances.append(_borrowing(scatter, seen, sizes, 4 * _PRIOR_OUTLIERS))
            typical = np.maximum(_pooled(seen, sizes) / count, 0.02 / len(sizes))
            chances.append((seen + _PRIOR_OUTLIERS) / (count + _PRIOR_OUTLIERS / typical))
        usual_count = np.maximum(usual_count, 1.0)
        mean = _denoised(self.mean + usual_sum / usual_count, usual_count)
        moved = floats(offsets) + self.mean - mean + 1e-9
        length = np.sqrt(members.total(moved.T**2))[owner].T
        return Outliers(
            members,
            mean,
            moved * np.maximum(_LEAST_OFFSET / length, 1.0),
            np.minimum(chances, _MOST_CHANCE),
            np.clip(variances, _LEAST_VARIANCE, 1.0),
        )


def _column(values: Array) -> Array:
    """Make a column in single precision, which halves the time and errs less than sampling."""
    return values.astype(np.float32)[:, None]


def _exp(logs: Array) -> Array:
    """Return the exponentials, with a floor that avoids denormal numbers, which are slow."""
    return np.asarray(np.exp(np.maximum(logs, -30)))


def _pooled(values: Array, labels: Array) -> Array:
    """Return for each value the mean of those that have its label."""
    return floats(np.bincount(labels, values)[labels] / np.bincount(labels)[labels])


def _borrowing(sums: Array, counts: Array, labels: Array, prior: float) -> Array:
    """Divide each sum by its count, as if `prior` more like the rest of its label were seen."""
    return floats(
        (sums + prior * _pooled(sums, labels) / _pooled(counts, labels)) / (counts + prior)
    )


def _denoised(means: Array, counts: Array) -> Array:
    """Shrink the means that are within sampling noise of the usual one toward it (James–Stein)."""
    usual = np.median(means)
    scores = (means - usual) ** 2 * counts
    ordinary = scores < 12
    kept = 1 - 1 / max(float(scores[ordinary].mean()), 1.0) if ordinary.any() else 1.0
    return np.where(ordinary, usual + kept * (means - usual), means)
