"""Problems that mislead FORM, each with a Pf from a closed form or from scipy's quadrature."""

import math

import numpy as np
from scipy import integrate, stats

from support.build import check, gumbel, lognormal, normal, standard_normals, terms, var

tail = stats.norm.sf


def either(*probabilities):
    return -math.expm1(sum(math.log1p(-p) for p in probabilities))


def over_normal(function, low=-12, high=12, **options):
    def integrand(u):
        return stats.norm.pdf(u) * function(u)

    return integrate.quad(integrand, low, high, epsabs=0, epsrel=1e-9, limit=400, **options)[0]


def _normals(g, count, **keys):
    return check(g, standard_normals(count), **keys)


def _lognormal_product(beta):
    """Five lognormals with unit median and log_std 0.1, against a limit."""
    variables = {f"x{i}": var("lognormal", log_mean=0.0, log_std=0.1) for i in range(1, 6)}
    return check(f"{terms('x{}', 1, 5, '*')} - {math.exp(-beta * 0.1 * 5**0.5)!r}", variables)


def _gumbel_against_sum():
    scale = 20 * 6**0.5 / math.pi
    load = stats.gumbel_r(100 - np.euler_gamma * scale, scale)
    return over_normal(lambda u: load.sf(240 + 18 * 2**0.5 * u))


# name: (check, Pf)
SAMPLED = {
    "step hidden among 10": (
        _normals(f"if(x10 > 3.7, -1, 5 - ({terms('x{}', 1, 9)})/3)", 10),
        either(tail(3.7), tail(5)),
    ),
    "step on a sum of 40": (
        _normals(f"if({terms('x{}', 2, 41)} > 3.5*sqrt(40), -1, 4.5 - x1)", 41),
        either(tail(3.5), tail(4.5)),
    ),
    "smooth cliff": (
        _normals("(5 - x1)*tanh(50*(3.6 - (x2 + x3 + x4 + x5)/2))", 5),
        tail(5) + tail(3.6) - 2 * tail(5) * tail(3.6),
    ),
    "thin slab": (
        _normals("if(abs(x2 + x3 - 4) < 0.02, -1, 4.5 - x1)", 3),
        either(tail(4.5), tail(3.98 / 2**0.5) - tail(4.02 / 2**0.5)),
    ),
    "island": (
        _normals("min(4.5 - x4, (x1 - 2)^2 + (x2 + 2)^2 + (x3 - 2)^2 - 0.36)", 4),
        either(tail(4.5), stats.ncx2.cdf(0.36, 3, 12)),
    ),
    "sphere": (_normals(f"28 - ({terms('x{}^2', 1, 6)})", 6), stats.chi2.sf(28, 6)),
    "concave in 20": (
        _normals(f"6 - x1 - 0.1*({terms('x{}^2', 2, 20)})", 20),
        over_normal(lambda u: stats.chi2.sf(10 * (6 - u), 19)),
    ),
    "convex in 100": (
        _normals(f"0.15*({terms('x{}^2', 2, 100)}) - x1 - 7", 100),
        over_normal(lambda u: stats.chi2.cdf((u + 7) / 0.15, 99)),
    ),
    "plane in 100": (_normals(f"45 - ({terms('x{}', 1, 100)})", 100), tail(4.5)),
    "sum of 30 exponentials": (
        check(
            f"{terms('x{}', 1, 30)} - 13",
            {f"x{i}": var("exponential", 1.0, 1.0) for i in range(1, 31)},
        ),
        stats.gamma.cdf(13, 30),
    ),
    "sum of 4 gammas": (
        check(
            f"26 - ({terms('x{}', 1, 4)})",
            {f"x{i}": var("gamma", 2.0, 2**0.5) for i in (1, 2, 3, 4)},
        ),
        stats.gamma.sf(26, 8),
    ),
    "sum of 5 uniforms": (
        check(
            f"{terms('x{}', 1, 5)} - 0.4",
            {f"x{i}": var("uniform", lower=0.0, upper=1.0) for i in range(1, 6)},
        ),
        0.4**5 / 120,
    ),
    "β of 12": (_lognormal_product(12), tail(12)),
    "β of 25": (_lognormal_product(25), tail(25)),
    "mostly fails": (_lognormal_product(-3), tail(-3)),
    "weakest of 25 links": (
        _normals(f"4.2 + min({terms('x{}', 1, 25, ', ')})", 25),
        either(*[tail(4.2)] * 25),
    ),
    "four in parallel": (
        _normals({f"m{i}": f"{10**i}*(1.5 - x{i})" for i in (1, 2, 3, 4)}, 4, system="parallel"),
        tail(1.5) ** 4,
    ),
    "saddle in 4": (
        _normals("8 - x1*x2 - x3*x4", 4),
        0.5 * math.exp(-8),  # the sum of two such products has a Laplace distribution
    ),
    "narrow valley": (
        _normals("2 - x1 + 30*(x2^2 + x3^2)", 3),
        over_normal(lambda u: stats.chi2.cdf((u - 2) / 30, 2), low=2),
    ),
    "undefined among 3": (
        _normals("sqrt(3.4 + x3)*(4 - (x1 + x2)/sqrt(2))", 3),
        either(tail(3.4), tail(4)),
    ),
    "correlated normals": (
        _normals("9 - x1 - x2 - x3", 3, correlations=(("x1", "x2", 0.6), ("x2", "x3", 0.5))),
        tail(9 / math.sqrt(3 + 2 * 1.1)),
    ),
    "everyday": (
        check(
            ("R1 + R2", "S"), {"R1": normal(120, 18), "R2": normal(120, 18), "S": gumbel(100, 20)}
        ),
        _gumbel_against_sum(),
    ),
}

