"""Define the strength combinations of ASCE 7-16 and ASCE 7-22, section 2.3."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from betaform.codes.combination import Action, Code, CodeValue, LoadCombination
from betaform.numerics import Array, floats

SYMBOLS = {
    "permanent": "D", "earth": "H", "imposed": "L", "assembly": "L", "shops": "L", "storage": "L",
    "vehicles": "L", "vehicles-heavy": "L", "roof": "Lr", "snow": "S", "snow-high": "S",
    "rain": "R", "wind": "W", "earthquake": "E",
}  # fmt: skip
# Lateral earth pressure H enters every combination, by whether it adds to the load or resists it.
_EARTH, _RESISTING_EARTH = floats(1.6), floats(0.9)

Choice = dict[str, float | Array]  # loads of which one is taken: "0.5(Lr or S or R)"


class _Snow(NamedTuple):
    """These are the factors on S, which the 2022 edition lowered as it raised the snow load."""

    principal: float
    companion: float
    with_earthquake: float


def _printed(snow: _Snow, values: Mapping[str, Array]) -> dict[int, list[Choice]]:
    """Return combinations 1 to 5 of section 2.3.1, and 6 and 7 of 2.3.6 with E as one load."""
    dead: Choice = {"D": values["gamma_D"]}
    live = values["gamma_L_companion"]
    on_roof: Choice = {"Lr": 0.5, "S": snow.companion, "R": 0.5}
    return {
        1: [{"D": 1.4}],
        2: [dead, {"L": values["gamma_L"]}, on_roof],
        3: [dead, {"Lr": 1.6, "S": snow.principal, "R": 1.6}, {"L": live, "W": 0.5}],
        4: [dead, {"W": 1.0}, {"L": live}, on_roof],
        5: [{"D": 0.9}, {"W": 1.0}],
        6: [dead, {"E": 1.0}, {"L": live}, {"S": snow.with_earthquake}],
        7: [{"D": 0.9}, {"E": 1.0}],
    }


def _strength(
    snow: _Snow, actions: Sequence[Action], values: Mapping[str, Array]
) -> list[LoadCombination]:
    symbols = {action.name: SYMBOLS[action.category] for action in actions}
    earth = [name for name, symbol in symbols.items() if symbol == "H"]
    found: dict[object, LoadCombination] = {}
    for number, choices in _printed(snow, values).items():
        given = [[term for term in each.items() if term[0] in symbols.values()] for each in choices]
        for terms in map(dict, product(*filter(None, given))):
            factors = {name: floats(terms[s]) for name, s in symbols.items() if s in terms}
            shown = [*terms, "H"] if earth else terms
            combination = LoadCombination(
                f"{number}: {' + '.join(shown) or 'no load'}",
                factors | dict.fromkeys(earth, _EARTH),
                dict.fromkeys(earth, _RESISTING_EARTH),
            )
            # Without some loads, several combinations come to the same.
            found.setdefault(frozenset((n, f.tobytes()) for n, f in factors.items()), combination)
    return list(found.values())


_VALUES = {
    "gamma_D": CodeValue(1.2, "The factor on dead load in combinations 2, 3, 4 and 6."),
    "gamma_L": CodeValue(1.6, "The factor on live load in combination 2."),
    "gamma_L_companion": CodeValue(
        1.0, "On live load in 3, 4 and 6. It may be 0.5 up to 100 psf, but for garages and crowds."
    ),
}

CODES = {
    f"asce7-{year}": Code(
        f"ASCE 7-{year}, strength",
        f"ASCE 7-{year}, 2.3.1 and 2.3.6",
        tuple(SYMBOLS),
        partial(_strength, snow),
        _VALUES,
        "ASCE 7",
        standard="ASCE 7",
    )
    for year, snow in ((16, _Snow(1.6, 0.5, 0.2)), (22, _Snow(1.0, 0.3, 0.15)))
}
