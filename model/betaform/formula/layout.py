"""Turn a formula into nested boxes for typesetting. Names stay data, and never become markup."""

import math
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from betaform.errors import InputError
from betaform.formula.operators import COMPARISONS
from betaform.formula.parser import parse
from betaform.formula.symbols import typeset
from betaform.formula.tokens import without_equals_sign
from betaform.formula.tree import Chain, Name, Number, Operation, Quantity, Tree
from betaform.formula.unit_text import read_factors, write_factors
from betaform.number_text import exact, rounded

Box = list[Any]  # its kind, then its contents
HELD = "held"
DEEPEST = 24  # boxes within each other, which is what Typst can set
_LONGEST = 700
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


def layout(text: str, among: Collection[str] = ()) -> Box:
    """Return the boxes that typeset a formula. One too large to set well stays as typed.

    `among` are the check's names. Raises InputError if the formula does not parse.
    """
    formula = parse(text)
    names = {*among, *formula.names}
    box = tree_box(formula.tree, names) if len(text) <= _LONGEST else None
    return box if box and depth(box) <= DEEPEST else ["raw", text]


def inequality(formulas: Mapping[str, str], judged: bool) -> list[Box]:
    """Return the boxes of the condition for safety: resistance ≥ load, or g ≥ 0.

    `judged` shows the judgment factor ν on the load.
    """
    if "g" in formulas:
        return [layout(formulas["g"]), ["sign", "≥"], layout("0")]
    load = formulas.get("load", "")
    parse(load)
    load = without_equals_sign(load)
    return [
        layout(formulas.get("resistance", "")),
        ["sign", "≥"],
        layout(f"nu*({load})" if judged else load),
    ]


def symbol(name: str, among: Collection[str] = ()) -> Box:
    """Return the box of a name, with its Greek letter and subscript: gamma_M is set as γ and M."""
    return typeset(name, among).box


def number_box(value: float, unit: str = "") -> Box:
    """Return the box of a number with all its digits, and with its unit if it has one."""
    if not math.isfinite(value):
        return ["text", "undefined" if math.isnan(value) else rounded(value)]
    if value < 0:
        return ["row", ["sign", "−"], number_box(-value, unit)]
    text: str = exact(abs(value))
    if value >= 1e7:
        text = f"{Decimal(text).normalize():e}".replace("+", "")
    mantissa, _, power = text.partition("e")
    parts: list[Box] = [["number", mantissa]]
    if power:
        parts += [["sign", "⋅"], ["power", ["number", "10"], ["number", power.replace("-", "−")]]]
    if shown := unit_text(unit):
        parts += [["sign", "⋅"] if shown[0].isdigit() else ["space"], ["text", shown]]
    return ["row", *parts] if len(parts) > 1 else parts[0]


def unit_text(unit: str) -> str:
    """Return a unit as it is printed, such as mm² for mm^2. An unknown one stays as typed."""
    try:
        factors = read_factors(unit)
    except InputError:
        return unit
    return write_factors(factors) if factors else ""


def depth(box: Box) -> int:
    """Return how many boxes lie within each other."""
    return 1 + max([depth(part) for part in box if isinstance(part, list)], default=0)


