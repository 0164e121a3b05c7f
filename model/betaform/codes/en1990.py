"""Define the load combinations of EN 1990:2002 for buildings, with its recommended values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import mul
from typing import TypeVar

from betaform.codes.combination import Action, Code, CodeValue, LoadCombination, Terms, wholes
from betaform.numerics import Array, floats
from betaform.project.types import PERMANENT_ACTIONS

T = TypeVar("T")
Values = Mapping[str, Array]
Products = Mapping[str, Terms]  # what makes up the factor on each action

# ψ0, ψ1 and ψ2: Table A1.1.
PSI = {
    "imposed": (0.7, 0.5, 0.3),  # categories A and B
    "assembly": (0.7, 0.7, 0.6),  # C
    "shops": (0.7, 0.7, 0.6),  # D
    "storage": (1.0, 0.9, 0.8),  # E
    "vehicles": (0.7, 0.7, 0.6),  # F
    "vehicles-heavy": (0.7, 0.5, 0.3),  # G
    "roof": (0.0, 0.0, 0.0),  # H
    "snow": (0.5, 0.2, 0.0),
    "snow-high": (0.7, 0.5, 0.2),
    "wind": (0.6, 0.2, 0.0),
    "temperature": (0.6, 0.5, 0.0),
}
STANDARD = "EN 1990"
K_FI = {"RC1": 0.9, "RC2": 1.0, "RC3": 1.1}  # Table B3
_COVERED = (*PERMANENT_ACTIONS, *PSI)
_ONE = floats(1.0)


def _terms(values: Values, *keys: str) -> Terms:
    return tuple((key, values[key]) for key in keys)


def _psi(action: Action, number: int, values: Values) -> Terms:
    value = values.get(f"{action.name}.psi{number}", floats(PSI[action.category][number]))
    return ((f"psi_{number}", value),)


def _on_permanent(actions: Sequence[Action], factor: T) -> dict[str, T]:
    return {action.name: factor for action in actions if action.is_permanent}


def _combination(
    name: str, terms: Products, favourable: Values, leading: Iterable[str] = ()
) -> LoadCombination:
    factors = {
        action: reduce(mul, (value for _, value in own), _ONE) for action, own in terms.items()
    }
    return LoadCombination(name, factors, favourable, frozenset(leading), terms)


def _leading_in_turn(
    name: str,
    actions: Sequence[Action],
    permanent: Products,
    favourable: Values,
    as_leading: Products,
    as_companion: Products,
) -> list[LoadCombination]:
    """Make one combination for each variable action, in which it leads and the others accompany."""
    variable = wholes(action for action in actions if not action.is_permanent)
    found = []
    for first, parts in variable.items():
        leading = {part.name: as_leading[part.name] for part in parts}
        label = f"{name}, {parts[0].group or first} leads" if len(variable) > 1 else name
        terms = {**permanent, **as_companion, **leading}
        found.append(_combination(label, terms, favourable, leading))
    return found


def _permanent_alone(
    name: str, actions: Sequence[Action], permanent: Products, favourable: Values
) -> LoadCombination:
    alone = name if len(permanent) == len(actions) else f"{name}, no variable action"
    return _combination(alone, permanent, favourable)


def _design_factors(actions: Sequence[Action], values: Values) -> tuple[Values, Products, Products]:
    """Return the favourable factors, and each variable action's factors as leader and companion."""
    gamma_q = _terms(values, "K_FI", "gamma_Q")
    variable = [action for action in actions if not action.is_permanent]
    return (
        _on_permanent(actions, values["gamma_G_inf"]),
        {action.name: gamma_q for action in variable},
        {action.name: gamma_q + _psi(action, 0, values) for action in variable},
    )


def _fundamental(name: str, actions: Sequence[Action], values: Values) -> list[LoadCombination]:
    """Make the combinations of expression (6.10): Σ γ_G·G + γ_Q·Q_1 + Σ γ_Q·ψ0·Q_i."""
    permanent = _on_permanent(actions, _terms(values, "K_FI", "gamma_G"))
    favourable, leading, companion = _design_factors(actions, values)
    return [
        *_leading_in_turn(name, actions, permanent, favourable, leading, companion),
        _permanent_alone(name, actions, permanent, favourable),
    ]


