"""Verify every situation of a population, so that its statistics do not rest on FORM."""

import math
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.batches import rows_of
from betaform.analysis.first_order import first_order
from betaform.binding.model import bind
from betaform.keeping import Memo
from betaform.numerics import Array
from betaform.progress import Progress
from betaform.reliability.sampling import Reuse
from betaform.reliability.verification import verify
from betaform.studies.common.population import Analysed
from betaform.workers import shared_out

_NO_BETA = "Verification gave no finite β."
_done = Memo(12)


def verified(analysed: Analysed, progress: Progress) -> Analysed:
    """Return the same designs, each with the β that its own check would verify."""
    if analysed.is_verified:
        return analysed
    return _done.get(analysed, lambda: _verified(analysed, progress), progress)


def _verified(analysed: Analysed, progress: Progress) -> Analysed:
    beta, rough = analysed.beta, np.zeros(len(analysed.beta), bool)
    chosen = np.flatnonzero(np.isfinite(beta)).tolist()
    for place, found in shared_out(_Work(analysed), chosen, progress):
        beta[chosen[place]], rough[chosen[place]] = found
    rows = []
    for before, own in zip(analysed.rows, analysed.by_structure(beta), strict=True):
        lost = np.isnan(own) & np.isfinite(before.beta)
        rows.append(replace(before, beta=own, reasons=np.where(lost, _NO_BETA, before.reasons)))
    return Analysed(analysed.parts, rows, is_verified=True, rough=tuple(np.flatnonzero(rough)))


@dataclass(frozen=True)
class _Work:
    """This finds a situation's least β over its load cases, and whether it is only estimated."""

    analysed: Analysed

    def __call__(self, index: int, progress: Progress) -> tuple[float, bool]:
        part, rows, row = self.analysed.locate(index)
        inputs: dict[str, Array] = {**part.overrides, part.check.solve_for: rows.size}
        model = bind(part.check, rows_of(inputs, slice(row, row + 1)))
        # No verdict is wanted, so sampling need not go on where β is near the check's target.
        plan, betas, is_rough = replace(model.settings.plan, target=None), [], False
        for case in model.cases():
            (first,) = first_order(case, progress=progress)
            found = verify(case.state, first.form, plan, progress, Reuse())
            if not found or found.beta is None:
                return math.nan, False
            betas.append(found.beta)
            is_rough |= not found.reached_precision or found.disagrees
        return (min(betas), is_rough) if math.isfinite(min(betas)) else (math.nan, False)


def rough_warning(analysed: Analysed) -> list[str]:
    """Warn of the situations whose β is estimated and not verified, if there are any."""
    if not analysed.rough:
        return []
    return [
        f"In {len(analysed.rough):,} of {len(analysed.beta):,} situations β is only estimated. "
        f"Open the first, no. {analysed.rough[0] + 1}, to see why."
    ]
