"""Time and memory of calibrations, up to the first result. The spot checks follow it.

python tests/benchmarks/calibration.py
"""

import os
import time
import tracemalloc
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the entry point does

from betaform import load
from betaform.progress import unwatched
from betaform.studies.kinds import first_result
from betaform_resources import example_path


def timed(example, **changes):
    project = load(example_path(example))
    started = time.perf_counter()
    data = first_result(replace(project.studies[0], **changes), project, unwatched).data
    return time.perf_counter() - started, data


def main():
    # Each run has a seed of its own, since a repeated one would be remembered.
    times = sorted(timed("tubular-joints", seed=seed)[0] for seed in range(1, 6))
    print(f"1000 joints: median {times[2]:.2f} s")
    print(f"The Eurocode optimisation: {timed('eurocode-load-factors')[0]:.2f} s")
    for count in (10_000, 100_000):
        seconds, data = timed("tubular-joints", draws=count)
        print(
            f"{count} joints: {seconds:.1f} s, β {data['beta_mean']:.3f} ± "
            f"{data['beta_std']:.3f}, {data['failed']} failed"
        )
    tracemalloc.start()
    timed("tubular-joints", draws=100_000, seed=2)
    print(f"100000 joints allocate {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at the peak")


if __name__ == "__main__":
    main()
