"""Recompute the published results, and the templates' cases, that ship with the program."""

import math
import platform
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from betaform import __version__, as_dict, load
from betaform.evaluation import final_result
from betaform.number_text import exact, rounded
from betaform.progress import Progress, part_of, unwatched
from betaform.studies.kinds import evaluate_study
from betaform.table import Column, Table
from betaform.validation.members import agreement, all_cases
from betaform_resources import example_path, table_path


@dataclass(frozen=True)
class Comparison:
    """A comparison holds a reference result and the value that this installation computes."""

    source: str
    quantity: str
    reference: float
    tolerance: float
    computed: float

    @property
    def agrees(self) -> bool:
        """Tell whether the computed value is within the tolerance of the reference."""
        return abs(self.computed - self.reference) <= self.tolerance


def versions() -> dict[str, str]:
    """Return the versions of the program, its numerical libraries and the system."""
    return {
        "Betaform": __version__,
        "Python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "System": f"{platform.system()} {platform.release()} {platform.machine()}",
    }


def comparisons(progress: Progress = unwatched) -> Iterator[Comparison]:
    """Recompute the reference results one by one: those of the examples, then the templates'."""
    yield from _of_examples(part_of(progress, 0.0, 0.8))
    yield from _of_templates(part_of(progress, 0.8, 1.0))


def _of_templates(progress: Progress) -> Iterator[Comparison]:
    """Count for each template and source how many of the source's values it reproduces."""
    kept = list(all_cases())
    for done, cases in enumerate(kept):
        progress(done / len(kept))
        check = cases.check()
        agrees = np.concatenate(list(agreement(cases, check).values()))
        quantity = f"{check.name}: values that agree"
        yield Comparison(", ".join(cases.sources), quantity, len(agrees), 0, int(agrees.sum()))


def _of_examples(progress: Progress) -> Iterator[Comparison]:
    references = tomllib.loads(table_path("references").read_text(encoding="utf-8"))["reference"]
    results: dict[tuple[str, str], Any] = {}
    for done, each in enumerate(references):
        item = each["example"], each["item"]
        if item not in results:
            results[item] = _result(
                *item, part_of(progress, done / len(references), (done + 1) / len(references))
            )
        found = results[item]
        for step in each["key"].split("."):
            found = found[int(step) if step.isdigit() else step]
        computed = math.nan if found is None else float(found)
        yield Comparison(
            each["source"], each["quantity"], each["value"], each["tolerance"], computed
        )


def _result(example: str, name: str, progress: Progress) -> Any:
    project = load(example_path(example))
    for study in (study for study in project.studies if study.name == name):
        return evaluate_study(study, project, progress).data
    check = next(check for check in project.checks if check.name == name)
    return as_dict(final_result(check, progress))


def as_table(found: Sequence[Comparison]) -> Table:
    """Make a table with a row for each comparison."""
    columns = [
        Column("Source", numeric=False),
        Column("Quantity", numeric=False),
        Column("Reference"),
        Column("Computed"),
        Column("Tolerance"),
        Column("Result", numeric=False),
    ]
    rows = [
        [
            c.source,
            c.quantity,
            exact(c.reference),
            rounded(c.computed, 6),
            exact(c.tolerance),
            "agrees" if c.agrees else "DIFFERS",
        ]
        for c in found
    ]
    return Table(columns, rows)


def conclusion(found: Sequence[Comparison]) -> str:
    """Say in a sentence whether all results agree with their references."""
    if differing := sum(not each.agrees for each in found):
        return (
            f"{differing} of {len(found)} results DIFFER from their references. Do not rely on "
            "this installation."
        )
    return f"All {len(found)} results agree with their references."


def record(found: Sequence[Comparison], date: str) -> str:
    """Write the text that an office files in its quality records."""
    installed = ", ".join(f"{name} {version}" for name, version in versions().items())
    return "\n".join(
        (
            f"Validation on {date}",
            installed,
            "",
            *map(str.rstrip, as_table(found).lines()),
            "",
            conclusion(found),
        )
    )
