"""Checks of existing structures, each with its updated β by a closed form or by quadrature."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import integrate, special, stats

from betaform import Check, Constant, Mode, Observation, Step, Variable


def normal(name, mean, std, **more):
    return Variable(name=name, distribution="normal", mean=mean, std=std, **more)


def lognormal(name, mean, cov, **more):
    return Variable(name=name, distribution="lognormal", mean=mean, cov=cov, **more)


def annual(name, mean, cov, **more):
    more = {"action": "imposed", "period": 1, **more}
    return Variable(name=name, distribution="gumbel", mean=mean, cov=cov, **more)


def held(formula, name="Test", **more):
    return Observation(name=name, holds=formula, **more)


def measured(formula, value, std, name="Reading", **more):
    return Observation(name=name, measured=formula, value=value, std=std, **more)


def survived(years, name="Service", at=None, **past):
    return Observation(name=name, survived=years, past=past, at=at)


def existing(g, variables, observations=(), constants=None, steps=None, **more):
    """A check with one g, or with several in series if `g` is a list."""
    modes = [Mode(g=g)] if isinstance(g, str) else [Mode(name=text, g=text) for text in g]
    if isinstance(constants, dict):
        constants = [Constant(name=name, value=value) for name, value in constants.items()]
    more = {"target_beta": 1.0, "modes": modes, **more}
    return Check(
        name="Old",
        variables=variables,
        observations=observations,
        constants=constants or (),
        steps=[Step(name=name, formula=formula) for name, formula in (steps or {}).items()],
        **more,
    )


def beta(pf):
    return -float(special.ndtri(pf))


def lognormal_of(mean, cov):
    sigma = math.sqrt(math.log1p(cov**2))
    return stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))


def gumbel_of(mean, cov):
    scale = mean * cov * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def over(distribution, count=4001):
    """Values and weights that integrate over a distribution."""
    u = np.linspace(-8, 8, count)
    x = np.where(u < 0, distribution.ppf(special.ndtr(u)), distribution.isf(special.ndtr(-u)))
    return x, stats.norm.pdf(u) / stats.norm.pdf(u).sum()


def proof_load(load=330.0, mean_load=200.0):
    r = stats.norm(350, 35)
    pf = integrate.quad(
        lambda x: r.pdf(x) / r.sf(load) * stats.norm.sf(x, mean_load, 40), load, 800, epsabs=0
    )[0]
    variables = [normal("R", 350, 35), normal("S", mean_load, 40)]
    return existing("R - S", variables, [held("R >= P")], {"P": load}), beta(pf)


@cache
def proof_loads():
    """Checks to plan `R >= P` for, each with its three β at a load: during, after and the bound."""
    r, prior = over(stats.norm(350, 50), 40001)
    year, plain = gumbel_of(200, 0.1), stats.norm(200, 30)

    def case(variables, observations, weights, fails, more_modes=(), other_pf=0.0, **more):
        modes = [Mode(name="Tested", resistance="R", load="S"), *more_modes]
        variables = [normal("R", 350, 50), *variables]
        check = existing("", variables, observations, {"P": 250}, modes=modes, **more)

        def truth(load):
            kept = weights * (r >= load)
            after = 1 - (1 - kept @ fails(r) / kept.sum()) * (1 - other_pf)
            return beta(1 - kept.sum() / weights.sum()), beta(after), beta(fails(load))

        return replace(check, target_beta=3.3), truth

    # At small loads this mode is a hundredth of Pf, and at large ones it is all.
    steep = Mode(name="Steep", g="1000*(3.9 - X)")
    return {
        "a reading": case(
            [normal("S", 200, 30)],
            [measured("R", 330, 60)],
            prior * stats.norm.pdf(r, 330, 60),
            plain.sf,
        ),
        "years survived": case(
            [annual("S", 200, 0.1)],
            [survived(40, S=200)],
            prior * year.cdf(r) ** 40,
            lambda r: 1 - year.cdf(r) ** 15,
            target_period=15,
        ),
        "a steep mode that is not tested": case(
            [normal("S", 200, 30), normal("X", 0, 1)],
            [],
            prior,
            plain.sf,
            [steep],
            special.ndtr(-3.9),
        ),
    }


def linear_readings(count, std):
    """Sums of neighbours among `count` + 2 normal variables: Gaussian conditioning is exact."""
    size, random = count + 2, np.random.default_rng(count)
    sums = np.eye(count, size) + np.eye(count, size, 1)
    values = sums @ random.normal(10, 2, size)
    gain = 4 * sums.T @ np.linalg.inv(4 * sums @ sums.T + std**2 * np.eye(count))
    mean, covariance = 10 + gain @ (values - 20), 4 * (np.eye(size) - gain @ sums)
    a = np.round(random.uniform(0.5, 1.5, size) * (-1.0) ** (np.arange(size) // 2), 2)
    limit = round(float(a @ mean - 3.6 * math.sqrt(a @ covariance @ a)), 3)
    g = " + ".join(f"({own})*X{i}" for i, own in enumerate(a)) + f" - ({limit})"
    readings = [measured(f"X{i} + X{i + 1}", float(v), std, f"M{i}") for i, v in enumerate(values)]
    check = existing(g, [normal(f"X{i}", 10, 2) for i in range(size)], readings)
    return check, (a @ mean - limit) / math.sqrt(a @ covariance @ a)


def cores(count=20):
    """Many readings of one strength."""
    values = np.round(np.random.default_rng(2).normal(27, 3, count), 1)
    f, weights = over(lognormal_of(30, 0.2))
    weights = weights * stats.norm.pdf(values[:, None], f, 3).prod(axis=0)
    readings = [measured("f", float(value), 3, f"Core {i}") for i, value in enumerate(values)]
    check = existing("f - S", [lognormal("f", 30, 0.2), normal("S", 18, 2)], readings)
    return check, beta(weights @ stats.norm.sf(f, 18, 2) / weights.sum())


def sharp_product(std=1e-4):
    """A·B is known almost exactly, which leaves a thin curved sheet: A has the density f(c/A)/A."""
    a, weights = over(stats.norm(10, 1.2), 20001)
    weights = weights * stats.norm.pdf(45 / a, 5, 1) / a
    variables = [normal("A", 10, 1.2), normal("B", 5, 1), normal("S", 4.5, 0.5)]
    check = existing("A - S", variables, [measured("A*B", 45, std)])
    return check, beta(weights @ stats.norm.sf(a, 4.5, 0.5) / weights.sum())


def two_roots(mean=0.5):
    """X² is measured, and failure lies at the less likely root."""
    x, weights = over(stats.norm(mean, 1), 40001)
    weights = weights * stats.norm.pdf(4, x**2, 0.1)
    check = existing(
        "X + 4.5 - S", [normal("X", mean, 1), normal("S", 0, 1)], [measured("X^2", 4, 0.1)]
    )
    return check, beta(weights @ stats.norm.sf(x + 4.5) / weights.sum())


def steep_mode(observed):
    """Beside another problem's g lies one that is so much steeper that no descent turns to it."""
    check, truth = observed
    g, own = f"min({check.modes[0].g}, 100*(4.6 - Z))", stats.norm.sf([truth, 4.6])
    check = replace(check, modes=[Mode(g=g)], variables=[*check.variables, normal("Z", 0, 1)])
    return check, beta(own.sum() - own.prod())


