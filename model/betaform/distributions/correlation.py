"""Convert Pearson coefficients to correlations of standard normals, by Nataf's model."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from betaform.distributions.base import Distribution
from betaform.errors import refusal
from betaform.number_text import fixed, listed, rounded
from betaform.numerics import Array, floats, increasing_root, log_phi, quiet

_TERMS = 120
_LEAST_EIGENVALUE = 1e-9


@cache
def _hermite_projection() -> tuple[Array, Array]:
    """Return nodes, and the weights that turn x at them into its Hermite coefficients 1, 2, …"""
    step = 0.05
    u = np.arange(-26.0, 26.01, step)
    weighted = [step * np.exp(log_phi(u)), step * np.exp(log_phi(u)) * u]
    for k in range(1, _TERMS):
        weighted.append((u * weighted[k] - np.sqrt(k) * weighted[k - 1]) / np.sqrt(k + 1))
    return u, np.array(weighted[1:]).T


def _expansion(name: str, distribution: Distribution) -> Array:
    mean, std = distribution.mean, distribution.std
    if not np.all(np.isfinite(std)):
        raise refusal(f"'{name}' has no finite variance, so it has no Pearson correlation.")
    u, projection = _hermite_projection()
    batch = np.broadcast_shapes(np.shape(mean), np.shape(std))
    x = (distribution.from_u(u.reshape(-1, *[1] * len(batch))) - mean) / std
    coefficients = floats(x.T @ projection)
    if not np.all(abs((coefficients**2).sum(axis=-1) - 1) < 1e-3):
        raise refusal(f"The tail of '{name}' is too heavy for a Pearson correlation to be used.")
    return coefficients


@quiet
def normal_correlation(
    distributions: Mapping[str, Distribution], pairs: Sequence[tuple[str, str, float]]
) -> Array:
    """Return the correlation matrix in normal space, in the order of the mapping.

    Each pair is two names and their Pearson coefficient. Raises InputError for coefficients that
    cannot be attained, or cannot hold together.
    """
    names = list(distributions)
    place = {name: index for index, name in enumerate(names)}
    involved = dict.fromkeys(name for pair in pairs for name in pair[:2])
    expansions = {name: _expansion(name, distributions[name]) for name in involved}
    batch = np.broadcast_shapes(*(expansion.shape[:-1] for expansion in expansions.values()))
    # By Mehler's formula the Pearson coefficient is a power series in the normal one.
    series = np.stack(
        [np.broadcast_to(expansions[a] * expansions[b], (*batch, _TERMS)) for a, b, _ in pairs], -2
    )
    wanted = np.array([pair[2] for pair in pairs])

    def pearson(normal: Array) -> Array:
        return floats(np.vecdot(series, normal[..., None] ** np.arange(1, _TERMS + 1)))

    least, most = pearson(floats(-1.0)), pearson(floats(1.0))
    for index, (first, second, value) in enumerate(pairs):
        low, high = float(least[..., index].max()), float(most[..., index].min())
        if not low - 1e-9 <= value <= high + 1e-9:
            raise refusal(
                f"A correlation of {rounded(value)} between '{first}' and '{second}' cannot be "
                "attained with their distributions.",
                f"It must lie between {fixed(low, 3)} and {fixed(high, 3)}.",
                between=(first, second),
            )
    wanted = np.clip(wanted, least, most)
    normal = increasing_root(lambda rho: pearson(rho) - wanted, floats(-1.0), floats(1.0))
    matrix = np.broadcast_to(np.eye(len(names)), (*batch, len(names), len(names))).copy()
    rows, columns = ([place[pair[side]] for pair in pairs] for side in (0, 1))  # type: ignore[index]
    matrix[..., rows, columns] = matrix[..., columns, rows] = normal
    _require_positive_definite(matrix, names)
    return matrix


def symmetric_root(matrix: Array) -> Array:
    """Return the symmetric square root, which unlike Cholesky's ignores the variables' order."""
    values, vectors = np.linalg.eigh(matrix)
    return floats((vectors * np.sqrt(values)[..., None, :]) @ np.swapaxes(vectors, -1, -2))


def _require_positive_definite(matrix: Array, names: list[str]) -> None:
    matrices = matrix.reshape(-1, len(names), len(names))
    values, vectors = np.linalg.eigh(matrices)
    worst = int(np.argmin(values[:, 0]))
    if values[worst, 0] > _LEAST_EIGENVALUE:
        return
    # Take those that weigh most in the offending direction, until they conflict among themselves.
    order = np.argsort(-abs(vectors[worst, :, 0]))
    for count in range(2, len(names) + 1):
        culprits = np.sort(order[:count])
        if np.linalg.eigvalsh(matrices[worst][np.ix_(culprits, culprits)])[0] <= _LEAST_EIGENVALUE:
            break
    quoted = listed([f"'{names[index]}'" for index in culprits], most=12)
    hint = "Use one variable for both." if len(culprits) == 2 else "Weaken or complete them."
    raise refusal(
        f"The correlations among {quoted} cannot all hold: the matrix is not positive definite.",
        hint,
        between=tuple(names[index] for index in culprits),
    )
