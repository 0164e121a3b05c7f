"""Short ways to write checks."""

from betaform import Check, Constant, Mode, Variable


def var(distribution, mean=None, std=None, **keys):
    return {"distribution": distribution, "mean": mean, "std": std, **keys}


def normal(mean=0.0, std=1.0, **keys):
    return var("normal", mean, std, **keys)


def lognormal(mean, std, **keys):
    return var("lognormal", mean, std, **keys)


def gumbel(mean, std, **keys):
    return var("gumbel", mean, std, **keys)


def standard_normals(count):
    return {f"x{i}": normal() for i in range(1, count + 1)}


def terms(pattern, first, last, joint=" + "):
    return joint.join(pattern.format(i) for i in range(first, last + 1))


def check(limit_state, variables, constants=None, **keys):
    """`limit_state` is g, a (resistance, load) pair, or a dict of named modes' g."""
    if isinstance(limit_state, str):
        modes = (Mode(g=limit_state),)
    elif isinstance(limit_state, dict):
        modes = tuple(Mode(name=name, g=g) for name, g in limit_state.items())
    else:
        modes = (Mode(resistance=limit_state[0], load=limit_state[1]),)
    if "target_pf" not in keys:
        keys.setdefault("target_beta", 3.8)
    return Check(
        name=keys.pop("name", "Test"),
        modes=modes,
        variables=tuple(Variable(name=name, **given) for name, given in variables.items()),
        constants=tuple(Constant(name=n, value=value) for n, value in (constants or {}).items()),
        **keys,
    )


def strength(xk, **keys):
    return lognormal(None, None, characteristic=xk, cov=0.1, fractile=0.05, **keys)
