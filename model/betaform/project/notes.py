"""Separate a check's notes, which are written for its readers and change no result."""

from dataclasses import replace
from typing import TypeVar

from betaform.project.types import Check

_Row = TypeVar("_Row")


def without_notes(check: Check) -> Check:
    """Return the check without its descriptions, sources, clauses and dates.

    A condition keeps its message and its clause, since a warning quotes them.
    """
    return replace(
        check,
        description="",
        standard="",
        not_checked="",
        target_source="",
        modes=_blanked(check.modes, "clause"),
        variables=_blanked(check.variables, "description", "source"),
        constants=_blanked(check.constants, "description", "source"),
        factors=_blanked(check.factors, "description", "source"),
        steps=_blanked(check.steps, "description", "clause"),
        observations=_blanked(check.observations, "date", "source"),
        set_aside=_blanked(check.set_aside, "date", "source"),
    )


def _blanked(rows: tuple[_Row, ...], *keys: str) -> tuple[_Row, ...]:
    blanks = dict.fromkeys(keys, "")
    return tuple(replace(row, **blanks) for row in rows)  # type: ignore[type-var]
