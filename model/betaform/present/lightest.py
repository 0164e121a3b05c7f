"""Present the search for the lightest section in words, as a table and as plain data."""

import math
from typing import Any

from betaform import wording
from betaform.analysis.results import nearest_part
from betaform.catalogues.tables import catalogue
from betaform.lightest import NEEDS, Candidate, Lightest
from betaform.number_text import fixed, listed, rounded
from betaform.present.as_json import as_dict, finite
from betaform.table import Column, Table

_OUTCOMES = {
    "meets": "meets",
    "outside": "out of range",
    "fails code": "fails the code",
    "fails target": "fails the target",
    "unresolved": "unresolved",
}


def headline(found: Lightest) -> str:
    """State the answer in a sentence or two, claiming no more than the search has shown."""
    need, undecided = NEEDS[found.need], [each.product.name for each in found.undecided]
    meets = "is shown to meet" if undecided else "meets"
    if not found.answer:
        words = f"Nothing in the series {found.series} {meets} {need}."
    else:
        name = found.answer.product.name
        words = f"{name} is the lightest in the series {found.series} that {meets} {need}."
    if undecided:
        words += f" Unresolved{', and lighter' if found.answer else ''}: {listed(undecided, 4)}."
    return words


def verdicts(found: Lightest) -> str:
    """State both verdicts on the answer, since it may have been asked to meet only one."""
    return (
        wording.both_verdicts(found.answer.result) if found.answer and found.answer.result else ""
    )


def runner_up(found: Lightest) -> str:
    """Say what became of the next lighter product, or of the heaviest if there is no answer."""
    others = found.candidates[:-1] if found.answer else found.candidates
    which = "The next lighter" if found.answer else "The heaviest"
    return f"{which}, {candidate_line(others[-1])}" if others else ""


def candidate_line(candidate: Candidate) -> str:
    """Say in one line what became of a product, with its figures."""
    used, result = candidate.utilisation, candidate.result
    figures = [f"utilisation {fixed(used, 3)}"] if used is not None and math.isfinite(used) else []
    figures += [wording.against_target(result)] if result else []
    why = candidate.reason.rstrip(".") or ", ".join(figures)
    return f"{candidate.product.name}: {_OUTCOMES[candidate.outcome]}{f' ({why})' if why else ''}."


def candidates_table(found: Lightest) -> Table:
    """Tabulate what became of each product, from the answer down to the lightest."""
    table = catalogue(found.candidates[0].product.catalogue)
    weight = table.properties[table.weighed_by]
    columns = [
        Column(found.label, numeric=False),
        Column(weight.unit, weight.meaning),
        Column("Utilisation", "The greatest in the code check."),
        Column("β", "Verified. It is not computed where the code or a condition decides."),
        Column("Result", numeric=False),
    ]
    rows = [
        [
            each.product.name,
            rounded(each.product.value(table.weighed_by)),
            fixed(each.utilisation, 3),
            fixed(_beta(each), 3),
            f"{_OUTCOMES[each.outcome]}: {each.reason}" if each.reason else _OUTCOMES[each.outcome],
        ]
        for each in reversed(found.candidates)
    ]
    return Table(columns, rows)


def lightest_data(found: Lightest) -> dict[str, Any]:
    """Return what `betaform lightest --json` prints."""
    answer = found.answer
    data: dict[str, Any] = finite(
        {
            "choice": found.label,
            "series": found.series,
            "meet": found.need,
            "name": answer and answer.product.name,
            "tried": [
                {
                    "name": each.product.name,
                    "outcome": each.outcome,
                    "utilisation": each.utilisation,
                    "beta": _beta(each),
                    "reason": each.reason or None,
                }
                for each in found.candidates
            ],
            "check": answer and answer.result and as_dict(answer.result),
        }
    )
    return data


def _beta(candidate: Candidate) -> float | None:
    """Return a candidate's β or, if modes have their own targets, the one with least to spare."""
    return nearest_part(candidate.result).beta if candidate.result else None
