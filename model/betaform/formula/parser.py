"""Parse formulas. From loosest to tightest, they bind as comparison, + −, * /, leading −, ^."""

import math
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise

from betaform.errors import InputError, Problem, did_you_mean, located, refusal
from betaform.formula.operators import COMPARISONS, FUNCTIONS, NAMED_NUMBERS
from betaform.formula.tokens import Token, is_name, tokenize, without_equals_sign
from betaform.formula.tree import (
    Chain,
    Formula,
    Name,
    Number,
    Operation,
    Quantity,
    Tree,
    is_condition,
    parts_of,
    written,
)
from betaform.formula.units import is_unit

MAX_CHARACTERS = 20_000
MAX_NESTING = 100
# One level of brackets can hold five of operations, and whatever walks the tree recurses on each.
_MAX_HEIGHT = 2 * MAX_NESTING + 2
_SUPERSCRIPTS = {"²": 2.0, "³": 3.0}
_MOST_UNKNOWN_NAMES = 8
_ARGUMENT_COUNTS = {
    None: "two or more arguments", 0: "no arguments", 1: "one argument", 2: "two arguments",
    3: "three arguments",
}  # fmt: skip
_ROUNDING = "Rounding makes endless steps, which have no design point. Enter the rounded value."
# Spreadsheet functions that formulas do not have, and what to do instead.
_INSTEAD = {
    **dict.fromkeys(
        ("round", "roundup", "rounddown", "mround", "int", "trunc", "floor", "ceiling"), _ROUNDING
    ),
    **dict.fromkeys(("vlookup", "hlookup", "xlookup", "index"), "Make its value a constant."),
    "atan2": "Spreadsheets and programs disagree on the order of its arguments. Write atan(y/x).",
    "iferror": "Test for the case with if(…).",
    "ifs": "Put one if(…) inside another.",
}


@lru_cache(maxsize=256)
def parse(text: str) -> Formula:
    """Parse a formula, or raise InputError with the place of its first fault."""
    if len(text) > MAX_CHARACTERS:
        raise refusal(f"The formula has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}.")
    if not without_equals_sign(text).strip():
        raise refusal("The formula is empty.", missing=True)
    with located(formula=text):
        parser = _Parser(text)
        tree = parser.expression()
        parser.expect_end()
        if _height(tree) > _MAX_HEIGHT:
            cause = f"The formula exceeds the limit of {_MAX_HEIGHT} operations within each other."
            raise refusal(cause, "Write it with fewer levels of nesting.")
    return Formula(
        text,
        tree,
        parser.names,
        parser.units,
        frozenset(parser.numbers),
        parser.has_percentage,
        tuple(parser.spreadsheet_differences),
    )


def _height(tree: Tree) -> int:
    level, height = [tree], -1
    while level:
        below: list[Tree] = []
        for part in level:
            if isinstance(part, Chain):
                below += [part.first, *(operand for _, operand in part.rest)]
            elif isinstance(part, Operation):
                below += part.arguments
        level, height = below, height + 1
    return height


def require_known(formula: Formula, known: Collection[str]) -> None:
    """Raise InputError for each name in the formula that is not among the known ones."""
    unknown = [name for name in formula.names if name not in known and name not in NAMED_NUMBERS]
    if unknown:
        raise InputError(
            *(
                Problem(
                    cause=f"Unknown name '{name[:60]}'.",
                    hint=_hint_for_unknown(name, formula, known),
                    formula=formula.text,
                    span=formula.names[name],
                    unknown_name=name,
                )
                for name in unknown[:_MOST_UNKNOWN_NAMES]
            )
        )


def _hint_for_unknown(name: str, formula: Formula, known: Collection[str]) -> str:
    if name == "e" and formula.text[formula.names[name][1] :].lstrip().startswith(("^", "**")):
        return "For a power of Euler's number, write exp(x). Otherwise add it as an input."
    return did_you_mean(name, known) or "Add it as an input or a step."


