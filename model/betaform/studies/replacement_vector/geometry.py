"""Find one design point βδ for plane limit states whose unit normals are the rows of n."""

import numpy as np

from betaform.numerics import Array, floats, lengths
from betaform.studies.common import targets

# Directions in which the normals differ by less than about 2° are left as their mean has them.
_LEAST_SPREAD = 0.02
_LEAST_SCATTER = 0.1
_LEAST_ANGLE = 20.0  # degrees, between classes that are worth telling apart


def best_delta(normals: Array, weights: Array, target: float, penalty: str) -> Array:
    """Find the δ with the least penalty on β_i = β·(n_i·δ)."""
    mean = weights @ normals
    root = np.sqrt(weights / weights.sum())
    _, sizes, axes = np.linalg.svd(normals * root[:, None], full_matrices=False)
    axes = axes[sizes > _LEAST_SPREAD * sizes[0]]
    delta = mean / max(float(lengths(mean)), 1e-9)
    for _ in range(30):
        beta = target * (normals @ delta)
        misses = targets.residuals(beta, target, penalty)
        rate = (misses + 1) * abs(beta) if penalty == "ditlevsen" else np.ones(len(beta))
        step = (
            np.linalg.lstsq((root * rate * target)[:, None] * (normals @ axes.T), -root * misses)[0]
            @ axes
        )
        delta = delta + step * min(1.0, 0.2 / max(float(lengths(step)), 1e-12))
        if lengths(step) < 1e-9:
            break
    return floats(delta)


def _scatter(normals: Array, weights: Array, labels: Array, target: float) -> float:
    """Return the root mean square of β − target, with the best δ for each class."""
    total = 0.0
    for own in (labels == label for label in np.unique(labels)):
        delta = best_delta(normals[own], weights[own], target, "squared")
        total += weights[own] @ (target * (normals[own] @ delta - 1)) ** 2
    return float(np.sqrt(total / weights.sum()))


def split(normals: Array, weights: Array, target: float, most: int = 4) -> Array:
    """Sort the normals into classes, and return the number of each one's class, from 0.

    A further class is made only where the scatter of β matters, and the class halves it.
    """
    labels = np.zeros(len(normals), int)
    centres = [normals[np.argmin(normals @ (weights @ normals))]]
    for _ in range(most - 1):
        centres.append(normals[np.argmin((normals @ floats(centres).T).max(axis=1))])
        trial = np.full(len(normals), -1)
        for _ in range(20):
            earlier, trial = trial, (normals @ floats(centres).T).argmax(axis=1)
            if np.array_equal(earlier, trial):
                break
            sums = [weights[trial == k] @ normals[trial == k] for k in np.unique(trial)]
            centres = [each / max(float(lengths(each)), 1e-12) for each in sums]
        cosines = (floats(centres) @ floats(centres).T)[np.triu_indices(len(centres), 1)]
        if not len(cosines) or cosines.max() > np.cos(np.radians(_LEAST_ANGLE)):
            break
        before = _scatter(normals, weights, labels, target)
        if before < _LEAST_SCATTER or _scatter(normals, weights, trial, target) > before / 2:
            break
        labels = np.unique(trial, return_inverse=True)[1]
    return labels