def _pair(with_variable: bool, actions: Sequence[Action], values: Values) -> list[LoadCombination]:
    """Make the combinations of (6.10a) and (6.10b). (6.10a) may omit the variable actions."""
    gamma_g = _terms(values, "K_FI", "gamma_G")
    favourable, leading, companion = _design_factors(actions, values)
    first = _on_permanent(actions, gamma_g) | (dict(companion) if with_variable else {})
    reduced = _on_permanent(actions, gamma_g + _terms(values, "xi"))
    return [
        _combination("6.10a", first, favourable),
        *_leading_in_turn("6.10b", actions, reduced, favourable, leading, companion),
    ]


def _in_service(
    name: str, leading: int | None, others: int, actions: Sequence[Action], values: Values
) -> list[LoadCombination]:
    """Make the combinations of (6.14b) or (6.15b): Σ G + ψ·Q_1 + Σ ψ·Q_i.

    `leading` and `others` say which ψ applies. None stands for a factor of 1.
    """
    permanent: Products = _on_permanent(actions, ())
    variable = [action for action in actions if not action.is_permanent]
    as_leading = {a.name: () if leading is None else _psi(a, leading, values) for a in variable}
    as_companion = {action.name: _psi(action, others, values) for action in variable}
    return [
        *_leading_in_turn(name, actions, permanent, {}, as_leading, as_companion),
        _permanent_alone(name, actions, permanent, {}),
    ]


def _quasi_permanent(actions: Sequence[Action], values: Values) -> list[LoadCombination]:
    """Make the combination of expression (6.16b): Σ G + Σ ψ2·Q_i."""
    terms = {a.name: () if a.is_permanent else _psi(a, 2, values) for a in actions}
    return [_combination("quasi-permanent", terms, {})]


def _values(gamma_g: float, gamma_g_inf: float, gamma_q: float) -> dict[str, CodeValue]:
    return {
        "gamma_G": CodeValue(gamma_g, "The factor on a permanent action that is unfavourable."),
        "gamma_G_inf": CodeValue(gamma_g_inf, "The factor on a permanent action that helps."),
        "gamma_Q": CodeValue(gamma_q, "The factor on a variable action that is unfavourable."),
        "K_FI": CodeValue(1.0, "On unfavourable actions: 0.9 for RC1, 1.0 for RC2, 1.1 for RC3."),
    }


_SET_B = _values(1.35, 1.0, 1.5)
_SET_B_PAIR = _SET_B | {"xi": CodeValue(0.85, "Reduces unfavourable permanent actions in 6.10b.")}

_CODES = {
    "en1990-6.10": Code(
        "EN 1990, 6.10",
        "EN 1990:2002, (6.10) and Table A1.2(B)",
        _COVERED,
        partial(_fundamental, "6.10"),
        _SET_B,
        "Set B",
    ),
    "en1990-6.10ab": Code(
        "EN 1990, 6.10a and 6.10b",
        "EN 1990:2002, (6.10a), (6.10b) and Table A1.2(B)",
        _COVERED,
        partial(_pair, True),
        _SET_B_PAIR,
        "Set B",
    ),
    "en1990-6.10ab-permanent": Code(
        "EN 1990, 6.10b and permanent loads alone",
        "EN 1990:2002, (6.10a) for permanent actions only, (6.10b) and Table A1.2(B)",
        _COVERED,
        partial(_pair, False),
        _SET_B_PAIR,
        "Set B",
    ),
    "en1990-equ": Code(
        "EN 1990, equilibrium (EQU)",
        "EN 1990:2002, (6.10) and Table A1.2(A)",
        _COVERED,
        partial(_fundamental, "EQU"),
        _values(1.1, 0.9, 1.5),
        "Set A",
    ),
    "en1990-geo-c": Code(
        "EN 1990, Set C (GEO)",
        "EN 1990:2002, (6.10) and Table A1.2(C)",
        _COVERED,
        partial(_fundamental, "Set C"),
        _values(1.0, 1.0, 1.3),
        "Set C",
    ),
    "en1990-characteristic": Code(
        "EN 1990, characteristic",
        "EN 1990:2002, (6.14b)",
        _COVERED,
        partial(_in_service, "characteristic", None, 0),
        serviceability=True,
    ),
    "en1990-frequent": Code(
        "EN 1990, frequent",
        "EN 1990:2002, (6.15b)",
        _COVERED,
        partial(_in_service, "frequent", 1, 2),
        serviceability=True,
    ),
    "en1990-quasi-permanent": Code(
        "EN 1990, quasi-permanent",
        "EN 1990:2002, (6.16b)",
        _COVERED,
        _quasi_permanent,
        serviceability=True,
    ),
}
CODES = {key: replace(code, standard=STANDARD) for key, code in _CODES.items()}