def _called(function: str, arguments: list[Tree]) -> Tree:
    """Make the tree of a call. A function that only spells arithmetic becomes that arithmetic."""
    match function, arguments:
        case "power", _:
            return Operation("^", tuple(arguments))
        case "sum", [first, *rest]:
            return Chain(first, tuple(("+", term) for term in rest))
        case "average", _:
            return Chain(_called("sum", arguments), (("/", Number(float(len(arguments)))),))
        case "log", [number, base]:
            return Chain(Operation("ln", (number,)), (("/", Operation("ln", (base,))),))
        case "sec" | "csc", _:
            divisor = Operation("cos" if function == "sec" else "sin", tuple(arguments))
            return Chain(Number(1.0), (("/", divisor),))
    return Operation(function, tuple(arguments))


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = tokenize(text)
        self._from_spreadsheet = without_equals_sign(text) != text
        self._separator = ";" if any(token.text == ";" for token in self._tokens) else ","
        self._caret_power: Tree | None = None  # the last factor read, if it is a bare a^b
        self._at = 0
        self._depth = -1
        self.names: dict[str, tuple[int, int]] = {}
        self.units: dict[str, tuple[int, int]] = {}
        self.numbers: set[float] = set()
        self.has_percentage = False
        self.spreadsheet_differences: list[str] = []

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def expression(self) -> Tree:
        sides, signs = [self._sum()], []
        while self._next.text in COMPARISONS:
            signs.append(self._take())
            sides.append(self._sum())
        comparisons = tuple(
            Operation(sign.text, pair) for sign, pair in zip(signs, pairwise(sides), strict=True)
        )
        if len(comparisons) < 2:
            return comparisons[0] if comparisons else sides[0]
        hint = f"Write and({', '.join(map(written, comparisons[:4]))}) if all must hold."
        if self._from_spreadsheet:
            cause = (
                "In chained comparisons a spreadsheet goes on with the TRUE or FALSE of the first."
            )
            raise refusal(cause, hint, span=signs[1].span)
        one_way = {sign.text[0] for sign in signs} in ({"<"}, {">"})
        if not one_way or any(is_condition(p) for side in sides for p in parts_of(side)):
            cause = "Comparisons can be chained only as a range of numbers, as in 0.2 <= k <= 2."
            raise refusal(cause, hint, span=signs[1].span)
        return Operation("and", comparisons)

    def expect_end(self) -> None:
        if self._next.kind != "end":
            raise self._unexpected()

    def _sum(self) -> Tree:
        first = self._product()
        rest = []
        while self._next.text in ("+", "-"):
            rest.append((self._take().text, self._product()))
        return Chain(first, tuple(rest)) if rest else first

    def _product(self) -> Tree:
        first = self._factor()
        rest = []
        while self._next.text in ("*", "/"):
            rest.append((self._take().text, self._factor()))
        return Chain(first, tuple(rest)) if rest else first

    def _factor(self) -> Tree:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise refusal(
                f"The formula exceeds the limit of {MAX_NESTING} levels of nesting.",
                span=self._next.span,
            )
        if self._next.text in ("+", "-"):
            in_exponent = self._tokens[self._at - 1].text == "^"
            sign = self._take()
            tree = self._factor()
            if sign.text == "-":
                self._note_negated_power(tree, sign, in_exponent)
                tree = Operation("neg", (tree,))
        else:
            tree = self._atom()
            self._caret_power = None
            if self._next.text in _SUPERSCRIPTS:
                tree = Operation("^", (tree, Number(_SUPERSCRIPTS[self._take().text])))
            elif self._next.text == "^":
                tree = self._power(tree, self._take())
        self._depth -= 1
        return tree

    def _power(self, base: Tree, sign: Token) -> Tree:
        exponent = self._factor()
        power = Operation("^", (base, exponent))
        is_caret = self._text[sign.span[0]] == "^"  # a spreadsheet has no **
        if is_caret and isinstance(exponent, Operation) and exponent is self._caret_power:
            first, second = exponent.arguments
            from_left = Operation("^", (Operation("^", (base, first)), second))
            self._note_difference(written(power), written(from_left), sign)
        self._caret_power = power if is_caret else None
        return power

    def _note_negated_power(self, tree: Tree, sign: Token, in_exponent: bool) -> None:
        """Note a minus before a power, which a spreadsheet applies first, so that its -3^2 is 9."""
        if not isinstance(tree, Operation) or tree is not self._caret_power:
            return
        base, exponent = tree.arguments
        if not (self._from_spreadsheet or in_exponent):
            return  # as in exp(-u^2/2): nobody writes a minus for the power to cancel it
        if in_exponent or not (isinstance(exponent, Number) and exponent.value % 2 == 1):
            sign_first = written(Operation("^", (Operation("neg", (base,)), exponent)))
            theirs = "the powers from left to right" if in_exponent else sign_first
            self._note_difference(f"-({written(tree)})", theirs, sign)

    def _note_difference(self, here: str, in_spreadsheet: str, token: Token) -> None:
        """Record two readings of one text, or refuse it where a leading = makes both likely."""
        hint = "Put in brackets to say which you mean."
        if self._from_spreadsheet:
            cause = f"A spreadsheet takes {in_spreadsheet} here, but mathematics takes {here}."
            raise refusal(cause, hint, span=token.span)
        self.spreadsheet_differences.append(
            f"Betaform takes {here} where a spreadsheet would take {in_spreadsheet}. {hint}"
        )

    def _atom(self) -> Tree:
        token = self._take()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                raise refusal("This number is too large.", span=token.span)
            if self._next.kind == "unit":
                return self._quantity(float(token.text), self._take())
            if self._next.text == "%":
                self._take()
                self.has_percentage = True
                return Number(float(token.text) / 100)
            self.numbers.add(float(token.text))
            return Number(float(token.text))
        if token.kind == "unit":
            return self._quantity(1.0, token)
        if token.kind == "name":
            if self._next.text == "(":
                return self._call(token)
            self.names.setdefault(token.text, token.span)
            return Name(token.text)
        if token.text == "(":
            inner = self.expression()
            self._close(token)
            return inner
        found = "The formula ends too early." if token.kind == "end" else "Something is missing."
        raise refusal(found, "A number, a name or a bracket belongs here.", span=token.span)

    def _quantity(self, value: float, unit: Token) -> Tree:
        self.units.setdefault(unit.text[1:-1], unit.span)
        return Quantity(value, unit.text[1:-1])

    def _call(self, name: Token) -> Tree:
        function = name.text.lower()  # spreadsheets write SQRT and IF
        if function not in FUNCTIONS:
            hint = (
                _INSTEAD.get(function)
                or did_you_mean(function, FUNCTIONS)
                or "To multiply, write * before the bracket."
            )
            raise refusal(f"Unknown function '{name.text[:60]}'.", hint, span=name.span)
        opening = self._take()
        arguments = [] if self._next.text == ")" else [self.expression()]
        separators = []
        while self._next.text == self._separator:
            separators.append(self._at)
            self._take()
            arguments.append(self.expression())
        self._close(opening)
        if function == "log" and len(arguments) == 1:
            raise refusal(
                "'log' has base 10 in a spreadsheet, but base e in most programs.",
                "Write log10 for base 10, or ln for the natural logarithm.",
                span=name.span,
            )
        count = FUNCTIONS[function]
        if len(arguments) < 2 if count is None else len(arguments) != count:
            cause = f"{function} takes {_ARGUMENT_COUNTS[count]}, not {len(arguments)}."
            raise refusal(cause, span=name.span)
        valid_with_one_fewer = function == "log" or (count is None and len(arguments) > 2)
        if valid_with_one_fewer and self._separator == ",":
            for comma in separators:
                self._refuse_comma_in_number(*self._tokens[comma - 1 : comma + 2 : 2])
        return _called(function, arguments)

    @staticmethod
    def _refuse_comma_in_number(before: Token, after: Token) -> None:
        touching = after.span[0] == before.span[1] + 1
        if touching and before.text.isdecimal() and after.text[0].isdecimal():
            raise refusal(
                f"'{before.text[:30]},{after.text[:30]}' may be one number or two.",
                "Write one number without a comma, or put a space after the comma between two.",
                span=(before.span[0], after.span[1]),
            )

    def _close(self, opening: Token) -> None:
        if self._next.kind == "end":
            raise refusal("This bracket is never closed.", span=opening.span)
        if self._next.text != ")":
            raise self._unexpected()
        self._take()

    def _unexpected(self) -> InputError:
        token = self._next
        if token.text == ")":
            return refusal("This bracket closes nothing.", span=token.span)
        if token.text == "%":
            hint = "Write 15% or x/100. There is no remainder operator."
            return refusal("A % can only follow a number.", hint, span=token.span)
        if token.text == ";":
            return refusal("A semicolon only separates a function's arguments.", span=token.span)
        if token.text == "," and self._separator == ";":
            cause = "This formula separates arguments with both commas and semicolons."
            return refusal(cause, "Keep to one of them.", span=token.span)
        if token.text == ",":
            hint = "In a formula, write decimals with a point."
            if self._tokens[self._at - 1].kind == "name":
                hint = "In a name, write _ for it."
            return refusal("A comma only separates a function's arguments.", hint, span=token.span)
        if token.text in ("^", *_SUPERSCRIPTS):
            hint = "Write x^23 for one power, or (x²)³ for a power of a power."
            return refusal("A power cannot follow a raised digit.", hint, span=token.span)
        if token.text.lower() in ("and", "or"):
            hint = f"Write {token.text.lower()}(a > 0, b > 0)."
            return refusal(f"'{token.text}' stands before its conditions.", hint, span=token.span)
        cause = f"An operator is missing before '{token.text[:60]}'."
        hint = "To multiply, write *."
        # The sheet shows 20[mm] as 20 mm, so that is what people type.
        before = self._tokens[self._at - 1].text
        if before[:1].isdigit() and is_name(token.text) and is_unit(token.text):
            hint += f" A unit takes square brackets: {before[:20]}[{token.text[:20]}]."
        return refusal(cause, hint, span=token.span)
