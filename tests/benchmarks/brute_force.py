"""Random formulas and distributions, against plain sampling by numpy and scipy alone.

python tests/benchmarks/brute_force.py [PROBLEMS] [FIRST_SEED]
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from scipy import stats

from betaform import evaluate
from support.build import check, var

SAMPLES = 4_000_000
VARIABLES = [
    (var("normal", 1.0, 0.3), stats.norm(1, 0.3)),
    (var("normal", 0.0, 1.0), stats.norm()),
    (var("lognormal", log_mean=0, log_std=0.3), stats.lognorm(0.3)),
    (var("gumbel", location=1, scale=0.25), stats.gumbel_r(1, 0.25)),
    (var("weibull", shape=4, scale=1.2), stats.weibull_min(4, scale=1.2)),
    (var("frechet", shape=6, scale=1), stats.invweibull(6)),
    (var("gamma", shape=3, scale=0.4), stats.gamma(3, scale=0.4)),
    (var("uniform", lower=0.5, upper=2), stats.uniform(0.5, 1.5)),
    (var("beta", shape=2, shape2=4, lower=0, upper=3), stats.beta(2, 4, scale=3)),
    (var("student", location=1, scale=0.2, dof=6), stats.t(6, 1, 0.2)),
]
BINARY = [
    ("({} + {})", np.add),
    ("({} - {})", np.subtract),
    ("({}*{})", np.multiply),
    ("({}/(1 + {}^2))", lambda a, b: a / (1 + b * b)),
    ("min({}, {})", np.minimum),
    ("max({}, {})", np.maximum),
    ("({} + if({} > 1.8, -2, 0))", lambda a, b: a + np.where(b > 1.8, -2, 0) + 0 * b),
]
UNARY = [
    ("abs({})", np.abs),
    ("({}^2)", np.square),
    ("sin(2*{})", lambda a: np.sin(2 * a)),
    ("exp({}/3)", lambda a: np.exp(a / 3)),
    ("sqrt(4 + {})", lambda a: np.sqrt(4 + a)),
]


def random_problem(random):
    """A formula, its variables, and its values on the samples."""
    chosen = [VARIABLES[i] for i in random.integers(len(VARIABLES), size=random.integers(1, 9))]
    parts = [(f"x{i}", law.rvs(SAMPLES, random_state=random)) for i, (_, law) in enumerate(chosen)]
    parts += [parts[i] for i in random.integers(len(parts), size=random.integers(3))]
    while len(parts) > 1:
        (a, at_a), (b, at_b) = (parts.pop(random.integers(len(parts))) for _ in "ab")
        text, function = BINARY[random.integers(len(BINARY))]
        text, values = text.format(a, b), function(at_a, at_b)
        if random.random() < 0.3:
            outer, function = UNARY[random.integers(len(UNARY))]
            text, values = outer.format(text), function(values)
        parts.append((text, values))
    return *parts[0], {f"x{i}": given for i, (given, _) in enumerate(chosen)}


def main(count, first_seed):
    misses, times, unresolved, no_form = [], [], 0, 0
    for seed in range(first_seed, first_seed + count):
        random = np.random.default_rng(seed)
        with np.errstate(all="ignore"):
            text, values, variables = random_problem(random)
        sign = int(random.choice([-1, 1]))
        limit = np.nanquantile(sign * values[:200_000], 10 ** random.uniform(-3.7, -2))
        limit -= 1e-6 * (1 + abs(limit))
        pf = np.mean(~(sign * values - limit >= 0))
        if not 2e-5 < pf < 0.4:
            continue
        g = f"{sign}*{text} - ({float(limit)!r})"
        start = time.perf_counter()
        result = evaluate(check(g, variables, target_beta=1))
        times.append(time.perf_counter() - start)
        truth = stats.norm.isf(pf)
        error = np.sqrt(pf / SAMPLES) / stats.norm.pdf(truth)
        no_form += result.form.beta is None
        estimate = result.verification
        doubtful = result.beta is None or estimate.disagrees or not estimate.reached_precision
        unresolved += doubtful
        miss = np.inf if result.beta is None else abs(result.beta - truth)
        misses.append(miss)
        if doubtful or miss > 0.01 + 3 * error or result.form.beta is None or times[-1] > 3:
            found = f"β {result.beta}, FORM {result.form.beta}, {times[-1]:.1f} s"
            lines = [f"seed {seed}: {g}", f"truth {truth:.3f} ± {2 * error:.3f}, {found}"]
            print(*lines, *result.warnings, sep="\n    ")
    print(
        f"{len(misses)} problems: {np.sum(np.array(misses) <= 0.03)} within 0.03 of brute force, "
        f"{unresolved} flagged as doubtful, {no_form} without a design point; "
        f"median {np.median(times):.2f} s, slowest {max(times):.1f} s."
    )


if __name__ == "__main__":
    main(*map(int, [*sys.argv[1:], *("200", "0")[len(sys.argv) - 1 :]]))