INTEGRATED = {
    "ring": (_normals("16 - x1^2 - x2^2", 2), math.exp(-8)),
    "four corners": (
        _normals("12.5 - abs(x1*x2)", 2),
        2 * over_normal(lambda u: 2 * tail(12.5 / u), low=0.1),
    ),
    "speck": (_normals("(x1 - 2)^2 + (x2 - 1)^2 - 1e-4", 2), stats.ncx2.cdf(1e-4, 2, 5)),
    "hairline": (
        _normals("if(abs(x2 - 1) < 1e-4, -1, 4.5 - x1)", 2),
        either(tail(4.5), tail(1 - 1e-4) - tail(1 + 1e-4)),
    ),
    "pole": (
        check("R/S - 1", {"R": normal(10, 1), "S": normal(3, 1)}),
        tail(3) + tail(7 / 2**0.5),
    ),
    "stripes": (
        _normals("sin(3*x1) + 0.999", 1),
        sum(
            tail((k * math.tau - math.pi / 2 - math.acos(0.999)) / 3)
            - tail((k * math.tau - math.pi / 2 + math.acos(0.999)) / 3)
            for k in range(-6, 7)
        ),
    ),
    "lognormals at β of 20": (
        check(
            "ln(R) - ln(S)",
            {
                "R": lognormal(math.exp(20 * (2 * math.log(1.01)) ** 0.5), None, cov=0.1),
                "S": lognormal(1, 0.1),
            },
        ),
        tail(20),
    ),
    "overlapping uniforms": (
        check(
            ("R", "S"),
            {"R": var("uniform", lower=0.99, upper=2), "S": var("uniform", lower=0, upper=1)},
        ),
        0.5 * 0.01**2 / 1.01,
    ),
    "nearly fixed resistance": (
        check(("R", "S"), {"R": normal(4, 1e-4), "S": normal()}),
        tail(4 / math.hypot(1, 1e-4)),
    ),
    "heavy tails": (
        check(
            ("R", "S"), {"R": normal(60, 6), "S": var("frechet", shape=3, scale=1, fractile=0.95)}
        ),
        over_normal(lambda u: -math.expm1(-((60 + 6 * u) ** -3)), low=-9.9),
    ),
    "strongly correlated": (
        _normals("0.5 + x1 - x2", 2, correlations=(("x1", "x2", 0.99),)),
        tail(0.5 / 0.02**0.5),
    ),
}
