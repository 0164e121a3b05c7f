"""Keep sizes within a check's conditions, and find the edge where a condition governs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from betaform.analysis.sizing.crossings import NONE, Crossings, Margin, Requirement
from betaform.analysis.sizing.search import scanned
from betaform.numerics import Array, quiet

_INSIDE = 0.02  # the share of a size by which to step in from an edge
_MOST_RUNGS, _LEAST_RUNGS = 24, 2  # to a decade; a condition may hold in a narrow range only


def all_hold(conditions: Sequence[Margin], sizes: Array, rows: Array) -> Array:
    """Tell for each size whether every condition holds."""
    holds = np.ones(len(sizes), bool)
    for condition in conditions if len(sizes) else ():
        holds &= condition(sizes, rows) > 0
    return holds


@quiet
def edges_of(conditions: Sequence[Margin], rows: Array, present: Array) -> Crossings:
    """Find the ends of the ranges in which all conditions hold. Each slope points inward."""
    rungs = int(np.clip(400 // len(rows), _LEAST_RUNGS, _MOST_RUNGS))
    found = NONE
    for number, condition in enumerate(conditions):
        own = scanned(Requirement(condition), rows, present, rungs)
        found += replace(own, slope=np.sign(own.slope) / abs(own.value), edge=own.edge * 0 + number)
    return found.take(all_hold(conditions, found.value, found.row))


@quiet
def within_conditions(
    found: Crossings,
    conditions: Sequence[Margin],
    present: Array,
    margin: Margin,
    meets: Callable[[Array, Array], Array] | None = None,
) -> Crossings:
    """Keep the crossings at which the conditions hold. A row without one gets an edge.

    That is the edge which meets the requirement by the least `margin`, of those toward which the
    margin does not grow. `meets` is a surer test than the margin, if there is one.
    """
    if not conditions:
        return found
    found = found.take(all_hold(conditions, found.value, found.row))
    rows = np.setdiff1d(np.arange(len(present)), found.row)
    if not len(rows) or not len(edges := edges_of(conditions, rows, present)):
        return found
    here = margin(edges.value, edges.row)
    inside = margin(edges.value + _INSIDE * abs(edges.value) * np.sign(edges.slope), edges.row)
    governs = ~(inside < here - 1e-6 * (1 + abs(here)))
    edges, here = edges.take(governs), here[governs]
    is_met = meets(edges.value, edges.row) if meets and len(edges) else here >= 0
    edges, here = edges.take(is_met), here[is_met]
    edges = edges.take(np.lexsort((abs(edges.value), here.round(6), edges.row)))
    _, first = np.unique(edges.row, return_index=True)
    return (found + edges.take(first)).in_order(0.0)
