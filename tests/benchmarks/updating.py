"""How often the 95% interval of an updated β holds the truth, and the CPU time that it takes.

python tests/benchmarks/updating.py [SEEDS]
"""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the entry point does
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np

from betaform import Project
from betaform.analysis.assessment import verified
from betaform.evaluation import preview
from betaform.progress import unwatched
from betaform.studies.kinds import evaluate_study
from betaform.studies.proof_load import ProofLoad
from betaform.studies.service_life import ServiceLife
from support.existing import deteriorating, problems, proof_loads, slab_bridge, survived
from support.interval_coverage import coverage_summary, standard_errors


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def intervals(seeds):
    covered, scores = 0, []
    print(f"{'problem':36}{'true β':>8}{'worst miss':>12}{'covered':>9}{'CPU':>8}{'rough':>16}")
    for name, (check, truth) in problems().items():
        quick, quick_times = zip(
            *(timed(preview, replace(check, seed=seed + 1)) for seed in range(seeds)), strict=True
        )
        results, times = zip(*(timed(verified, each, unwatched) for each in quick), strict=True)
        runs = [result.verification for result in results]
        hits = sum(run.low <= truth <= run.high for run in runs)
        doubts = sum(run.disagrees or not run.reached_precision for run in runs)
        worst = max(abs(run.beta - truth) for run in runs)
        rough = max(abs(each.beta - truth) for each in quick if each.beta is not None)
        print(
            f"{name:36}{truth:8.3f}{worst:12.4f}{f'{hits}/{seeds}':>9}{np.mean(times):7.2f}s"
            f"{f'±{rough:.2f}':>9}{np.mean(quick_times):6.2f}s"
            + (f"  {doubts} flagged" if doubts else ""),
            flush=True,
        )
        covered += hits
        scores += standard_errors(runs, truth)
    print(coverage_summary(covered, scores))


def proof_load_plans(seeds):
    """The intervals of one plan share their samples, so they tend to hold or to miss together."""
    loads = (220, 250, 280, 310, 340)
    study = ProofLoad(name="Plan", check="Old", load="P", holds="R >= P", trial_loads=loads)
    for name, (check, truth) in proof_loads().items():
        hits, misses, needed, times = [], [], [], []
        for seed in range(seeds):
            project = Project(checks=(replace(check, seed=seed + 1),))
            result, seconds = timed(evaluate_study, study, project)
            needed.append(result.data["needed_load"])
            times.append(seconds)
            for row in (row for row in result.data["loads"] if row["load"] in loads):
                for key, true in zip(("during", "after", "bound"), truth(row["load"]), strict=True):
                    low, high = row[f"beta_{key}_interval"]
                    if high - low > 0.002:  # not integrated, and not absent
                        hits.append(low <= true <= high)
                        misses.append(abs(row[f"beta_{key}"] - true))
        print(
            f"Proof load with {name}: {sum(hits)} of {len(hits)} covered, worst miss "
            f"{max(misses):.4f}, needs {min(needed)} to {max(needed)}, {np.mean(times):.2f} s",
            flush=True,
        )


def curves():
    for name, check, age in (
        ("slab bridge, new", slab_bridge(), 0),
        ("slab bridge, 60 years survived", slab_bridge(60, [survived(60, Q=1150)]), 60),
        ("deterioration, 40 years survived", deteriorating()[0], 40),
    ):
        study = ServiceLife(name="Life", check=check.name, until=age + 100, annual_target=3.3)
        result, seconds = timed(evaluate_study, study, Project(checks=(check,)))
        widest = np.ptp(result.data["beta_annual_interval"], axis=1).max() / 2
        print(f"100 years of {name}: {seconds:.2f} s, annual β to ±{widest:.3f}", flush=True)


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    curves()
    proof_load_plans(count)
    intervals(count)
