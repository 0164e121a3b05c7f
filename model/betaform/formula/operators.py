"""Define what each operator computes. NaN means undefined, and every operator passes it on."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, some

NAMED_NUMBERS = {"pi": math.pi, "π": math.pi}
ROUNDING = 1e-13  # the relative difference within which two values compare as equal
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOGICAL = ("and", "or", "not")

# The number of arguments of each function that a user can call; None stands for two or more.
FUNCTIONS: dict[str, int | None] = {
    "if": 3, "and": None, "or": None, "not": 1, "min": None, "max": None, "abs": 1, "sign": 1,
    "sum": None, "average": None, "power": 2, "sqrt": 1, "exp": 1, "ln": 1, "log10": 1, "log": 2,
    "erf": 1, "erfc": 1, "sin": 1, "cos": 1, "tan": 1, "cot": 1, "sec": 1, "csc": 1,
    "asin": 1, "acos": 1, "atan": 1, "sinh": 1, "cosh": 1, "tanh": 1,
    "radians": 1, "degrees": 1, "pi": 0,
}  # fmt: skip


def _choose(condition: Array, when_true: Array, when_false: Array) -> Array:
    chosen, undefined = np.where(condition, when_true, when_false), np.isnan(condition)
    return np.where(undefined, np.nan, chosen) if some(undefined) else chosen


def _gated_product(gate: Array, factor: Array) -> Array:
    product = np.multiply(gate, factor)
    return np.where(gate == 0, 0.0, product) if some(np.isnan(product)) else product


def _excess(left: Array, right: Array) -> Array:
    """Return the difference, or 0 if it is only rounding, since 4 cm must equal 40 mm."""
    difference = left - right
    return np.where(abs(difference) < ROUNDING * abs(left), 0.0, difference)


def _equal(left: Array, right: Array) -> Array:
    return floats(1.0 - np.abs(np.sign(_excess(left, right))))


IMPLEMENTATIONS: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "square": np.square,
    "<": lambda left, right: np.heaviside(_excess(right, left), 0.0),
    "<=": lambda left, right: np.heaviside(_excess(right, left), 1.0),
    "==": _equal,
    "if": _choose,
    # A product that is zero where its first factor is, even if the second is undefined.
    "gate": _gated_product,
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "erf": special.erf,
    "erfc": special.erfc,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "cot": lambda angle: 1 / np.tan(angle),
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
