"""Measure how much of the failure region importance sampling leaves out.

The scatter of the weights says nothing of a part that was never sampled. So failing points are got
in ways that do not rest on the mixture, and the mixture is asked how often it would draw them.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array
from betaform.progress import Progress
from betaform.reliability.sampling.explorers import Exploration, RareRegion
from betaform.reliability.sampling.members import exchanged
from betaform.reliability.sampling.mixture import Mixture

_PROBES = 1000
_TRIAL_SAMPLES = 4000
# A point is out of reach if one sample there would add this share to the estimate.
_OUT_OF_REACH = 0.01


@dataclass(frozen=True)
class Probes:
    """Probes are failing `points` (points, variables), with ln of their weights as samples.

    They stand for the probability exp(`log_probability`), or for an unknown one if that is None.
    """

    points: Array
    log_weights: Array
    log_probability: float | None


@dataclass(frozen=True)
class Coverage:
    """This is the test of one mixture: sets of probes, and the mixture's own rough ln Pf."""

    probes: tuple[Probes, ...]
    log_probability: float

    def gap(self, log_probability: float, samples: int) -> float:
        """Return the probability that so many samples miss, over the one that they estimate."""
        gaps = [0.0]
        for probes in self.probes:
            share = float(np.mean(probes.log_weights > _reach(log_probability, samples)))
            if probes.log_probability is None:
                gaps.append(share / max(1 - share, 1 / _PROBES))
            else:
                gaps.append(share * math.exp(min(probes.log_probability - log_probability, 50)))
        return max(gaps)

    def missed(self, samples: int) -> list[Array]:
        """Return each set's points (points, variables) that so many samples would not reach."""
        reach = _reach(self.log_probability, samples)
        return [probes.points[probes.log_weights > reach] for probes in self.probes]


def _reach(log_probability: float, samples: int) -> float:
    return log_probability + math.log(_OUT_OF_REACH * samples)


def probe_coverage(
    rare: RareRegion,
    mixture: Mixture,
    independent: Exploration | None,
    random: np.random.Generator,
    progress: Progress,
) -> Coverage:
    """Test a mixture in two ways.

    Its own failing points are moved to other members, which finds the links of a chain that it
    lacks. `independent` is an exploration that it was not fitted to, which finds other modes.
    """

    def probes(points: Array, weights: Array, log_probability: float | None) -> Probes:
        chosen = points[random.choice(len(points), _PROBES, p=weights / weights.sum())]
        moved = exchanged(rare, chosen, random, progress)
        return Probes(moved, mixture.log_weights(moved), log_probability)

    found, log_probability = [], -math.inf
    u = mixture.draw(random, _TRIAL_SAMPLES, rare.state.size)
    if len(u := u[rare.margin(u) < 0]):
        logs = mixture.log_weights(u)
        log_probability = float(special.logsumexp(logs)) - math.log(_TRIAL_SAMPLES)
        # Capped, so that the probes do not all descend from one lucky sample.
        found.append(probes(u, np.minimum(special.softmax(logs), 0.005), None))
    if independent:
        even = np.ones(len(independent.points))
        found.append(probes(independent.points, even, independent.log_probability))
    return Coverage(tuple(found), log_probability)
