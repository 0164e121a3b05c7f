"""Find the points of the three lines of β against the test load."""

from dataclasses import dataclass

import numpy as np

from betaform.keeping import kept
from betaform.progress import Progress, part_of
from betaform.studies.proof_load import betas
from betaform.studies.proof_load.betas import FOR_A_PLOT, AtLoad, Beta
from betaform.studies.proof_load.inputs import LoadTest
from betaform.studies.proof_load.planning import planned

_STEPS = 6  # across the span, at each of which a β is sampled on its own if it must be
_FINER = 4  # times as many points come from shared samples


@dataclass(frozen=True)
class Lines:
    """Each line holds its β by the load."""

    during: dict[float, Beta]
    after: dict[float, Beta]
    bound: dict[float, Beta]  # empty if there is none


def through(test: LoadTest, rows: list[AtLoad], progress: Progress) -> Lines:
    """Return the lines across the plan's span, and on to any row of the table beyond it."""
    low, high = planned(test, progress).span
    parts = [_across(test, low, high, _STEPS, part_of(progress, 0.0, 0.8))]
    for start, end in ((rows[0].load, low), (high, rows[-1].load)):
        if (steps := min(round((end - start) / (high - low) * _STEPS), _STEPS)) > 1:
            parts.append(_across(test, start, end, steps, part_of(progress, 0.8, 1.0)))

    def joined(key: str) -> dict[float, Beta]:
        points = {load: beta for part in parts for load, beta in getattr(part, key).items()}
        return points and dict(sorted((points | {r.load: getattr(r, key) for r in rows}).items()))

    return Lines(joined("during"), joined("after"), joined("bound"))


@kept(8)
def _across(test: LoadTest, low: float, high: float, steps: int, progress: Progress) -> Lines:
    plan, lines = planned(test, progress), Lines({}, {}, {})
    loads = np.linspace(low, high, steps * _FINER + 1).tolist()
    for number, load in enumerate(loads):
        own = part_of(progress, number / len(loads), (number + 1) / len(loads))
        own(0.0)
        is_step = number % _FINER == 0
        if found := plan.during.estimate(load, FOR_A_PLOT):
            lines.during[load] = Beta.of(found)
        elif is_step:
            lines.during[load] = betas.during(test, load, own, for_plot=True)
        if found := plan.after.estimate(load, FOR_A_PLOT):
            lines.after[load] = Beta.of(found)
        elif is_step:
            lines.after[load] = betas.after(test, load, own, for_plot=True)[0]
        if plan.bound and (found := plan.bound.estimate(load, FOR_A_PLOT)):
            lines.bound[load] = Beta.of(found)
        elif plan.bound and is_step:
            lines.bound[load] = betas.bound(plan.bound.check, test.load, load, own, for_plot=True)
    return lines
