"""Change to coordinates in which sharp measurements are linear.

A sharp measurement of a nonlinear formula leaves a thin, curved sheet of u-space, which no few
Gaussians cover. Each point is therefore slid across the sheet, until its true residual is what the
linearised one was. The weights allow for the change of volume, so nothing is approximated.
"""

from dataclasses import dataclass

import numpy as np

from betaform.numerics import Array, floats, lengths
from betaform.reliability.updating.problem import Problem

_SHARP = 4.0  # the prior's spread over the measurement's
_CURVED = 0.7  # standard deviations of the measurement, by which a plane misses the sheet
_NEWTON_STEPS = 12
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Straightened(Problem):
    """In this problem the sharp residuals are the points' coordinates along `across`."""

    across: Array  # (directions, variables), orthonormal
    reading: Array  # (measurements, directions): from the residuals to a distance in each
    offset: Array

    def points_at(self, u: Array) -> Array:
        """Return the sampler's points at `u`."""
        return floats(u + (self._distances(u) - u @ self.across.T) @ self.across)

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Return u by Newton's method, and the log of the prior; −∞ where there is no u."""
        u, wanted = points.copy(), points @ self.across.T
        log_volume, rows = np.full(len(u), -np.inf), np.arange(len(u))
        tolerance = max(1e-4 * float(lengths(self.reading.T).min()), 1e-13)
        for _ in range(_NEWTON_STEPS):
            here = self._distances(u[rows])
            moved = [self._distances(u[rows] + _STEP * direction) for direction in self.across]
            slopes = np.stack([(each - here) / _STEP for each in moved], axis=-1)
            volume = slopes[:, 0, 0] if len(self.across) == 1 else np.linalg.det(slopes)
            miss, sound = wanted[rows] - here, np.isfinite(volume) & (volume > 1e-6)
            done = sound & (lengths(miss) < tolerance)
            log_volume[rows[done]] = -np.log(volume[done])
            going = sound & ~done
            if not len(rows := rows[going]):
                break
            step = np.linalg.solve(slopes[going], miss[going][..., None])[..., 0]
            u[rows] += step / np.maximum(lengths(step) / 2, 1.0)[:, None] @ self.across
        return u, log_volume - 0.5 * np.vecdot(u, u)

    def reaches(self, u: Array) -> bool:
        """Tell whether these points map back to themselves, as those of a second root do not."""
        back, logs = self.locate(self.points_at(u))
        return bool(np.all(np.isfinite(logs) & (lengths(back - u) < 1e-3)))

    def _distances(self, u: Array) -> Array:
        return floats(self.residuals(self.space.physical(u), len(u)) @ self.reading + self.offset)


def straightened(problem: Problem, u: Array) -> Straightened | None:
    """Return the `Straightened` problem round the points `u`; None if needless or impossible."""
    if not problem.measurements:
        return None
    centre = u[lengths(u - u.mean(axis=0)).argmin()]
    mixes, sharpness, directions = np.linalg.svd(problem.slopes(centre), full_matrices=False)
    if not (sharp := sharpness > _SHARP).any():
        return None
    across, reading = directions[sharp], mixes[:, sharp] / sharpness[sharp]
    at_centre = problem.residuals(problem.space.physical(centre[None]), 1)[0]
    found = Straightened(
        problem.space, problem.parameters, problem.evidence, problem.future,
        across, reading, across @ centre - at_centre @ reading,
    )  # fmt: skip
    # The points may have huddled on the sheet, so its bend is probed as far as the prior reaches.
    along = np.random.default_rng(0).standard_normal((100, problem.size))
    probes = centre + along - along @ across.T @ across
    bend = np.nanmean(lengths((found.points_at(probes) - probes) @ across.T * sharpness[sharp]))
    return found if bend > _CURVED and found.reaches(u) else None