def either_of_two():
    """One of two rare things was seen, and the likelier is the one that no slope leads to."""
    a, b = stats.norm.sf([5, 4.5])
    pf = (b * stats.norm.sf(3) + a * stats.norm.sf(4)) / (a + b)
    variables = [normal(name, 0, 1) for name in "ABS"]
    return existing("4 - S - (B > 4.5)", variables, [held("or(A > 5, 100*B > 450)")]), beta(pf)


def inspections(ages=(10, 20)):
    """A crack that grows was not found at these ages: each inspection has its own least size."""
    (a, own), (k, weights) = over(lognormal_of(0.5, 0.6), 801), over(lognormal_of(0.045, 0.25))
    growth = np.exp(np.outer(ages, k)).sum(axis=0)
    weights = np.outer(own, weights) * np.exp(-np.outer(a, growth) / 2)
    pf = weights[np.add.outer(np.log(a), 40 * k) > math.log(30)].sum() / weights.sum()
    sizes = [Variable(name=f"d_{t}", distribution="exponential", mean=2, std=2) for t in ages]
    check = existing(
        "30 - a_0*exp(k*t)",
        [lognormal("a_0", 0.5, 0.6), lognormal("k", 0.045, 0.25), *sizes],
        [held(f"a_0*exp(k*t) < d_{t}", f"At {t}", at=t) for t in ages],
        {"t": 30},
        time="t",
        target_period=10,
    )
    return check, beta(pf)


