"""Do linear algebra on stacks of small vectors and matrices, whose first axis is the points.

numpy calls BLAS once for each point, which is slow for thousands of small matrices. Such a stack
is stored with its points side by side (Fortran order), and summed along them by `einsum`.
"""

from typing import Literal

import numpy as np

from betaform.numerics import Array, floats


def best_order(count: int, size: int) -> Literal["C", "F"]:
    """Return the quicker order in memory for `count` points of `size` variables."""
    return "F" if count > 20 * size else "C"


def taken(stack: Array, points: Array) -> Array:
    """Return the points with these indices, in the stack's own order in memory."""
    return stack.take(points, 0) if stack.flags.c_contiguous else stack.T.take(points, -1).T


def dots(first: Array, second: Array) -> Array:
    """Return the scalar products along the last axis."""
    if first.flags.c_contiguous and first.shape[-1] > 1:
        return floats(np.vecdot(first, second))
    return floats(np.einsum("...v,...v->...", first, second))


def norms(vectors: Array) -> Array:
    """Return the Euclidean lengths along the last axis."""
    return floats(np.sqrt(dots(vectors, vectors)))


def products(first: Array, second: Array) -> Array:
    """Return the matrix product at each point."""
    if first.flags.c_contiguous:
        return floats(first @ second)
    return floats(np.einsum("pij,pjk->pik", first, second))


def add_both_outers(matrices: Array, first: Array, second: Array) -> None:
    """Add first·secondᵀ and its transpose to each matrix, in place."""
    if matrices.flags.c_contiguous:
        matrices += np.stack([first, second], axis=1).mT @ np.stack([second, first], axis=1)
        return
    for i in range(first.shape[1]):  # by columns, which stay in the cache
        outer = first[:, i, None] * second
        matrices[:, :, i] += outer
        matrices[:, i, :] += outer
