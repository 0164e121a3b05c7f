"""Find the proof load that a target needs, with what the test risks and what it gains."""

import math
from typing import Any

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult, Solved
from betaform.diagnostics.observations import about_observations
from betaform.diagnostics.sheets import about_conditions
from betaform.number_text import fixed, listed, probability
from betaform.numerics import pf_of
from betaform.plots.figure import Figure
from betaform.progress import Progress, part_of
from betaform.project.types import Project
from betaform.studies.proof_load import IN_PLACE, WRITTEN, ProofLoad, lines, variable_loads, views
from betaform.studies.proof_load.betas import AtLoad, Beta
from betaform.studies.proof_load.inputs import LoadTest, read_study
from betaform.studies.proof_load.planning import at_load, planned
from betaform.studies.results import Offer, StudyResult

_WIDE = 0.1  # the width of a 95% interval of β that is worth a warning


def default() -> ProofLoad:
    """Return a new study, which is still to be given its check."""
    return ProofLoad(name="Proof load")


def from_check(result: CheckResult) -> ProofLoad:
    """Start the study of a check. How the test loads it is left for the user to say."""
    applied = IN_PLACE if variable_loads(result.model.check) else WRITTEN
    return ProofLoad(name="Proof load", check=result.name, applied=applied)


def evaluate(study: ProofLoad, project: Project, progress: Progress) -> StudyResult:
    """Find the load, and the three β at it and at each of the other loads."""
    test, plain, trial_loads = read_study(study, project)
    plan = planned(plain, part_of(progress, 0.0, 0.9))
    before, needed = plan.before, plan.solved.safe_value
    by_bound = None if isinstance(plan.by_bound, str) else plan.by_bound

    labels = dict.fromkeys(trial_loads, "")
    if test.is_recorded or not (needed or labels):
        labels[test.start] = "in the check" if test.is_recorded else "first value"
    labels |= {by_bound: "needed by the bound"} if by_bound else {}
    labels |= {needed: "needed"} if needed else {}
    rows = [
        at_load(plain, load, part_of(progress, *(0.9 + 0.1 * n / len(labels) for n in (i, i + 1))))
        for i, load in enumerate(sorted(labels))
    ]
    own = next((row for row in rows if row.load == needed), None)

    def figure(watch: Progress) -> Figure:
        return views.figure(test, lines.through(plain, rows, watch), before.target_beta, own)

    return StudyResult(
        headline=_headline(test, before, own),
        summary=" ".join(_summary(test, before, plan.solved, own, plan.by_bound)),
        data={
            "holds": test.observation.holds,
            "beta_before": before.beta,
            "needed_load": needed,
            "needed_load_by_bound": by_bound,
            "loads": [_data(row) for row in rows],
        },
        tables={"Test loads": views.table(test, rows, labels)},
        figures={"β against the load": figure},
        warnings=tuple(_warnings(test, before, plan.lacking, rows)),
        offers=() if test.is_recorded else tuple(_offer(test, row) for row in rows if row.status),
    )


def _aim(before: CheckResult) -> str:
    years = before.model.settings.target_period
    return f"β {fixed(before.target_beta)}" + (f" in {years_text(years)}" if years else "")


def _headline(test: LoadTest, before: CheckResult, needed: AtLoad | None) -> str:
    if needed and needed.during.is_negative:
        return f"A test for {_aim(before)} would probably break it"
    if needed:
        return f"Test to {test.words(needed.load)} for {_aim(before)}"
    if before.status == "pass":
        return f"No test is needed for {_aim(before)}"
    return f"No test load was found for {_aim(before)}"


def _summary(
    test: LoadTest,
    before: CheckResult,
    solved: Solved,
    needed: AtLoad | None,
    by_bound: float | str | None,
) -> list[str]:
    """Sum up the result. `by_bound` is the load that the bound needs, or why there is none."""
    words = [] if needed else [solved.reason]
    if before.is_undecided:
        words = ["No load can make it pass until the warning below is settled in the check."]
    if needed and needed.during.is_negative:
        words.append(f"It would take {test.words(needed.load)}.")
    if needed and math.isfinite(needed.during.value):
        words.append(
            f"The structure fails in that test with a probability of "
            f"{probability(pf_of(needed.during.value))} (β = {fixed(needed.during.value)})."
        )
    elif needed and needed.during.is_negative:
        words.append("The structure is all but certain to fail in that test.")
    if before.beta is not None:
        words.append(f"Without the test, β is {fixed(before.beta)}.")
    if isinstance(by_bound, str):
        words.append(f"There is no bound without a resistance model: {by_bound}.")
    elif by_bound:
        words.append(f"Without a resistance model it takes {test.words(by_bound)}.")
    else:
        words.append("No load was found that is enough without a resistance model.")
    if test.is_recorded:
        words.append("The check has this test already; here it is planned as if it were not made.")
    if apart := [repr(m.name) for m in test.given.modes if m not in test.untested.modes]:
        words.append(f"Left out, for a target of their own: {listed(apart)}.")
    return [each for each in words if each]


def _data(row: AtLoad) -> dict[str, Any]:
    betas = {"beta_during": row.during, "beta_after": row.after, "beta_bound": row.bound}
    intervals = {f"{key}_interval": [beta.low, beta.high] for key, beta in betas.items()}
    values = {key: beta.value for key, beta in betas.items()}
    return {"load": row.load, "status": row.status, **values, **intervals}


def _warnings(
    test: LoadTest, before: CheckResult, lacking: list[str], rows: list[AtLoad]
) -> list[str]:
    doubts = (*about_conditions(before), *about_observations(before))
    found = [each.text for each in doubts if each.severity != "note"]
    if lacking:
        found.insert(
            0,
            f"What must hold leaves out {listed(lacking)}. The test is then likelier to break "
            "the structure than β during says.",
        )

    def is_vague(beta: Beta) -> bool:
        return abs(beta.value) < 8 and beta.high - beta.low > _WIDE

    if vague := [r.load for r in rows if any(map(is_vague, (r.during, r.after, r.bound)))]:
        found.append(
            f"At {listed([test.words(load) for load in vague])} a β is not known to ±{_WIDE / 2}. "
            "A larger sample limit (max_samples) in the check narrows it."
        )
    return found


def _offer(test: LoadTest, row: AtLoad) -> Offer:
    label = f"Record in {test.given.name} that it survived {test.words(row.load)}"
    return Offer(label, changed_checks=(test.survived(row.load, test.given),))
