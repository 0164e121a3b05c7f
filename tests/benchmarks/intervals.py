"""How often the stated 95% interval of β holds the truth, over many seeds.

python tests/benchmarks/intervals.py [SEEDS]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from scipy import stats

from betaform import evaluate
from support.hard_problems import INTEGRATED, SAMPLED


def main(seeds):
    covered = runs = 0
    print(f"{'problem':26}{'true β':>8}{'FORM':>8}{'worst miss':>12}{'covered':>9}{'slowest':>9}")
    for name, (check, pf) in {**SAMPLED, **INTEGRATED}.items():
        truth = stats.norm.isf(pf)
        hits, worst, slowest, doubts = 0, 0.0, 0.0, 0
        count = seeds if name in SAMPLED else 1
        for seed in range(1, count + 1):
            start = time.perf_counter()
            result = evaluate(replace(check, seed=seed, target_beta=1))
            slowest = max(slowest, time.perf_counter() - start)
            estimate = result.verification
            hits += estimate.low <= truth <= estimate.high
            doubts += estimate.disagrees or not estimate.reached_precision
            worst = max(worst, abs(result.beta - truth))
        form = "–" if result.form.beta is None else f"{result.form.beta:.3f}"
        share = f"{hits}/{count}" if name in SAMPLED else result.method[:8]
        note = f"  {doubts} flagged" if doubts else ""
        print(f"{name:26}{truth:8.3f}{form:>8}{worst:12.5f}{share:>9}{slowest:8.2f}s{note}")
        if name in SAMPLED:
            covered, runs = covered + hits, runs + count
    print(f"The interval held the truth in {covered} of {runs} runs ({covered / runs:.1%}).")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