def gauges(count=20):
    """Half of some gauges, each with its own error, show X above 1, and the others below 1.5."""
    x, weights = over(stats.norm())
    weights = weights * (special.ndtr(x - 1) * special.ndtr(1.5 - x)) ** (count // 2)
    errors = [normal(f"e{i}", 0, 1) for i in range(count)]
    seen = [held(f"X + e{i} > 1" if i % 2 else f"X + e{i} < 1.5", f"G{i}") for i in range(count)]
    check = existing("X + 1 - S", [normal("X", 0, 1), normal("S", 0, 0.5), *errors], seen)
    return check, beta(weights @ stats.norm.sf(x + 1, 0, 0.5) / weights.sum())


def series_after_a_test(count=6):
    """Members of which one was tested, under one load."""
    s, weights = over(stats.norm(200, 25))
    r = stats.norm(350, 30)
    safe = r.sf(np.maximum(s, 330)) / r.sf(330) * r.sf(s) ** (count - 1)
    variables = [*(normal(f"R{i}", 350, 30) for i in range(count)), normal("S", 200, 25)]
    g = f"min({', '.join(f'R{i}' for i in range(count))}) - S"
    return existing(g, variables, [held("R0 >= 330")]), beta(weights @ (1 - safe))


def years_survived(years=50, past=35.0, future=35.0, period=15, **load):
    r, weights = over(lognormal_of(90, 0.2))
    weights = weights * np.exp(years * gumbel_of(past, 0.15).logcdf(r))
    pf = weights @ -np.expm1(period * gumbel_of(future, 0.15).logcdf(r)) / weights.sum()
    variables = [lognormal("R", 90, 0.2), annual("Q", future, 0.15, **load)]
    return existing("R - Q", variables, [survived(years, Q=past)], target_period=period), beta(pf)


def deteriorating():
    """A resistance that loses 0.5% a year, and has survived to the age of 40."""
    r, weights = over(lognormal_of(100, 0.15))
    logs = gumbel_of(35, 0.2).logcdf(r * (1 - 0.005 * np.arange(1, 61)[:, None]))
    weights = weights * np.exp(logs[:40].sum(axis=0))
    pf = weights @ -np.expm1(logs[40:].sum(axis=0)) / weights.sum()
    variables = [lognormal("R", 100, 0.15), annual("Q", 35, 0.2)]
    check = existing(
        "R*(1 - 0.005*t) - Q",
        variables,
        [survived(40, Q=35)],
        {"t": 40},
        time="t",
        target_period=20,
    )
    return check, beta(pf)


def sustained_and_annual():
    """One load holds its value for 5 years, and another comes anew each year."""
    r, weights = over(lognormal_of(120, 0.12), 401)
    held_load, chances = over(gumbel_of(30, 0.3), 401)
    interval = np.exp(5 * gumbel_of(25, 0.25).logcdf(r[:, None] - held_load)) @ chances
    weights = weights * interval**6
    variables = [
        lognormal("R", 120, 0.12),
        annual("Q", 30, 0.3, period=5, intervals=1),
        annual("W", 25, 0.25, action="wind"),
    ]
    check = existing("R - Q - W", variables, [survived(30, Q=30, W=25)], target_period=20)
    return check, beta(weights @ (1 - interval**4) / weights.sum())


def slab_bridge(age=0, observations=()):
    """A slab bridge whose bars corrode while its traffic grows, in kN and m."""
    variables = [
        normal("h", 0.8, 0.016),
        Variable(name="a", distribution="gamma", mean=0.0565, cov=0.17),
        lognormal("f_c", 21_100, 0.2),
        lognormal("f_y", 261_000, 0.05),
        lognormal("theta_R", 1, 0.05),
        normal("G_1", 721, 36.05),
        normal("G_2", 101.25, 10.125),
        annual("Q", 1150, 0.025),
        lognormal("C", 1.1, 0.1),
        lognormal("theta_E", 1, 0.11),
        lognormal("c_0", 0.78, 0.1),
        lognormal("growth", 0.004, 0.1),
        lognormal("loss", 0.0025, 0.1),
        lognormal("t_0", 20, 0.1),
    ]
    steps = {
        "M_R": "(1 - loss*max(0, t - t_0))*A_s*f_y*(h - a - A_s*f_y/(1.7*f_c*3))",
        "M_E": "G_1 + G_2 + (c_0 + growth*t)*C*Q",
    }
    g, constants = "theta_R*M_R - theta_E*M_E", {"t": age, "A_s": 0.023357}
    return existing(g, variables, observations, constants, steps, time="t", target_period=1)


@cache
def problems():
    """Each kind of difficulty, by name: the check and its true β."""
    return {
        "proof load": proof_load(),
        "proof load that 1 in 10⁵ survives": proof_load(500.0, 370.0),
        "sharp reading": linear_readings(1, 1e-4),
        "twenty sharp readings": linear_readings(20, 0.01),
        "twenty cores": cores(),
        "sharp reading of a product": sharp_product(),
        "two posterior modes": two_roots(),
        "failure in a rare posterior mode": two_roots(2.2),
        "six members, one tested": series_after_a_test(),
        "steep second mode": steep_mode(proof_load(mean_load=130.0)),
        "steep mode and a sharp product": steep_mode(sharp_product()),
        "either of two rare events": either_of_two(),
        "two inspections": inspections(),
        "twenty inspections": inspections(range(1, 21)),
        "twenty gauges": gauges(),
        "years survived": years_survived(),
        "heavier future load": years_survived(future=45.0),
        "lighter future load": years_survived(past=50.0),
        "deterioration": deteriorating(),
        "sustained and annual loads": sustained_and_annual(),
    }
