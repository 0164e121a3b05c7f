"""Verify a few situations of a population, each on its own and with the full search."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.assessment import verified
from betaform.analysis.discrepancy import NOTABLE
from betaform.binding.model import bind
from betaform.diagnostics.diagnose import about_input
from betaform.evaluation import preview_of
from betaform.keeping import Memo
from betaform.number_text import exact, fixed
from betaform.numerics import floats
from betaform.progress import Progress, part_of, unwatched
from betaform.studies.common.population import Analysed
from betaform.studies.results import StudyResult
from betaform.table import Column, Table

_COUNT = 5
_done = Memo(3)


@dataclass(frozen=True)
class _Spot:
    index: int
    form_beta: float
    used_beta: float  # in the statistics
    beta: float | None
    is_off: bool
    doubts: tuple[str, ...]  # about the check's input


def with_spot_checks(result: StudyResult, analysed: Analysed, whose: str) -> StudyResult:
    """Add a table that verifies FORM's β for a few of the situations.

    The result is provisional until that is done, unless this population was verified before.
    """

    def checked(progress: Progress) -> StudyResult:
        spots = _done.get(analysed, lambda: _verify(analysed, progress), progress)
        data = [{"situation": s.index + 1, "form_beta": s.form_beta, "beta": s.beta} for s in spots]
        return replace(
            result,
            data={**result.data, "spot_checks": data},
            tables={**result.tables, "Verified": _table(analysed, spots, whose)},
            warnings=(*result.warnings, *_warnings(analysed, spots)),
        )

    if analysed in _done:
        return checked(unwatched)
    # The empty table keeps its tab, and the user's choice of it, while the work runs.
    waiting = {**result.tables, "Verified": _table(analysed, [], whose)}
    return replace(result, tables=waiting, refinements=lambda progress: iter([checked(progress)]))


def _chosen(analysed: Analysed) -> list[int]:
    """Choose situations evenly by their β, and the lowest of each structure that they miss."""
    beta, counted = analysed.beta, np.flatnonzero(analysed.weights > 0)
    order = counted[np.argsort(beta[counted].round(3), kind="stable")]
    places = np.unique(np.linspace(0, len(order) - 1, min(_COUNT, len(order))).round().astype(int))
    structure = np.repeat(np.arange(len(analysed.rows)), [len(r.beta) for r in analysed.rows])
    _, lowest = np.unique(structure[order], return_index=True)
    unseen = lowest[~np.isin(structure[order[lowest]], structure[order[places]])]
    return [int(index) for index in order[np.union1d(places, unseen)]]


def _verify(analysed: Analysed, progress: Progress) -> list[_Spot]:
    chosen, spots = _chosen(analysed), []
    for number, index in enumerate(chosen):
        part, rows, row = analysed.locate(index)
        check, size = analysed.as_check(index), rows.size[row]
        share = part_of(progress, number / len(chosen), (number + 1) / len(chosen))
        # The user has answered the questions about this check already, at its own values.
        model = bind(replace(check, method="auto"), {check.solve_for: floats(size)})
        found = verified(preview_of(model, share), share)
        used, estimate = float(analysed.beta[index]), found.verification
        is_off = (
            found.beta is None
            or estimate is None
            or (abs(found.beta - used) > NOTABLE and not estimate.low <= used <= estimate.high)
        )
        # A variable may serve only a mode that the study leaves out.
        notable = (d for d in about_input(found) if d.severity != "note" and d.code != "unused")
        doubts = (f"{part.check.name}: {each.text}" for each in notable)
        form_beta = float(analysed.form_beta[index])
        spots.append(_Spot(index, form_beta, used, found.beta, is_off, tuple(doubts)))
    return spots


def _table(analysed: Analysed, spots: list[_Spot], whose: str) -> Table:
    basis = "For comparison" if analysed.is_verified else "What the study rests on"
    columns = [
        Column("No."),
        Column("FORM β", f"{basis}{whose}."),
        Column("Verified β", "The same design, verified as a check is."),
        Column("Structure", numeric=False),
        Column("Situation", numeric=False),
    ]
    rows = [
        [
            exact(spot.index + 1),
            fixed(spot.form_beta, 3),
            fixed(spot.beta, 3),
            analysed.locate(spot.index)[0].check.name,
            analysed.words(spot.index),
        ]
        for spot in spots
    ]
    return Table(columns, rows)


def _warnings(analysed: Analysed, spots: list[_Spot]) -> Iterator[str]:
    yield from dict.fromkeys(doubt for spot in spots for doubt in spot.doubts)
    if off := [spot for spot in spots if spot.is_off]:
        worst = min(off, key=lambda s: -np.inf if s.beta is None else s.beta - s.used_beta)
        found = "no β" if worst.beta is None else fixed(worst.beta)
        if analysed.is_verified:
            yield (
                f"A second verification differs in {len(off)} of {len(spots)} situations: no. "
                f"{worst.index + 1} has {fixed(worst.used_beta)} here, and {found} as a check."
            )
            return
        yield (
            f"These figures rest on FORM, which is off in {len(off)} of {len(spots)} verified "
            f"situations: for no. {worst.index + 1} it gives {fixed(worst.form_beta)}, and "
            f"verification {found}."
        )
