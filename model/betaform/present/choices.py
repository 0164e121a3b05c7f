"""Present the sections and grades of a check, in words and as plain data."""

from typing import Any

from betaform.analysis.results import CheckResult
from betaform.binding.choices import Chosen
from betaform.number_text import listed
from betaform.table import Column, Table

OWN_VALUES = "own values"


def choices_table(result: CheckResult) -> Table:
    """Tabulate the choices. A name is shown only if the inputs hold that product's numbers."""
    columns = [Column(title, numeric=False) for title in ("Choice", "Name", "Gives", "Source")]
    rows = [
        [
            each.choice.label,
            each.name or OWN_VALUES,
            ", ".join(name for name, _ in each.choice.fills),
            _source(each),
        ]
        for each in result.model.choices
    ]
    return Table(columns, rows)


def choices_data(result: CheckResult) -> dict[str, Any]:
    """Return the JSON of the choices, by their labels."""
    return {
        each.choice.label: {
            "name": each.name,
            "catalogue": each.choice.catalogue,
            "source": each.product.source if each.name and each.product else None,
            "fills": dict(each.choice.fills),
            "differing": list(each.differing),
        }
        for each in result.model.choices
    }


def _source(chosen: Chosen) -> str:
    if not chosen.product:
        return ""
    if chosen.differing:
        return f"Not from the catalogue: {listed(list(chosen.differing))}"
    return chosen.product.source
