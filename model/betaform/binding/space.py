"""Build the joint distribution of a check's variables, from its correlations and groups."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import numpy as np

from betaform.binding.entries import Values
from betaform.codes.combination import Action, wholes
from betaform.distributions.base import Distribution
from betaform.distributions.correlation import normal_correlation, symmetric_root
from betaform.errors import Problems, located, not_one_of, refusal
from betaform.number_text import listed
from betaform.numerics import Array
from betaform.project.types import Check
from betaform.reliability.limit_state import Space

Pair = tuple[str, str, float]
# Just short of 1, so that u-space keeps an axis for each part. It moves β by less than 1e-6.
_SAME_FRACTILE = 1 - 1e-7


def read_correlations(check: Check, entries: Values, problems: Problems) -> tuple[Pair, ...]:
    """Read the Pearson coefficients that are given, including zeros."""
    names = [variable.name for variable in check.variables]
    pairs: dict[frozenset[str], Pair] = {}
    for first, second, entry in check.correlations:
        with problems.at(field="correlations", between=(first, second)):
            for name in (first, second):
                if name not in names:
                    raise not_one_of("variable", name, names)
            if first == second:
                raise refusal(f"'{first}' cannot be correlated with itself.")
            value = entries.of(entry)
            if value is None:
                continue
            between = f"The correlation between '{first}' and '{second}'"
            if value.ndim:
                raise refusal(f"{between} cannot be varied.")
            if abs(value) > 1:
                raise refusal(f"{between} must lie between −1 and 1.")
            pair = (first, second, float(value))
            if pairs.setdefault(frozenset(pair[:2]), pair)[2] != value:
                raise refusal(f"{between} is given twice, with different values.")
    return tuple(pairs.values())


def tied_groups(
    actions: Sequence[Action], varying: Collection[str], pairs: Sequence[Pair]
) -> tuple[tuple[str, ...], ...]:
    """List the random parts of each group that take the same fractile, having no coefficient."""
    given, tied = {frozenset(pair[:2]) for pair in pairs}, []
    for parts in wholes(action for action in actions if action.name in varying).values():
        names = tuple(part.name for part in parts)
        lacking = [pair for pair in combinations(names, 2) if frozenset(pair) not in given]
        if lacking and len(lacking) < len(names) * (len(names) - 1) // 2:
            raise refusal(
                f"Some parts of '{parts[0].group}' have a correlation, but '{lacking[0][0]}' and "
                f"'{lacking[0][1]}' have none.",
                "Give one for every pair, or for none if they all take the same fractile.",
                field="correlations",
                between=lacking[0],
            )
        if lacking:
            tied.append(names)
    return tuple(tied)


def joint_space(
    varying: Mapping[str, Distribution],
    used: Collection[str],
    pairs: Sequence[Pair],
    tied: Sequence[Sequence[str]],
) -> Space:
    """Build the space of the used variables. Unused ones count in whether `pairs` can hold."""
    names, root = tuple(name for name in varying if name in used), None
    if pairs or tied:
        with located(field="correlations"):
            matrix = normal_correlation(varying, pairs) if pairs else np.eye(len(varying))
            if tied:
                matrix = _with_ties(matrix, list(varying), pairs, tied)
        kept = np.array([name in used for name in varying])
        matrix = matrix[..., kept, :][..., kept]
        if np.any(matrix * (1 - np.eye(len(names)))):
            root = symmetric_root(matrix)
    return Space(names, tuple(varying[name] for name in names), root)


def _with_ties(
    matrix: Array, names: list[str], pairs: Sequence[Pair], tied: Sequence[Sequence[str]]
) -> Array:
    """Adjust the correlations in normal space so that a group's parts share one variable."""
    first_part = {name: name for name in names} | {n: group[0] for group in tied for n in group}
    links: dict[frozenset[str], Pair] = {}
    for pair in pairs:
        if links.setdefault(frozenset(map(first_part.__getitem__, pair[:2])), pair) is not pair:
            raise refusal(
                f"The correlation between '{pair[0]}' and '{pair[1]}' follows from another, since "
                "the parts of a group take the same fractile.",
                "Give it for one part only.",
                between=pair[:2],
            )
    same = np.array([[first_part[a] == first_part[b] for b in names] for a in names], float)
    identity = np.eye(len(names))
    joined = same @ (matrix - identity) @ same + _SAME_FRACTILE * (same - identity) + identity
    if np.linalg.eigvalsh(joined).min() <= 0:
        parts = listed([f"'{name}'" for group in tied for name in group])
        raise refusal(f"The correlations cannot all hold while {parts} move together.")
    return np.asarray(joined)