def tree_box(tree: Tree, names: Collection[str] = ()) -> Box:
    """Return the boxes of a parsed formula. The operation HELD marks a branch that was taken."""
    match tree:
        case Number(value):
            return number_box(value)
        case Quantity(value, unit):
            return number_box(value, unit)
        case Name(name):
            return symbol(name, names)
        case Chain(first, rest) if rest[0][0] in "+-":
            row: Box = ["row", _grouped(first, 0, names)]
            for sign, term in rest:
                row += [["sign", _SIGNS.get(sign, sign)], _grouped(term, 1, names)]
            return row
        case Chain(first, rest):
            return _quotients(first, rest, names)
        case Operation("^", (base, Chain(Number(above), (("/", Number(below)),)))) if (
            _binding(Number(above)) == _binding(Number(below)) == 4
        ):
            ratio = ["row", number_box(above), ["sign", "/"], number_box(below)]
            return ["power", _grouped(base, 3, names), ratio]
        case Operation("^", (base, exponent)):
            return ["power", _grouped(base, 3, names), tree_box(exponent, names)]
        case Operation("neg", (operand,)):
            return ["row", ["sign", "−"], _grouped(operand, 1, names)]
        case Operation("pi", _):
            return symbol("pi")
        case Operation("sqrt" | "abs" | "held" as kind, (operand,)):
            return [kind, tree_box(operand, names)]
        case Operation(operator, (left, right)) if operator in COMPARISONS:
            relation = ["sign", _SIGNS.get(operator, operator)]
            return ["row", _grouped(left, 0, names), relation, _grouped(right, 0, names)]
        case Operation("and", tests) if _is_range(tests):
            row = tree_box(tests[0], names)
            for test in tests[1:]:
                row += tree_box(test, names)[2:]  # its sign and its right side
            return row
        case Operation("and" | "or" as word, tests):
            row = []
            for test in tests:
                box = tree_box(test, names)
                is_mixed = _joining_word(test) not in ("", word)
                row += [["word", word], ["group", box] if is_mixed else box]
            return ["row", *row[1:]]
        case Operation(operator, arguments):
            listed: list[Box] = []
            for argument in arguments:
                listed += [["sign", ","], tree_box(argument, names)]
            return ["row", ["text", operator], ["group", ["row", *listed[1:]]]]


def _is_range(tests: Sequence[Tree]) -> bool:
    """Tell whether comparisons run one way and each starts where the last ends, as a ≤ x < b."""
    links = [t for t in tests if isinstance(t, Operation) and t.operator in COMPARISONS]
    return (
        len(links) == len(tests)
        and {link.operator[0] for link in links} in ({"<"}, {">"})
        and all(left.arguments[1] == right.arguments[0] for left, right in pairwise(links))
    )


def _joining_word(tree: Tree) -> str:
    """Return `and` or `or` if that word is printed between the tree's parts."""
    match tree:
        case Operation("and", tests) if _is_range(tests):
            return ""
        case Operation("and" | "or" as word, _):
            return word
    return ""


def _quotients(first: Tree, rest: Sequence[tuple[str, Tree]], names: Collection[str]) -> Box:
    """Set a product in the order in which it was typed: a/b*c is the fraction a/b, times c."""
    runs: list[tuple[list[Tree], list[Tree]]] = [([first], [])]
    for sign, factor in rest:
        if sign == "*" and runs[-1][1]:
            runs.append(([], []))
        runs[-1][sign == "/"].append(factor)
    parts: list[Box] = []
    for above, below in runs:
        if below:
            parts += [["sign", "⋅"], ["fraction", _product(above, names), _product(below, names)]]
        else:
            for factor in above:
                parts += [["sign", "⋅"], _grouped(factor, 1, names)]
    return ["row", *parts[1:]] if parts[2:] else parts[1]


def _product(factors: list[Tree], names: Collection[str]) -> Box:
    if len(factors) == 1:
        box = tree_box(factors[0], names)
        return ["group", box] if box[0] == "fraction" else box
    parts: list[Box] = []
    for factor in factors:
        parts += [["sign", "⋅"], _grouped(factor, 1, names)]
    return ["row", *parts[1:]]


def _grouped(tree: Tree, level: int, names: Collection[str]) -> Box:
    """Return the box, in brackets unless it binds tighter than `level`."""
    box = tree_box(tree, names)
    leads = level == 0 and isinstance(tree, Operation) and tree.operator == "neg"
    return ["group", box] if _binding(tree) <= level and not leads else box


def _binding(tree: Tree) -> int:
    """Rank how tightly a part binds: 0 test, 1 sum or negative, 2 product, 3 power, 4 the rest."""
    match tree:
        case Chain(_, rest):
            return 1 if rest[0][0] in "+-" else 2
        case Operation("and" | "or", _):
            return 0
        case Operation(operator, _):
            return 0 if operator in COMPARISONS else {"neg": 1, "^": 3}.get(operator, 4)
        case Number(value) | Quantity(value, _):
            is_row = isinstance(tree, Quantity) or number_box(value)[0] == "row"
            return 1 if value < 0 else 2 if is_row else 4
    return 4
