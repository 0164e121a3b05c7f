"""List every code that a check can name."""

from collections.abc import Mapping, Sequence

from betaform.codes import asce7, en1990
from betaform.codes.combination import Action, Code, LoadCombination
from betaform.numerics import Array, floats
from betaform.project.types import ACTIONS


def _unfactored(actions: Sequence[Action], _: Mapping[str, Array]) -> list[LoadCombination]:
    return [LoadCombination("unfactored", {action.name: floats(1.0) for action in actions})]


CODES = {
    **en1990.CODES,
    **asce7.CODES,
    "unfactored": Code(
        "Unfactored loads",
        "every action at its characteristic or nominal value",
        tuple(filter(None, ACTIONS)),
        _unfactored,
        serviceability=True,
    ),
}
