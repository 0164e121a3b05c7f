"""Target reliabilities from codes and guides."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache

from betaform.project.types import Check
from betaform_resources import table_path


@dataclass(frozen=True)
class Target:
    group: str
    name: str
    beta: float
    period: float  # years
    source: str

    def applied_to(self, check: Check) -> Check:
        source = f"{self.source}: {self.name}"
        return replace(
            check,
            target_beta=self.beta,
            target_pf=None,
            target_period=self.period,
            target_source=source,
        )


@cache
def standard_targets() -> tuple[Target, ...]:
    tables = tomllib.loads(table_path("targets").read_text(encoding="utf-8"))["table"]
    return tuple(
        Target(table["group"], name, beta, float(table["period"]), table["source"])
        for table in tables
        for name, beta in table["beta"].items()
    )
