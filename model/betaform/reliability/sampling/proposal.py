"""Build the mixture that importance samples are drawn from."""

import numpy as np
from scipy import special

from betaform.numerics import Array, lengths
from betaform.progress import Progress, part_of
from betaform.reliability.sampling import survey
from betaform.reliability.sampling.explorers import RareRegion
from betaform.reliability.sampling.members import divisions, exchanged
from betaform.reliability.sampling.mixture import (
    Component,
    Density,
    Mixture,
    clusters,
    effective_count,
    fitted,
)
from betaform.reliability.sampling.outliers import Outliers

_TUNING_ROUNDS = 3
_REPAIRS = 3
_SCOUT_SPREADS = (1.0, 1.35, 1.8, 2.5)
_SCOUT_WORK = 1_000_000  # samples times variables
# The mixture has missed a point whose weight is this many times the probability sought.
STRAY_WEIGHT = 500
STRAY_SHARE = 0.001
# With fewer variables, a few fitted normals and the scouts cover any number of design points.
MANY_VARIABLES = 10
_ALWAYS_OUTLIERS = 20  # variables
_SURVEY_STARTS = 600
_OUTLIER_POINTS = 4000


class Proposal:
    """A proposal gathers what is known of the rare region, and builds a mixture to sample.

    Tuning may drop the guesses. The safeguards always keep a share, so no region is forgotten.
    """

    def __init__(self, rare: RareRegion, random: np.random.Generator) -> None:
        self._rare, self._random = rare, random
        self._guesses: list[Component] = []
        self._safeguards: list[Component] = []
        self.design_points = np.empty((0, rare.state.size))
        self._outliers: list[Outliers] = []

    def add_design_point(self, u: Array) -> None:
        """Always draw some samples round the point `u` (variables)."""
        self._safeguards.append(Component.unit(u))

    def cover_members(self, known: Array, points: Array, progress: Progress) -> None:
        """Cover every member of a system, given `known` design points and failing `points`.

        Both are (points, variables). Design points are sought from each variable's own extremes
        and from failing points, for as long as new ones of any weight turn up.
        """
        state, random = self._rare.state, self._random
        seen = np.concatenate([known, self.design_points, points])
        radius = min(float(lengths(seen).min()), 6.0) + 3.0
        starts = np.concatenate(
            [survey.axis_starts(state, radius), random.permutation(points)[: _SURVEY_STARTS // 2]]
        )
        found = survey.distinct(np.concatenate([known, self.design_points]))
        for _ in range(6):
            ends, before = survey.descend(state, starts, progress), len(found)
            found = survey.distinct(np.concatenate([found, ends]))
            if len(found) <= max(1.005 * before, 1):
                break
            starts = self._scout_hits(progress)[0]
            starts = random.permutation(starts)[:_SURVEY_STARTS]
        self.design_points = found
        simple = len(found) == 1 and state.size < _ALWAYS_OUTLIERS and not state.function.has_steps
        if len(points) and not simple:
            points = points[random.integers(len(points), size=_OUTLIER_POINTS)]
            points = exchanged(self._rare, points, random, progress)
            self._outliers += [
                Outliers.fitted(members, points, len(points) / 10) for members in divisions(state)
            ]

    def cover_points(self, points: Array, worth: float = 1.0) -> list[Array]:
        """Add components fitted to `points` (points, variables), and return the clusters.

        Each point counts as `worth` independent ones.
        """
        groups = [points, *clusters(points, 6)]
        guesses = [fitted(group, np.ones(len(group)), worth * len(group)) for group in groups]
        self._guesses += guesses
        self._safeguards += [guess.widened() for guess in guesses]
        return groups

    def mixture(self, progress: Progress) -> Mixture:
        """Return a tuned mixture, repaired until scouts find nothing of weight that it misses."""
        for repair in range(_REPAIRS + 1):
            share = part_of(progress, repair / (repair + 1), (repair + 1) / (repair + 2))
            mixture, log_probability = self._tuned(share)
            if repair == _REPAIRS or not len(
                strays := self.strays(mixture, log_probability, share)
            ):
                break
            self.cover_points(strays)
        return mixture

    def _scout_hits(self, progress: Progress) -> tuple[Array, Array]:
        """Draw failing points with no regard to what is known, and ln of their probabilities."""
        size = self._rare.state.size
        scouts = Mixture.even([Component.unit(np.zeros(size), s**2) for s in _SCOUT_SPREADS])
        count = min(_SCOUT_WORK // (size + len(self._rare.state.function.value) // 8), 120_000)
        hits = []
        for _ in range(4):
            progress(1.0)
            u = scouts.draw(self._random, count // 4, size)
            hits.append(u[self._rare.margin(u) < 0])
        u = np.concatenate(hits)
        return u, scouts.log_weights(u) - np.log(count)

    def strays(self, mixture: Mixture, log_probability: float, progress: Progress) -> Array:
        """Return the failing scouts of some weight that the mixture would hardly ever draw."""
        u, logs = self._scout_hits(progress)
        shares = np.exp(logs - log_probability)
        u, shares = u[shares > 1e-7], shares[shares > 1e-7]
        stray = mixture.log_weights(u) - log_probability > np.log(STRAY_WEIGHT)
        if shares[stray].sum() < STRAY_SHARE:
            return u[:0]
        return np.asarray(u[stray & (shares > 0.01 * shares[stray].max())])

    def _tuned(self, progress: Progress) -> tuple[Mixture, float]:
        """Refit and reweigh the components on trial samples, which also give a rough ln Pf."""
        size = self._rare.state.size
        origin = Mixture.even([Component.unit(np.zeros(size))])
        reserve = Mixture.blend((4.0, Mixture.even(self._safeguards)), (1.0, origin))
        mixture = Mixture.blend(
            (1.0, Mixture.even(self._guesses or self._safeguards)), (1.0, reserve)
        )
        systems: list[Density] = [*self._outliers]
        if len(self.design_points) > 1:
            systems.append(survey.DesignPointCloud.around(self.design_points))
        if systems:
            mixture = Mixture.blend((1.0, mixture), (3.0, Mixture.even(systems)))
            reserve = Mixture.blend((1.0, reserve), (2.0, Mixture.even([systems[-1].widened()])))
        count = 4000 + 80 * min(size, 150)
        log_probability = -700.0
        for round_ in range(_TUNING_ROUNDS + 1):
            progress(round_ / (_TUNING_ROUNDS + 1))
            u = mixture.draw(self._random, count, size)
            u = u[self._rare.margin(u) < 0]
            if len(u) < 10:
                continue
            densities, log_weights = mixture.densities(u)
            log_probability = float(special.logsumexp(log_weights) - np.log(count))
            weights = np.exp(log_weights - log_weights.max())
            # Shares are judged on samples that the components were not fitted to.
            shares = mixture.weights
            for _ in range(12):
                shares = shares * (densities @ (weights / (shares @ densities))) / weights.sum()
            kept = np.flatnonzero(shares >= min(0.003, shares.max()))
            best = Mixture([mixture.components[index] for index in kept.tolist()], shares[kept])
            parts = [(1.0, best)]
            if round_ < _TUNING_ROUNDS:
                belonging = weights * densities[kept] / (shares @ densities)
                heaviest = [
                    (best.weights[i], belonging[i])
                    for i in np.argsort(-best.weights)[:8]
                    if isinstance(best.components[i], Component)
                ]
                if self._outliers:
                    count_worth = effective_count(weights)
                    self._outliers = [o.refitted(u, weights, count_worth) for o in self._outliers]
                    parts.append((0.5, Mixture.even(self._outliers)))
                for share, own in [(0.3, weights), *heaviest]:
                    progress(round_ / (_TUNING_ROUNDS + 1))
                    parts.append((share, Mixture.even([fitted(u, own, effective_count(own))])))
            else:
                parts.append((0.4, Mixture([c.widened() for c in best.components], best.weights)))
            mixture = Mixture.blend((0.8, Mixture.blend(*parts)), (0.2, reserve))
        return mixture, log_probability
