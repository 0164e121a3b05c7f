"""List the target reliabilities of codes and guides."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache

from betaform.project.types import Check
from betaform_resources import table_path


@dataclass(frozen=True)
class Target:
    """A target is a β from a standard, for a reference period in years."""

    group: str
    name: str
    beta: float
    period: float  # years
    source: str
    reliability_class: str = ""  # of EN 1990, whose K_FI goes with it
    standard: str = ""  # the one whose load combinations it belongs with, if any
    is_usual: bool = False  # it is that standard's target for an ordinary building

    @property
    def citation(self) -> str:
        """Name the source and the row in it."""
        return f"{self.source}: {self.name}"

    def applied_to(self, check: Check) -> Check:
        """Return the check with this target, its period and its source."""
        return replace(
            check,
            target_beta=self.beta,
            target_pf=None,
            target_period=self.period,
            target_given_for=None,
            target_source=self.citation,
            target_class=self.reliability_class,
            target_for=self.standard,
        )


@cache
def standard_targets() -> tuple[Target, ...]:
    """Read the targets that come with the program."""
    tables = tomllib.loads(table_path("targets").read_text(encoding="utf-8"))["table"]
    return tuple(
        Target(
            table["group"],
            name,
            beta,
            float(table["period"]),
            table["source"],
            table.get("classes", {}).get(name, ""),
            table.get("standard", ""),
            table.get("usual") == name,
        )
        for table in tables
        for name, beta in table["beta"].items()
    )


def usual_target(standard: str) -> Target:
    """Give a standard's target for an ordinary building."""
    return next(own for own in standard_targets() if own.standard == standard and own.is_usual)


def for_new_period(check: Check) -> Target | None:
    """Find the row that a target's source has for the period that the check has been changed to.

    A new check's 3.8 has no source, and is only known to be of EN 1990.
    """
    given = (check.target_beta, check.target_given_for)
    own = {
        row.citation
        for row in standard_targets()
        if (row.beta, row.period) == given
        and (
            row.citation == check.target_source
            or (not check.target_source and row.standard and row.standard == check.target_for)
        )
    }
    rows = (row for row in standard_targets() if row.citation in own)
    return next((row for row in rows if row.period == check.target_period), None)
