"""The grammar of formulas. From loosest to tightest: comparison, + −, * /, leading −, ^."""

import math
from collections.abc import Collection
from functools import lru_cache

from betaform.errors import InputError, Problem, did_you_mean, located, refusal
from betaform.formula.operators import COMPARISONS, FUNCTIONS, NAMED_NUMBERS
from betaform.formula.tokens import Token, tokenize
from betaform.formula.tree import Chain, Formula, Name, Number, Operation, Quantity, Tree

MAX_CHARACTERS = 20_000
MAX_NESTING = 100
# One level of brackets can hold five of operations, and whatever walks the tree recurses on each.
_MAX_HEIGHT = 2 * MAX_NESTING + 2
_SUPERSCRIPTS = {"²": 2.0, "³": 3.0}
_MOST_UNKNOWN_NAMES = 8


@lru_cache(maxsize=256)
def parse(text: str) -> Formula:
    if len(text) > MAX_CHARACTERS:
        raise refusal(f"The formula has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}.")
    if not text.strip():
        raise refusal("The formula is empty.", missing=True)
    with located(formula=text):
        parser = _Parser(tokenize(text))
        tree = parser.expression()
        parser.expect_end()
        if _height(tree) > _MAX_HEIGHT:
            cause = f"The formula exceeds the limit of {_MAX_HEIGHT} operations within each other."
            raise refusal(cause, "Write it with fewer levels of nesting.")
    return Formula(text, tree, parser.names, parser.units, frozenset(parser.numbers))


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
    unknown = [name for name in formula.names if name not in known and name not in NAMED_NUMBERS]
    if unknown:
        raise InputError(
            *(
                Problem(
                    cause=f"Unknown name '{name[:60]}'.",
                    hint=did_you_mean(name, known) or "Add it as a variable or a constant.",
                    formula=formula.text,
                    span=formula.names[name],
                    unknown_name=name,
                )
                for name in unknown[:_MOST_UNKNOWN_NAMES]
            )
        )


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._at = 0
        self._depth = -1
        self.names: dict[str, tuple[int, int]] = {}
        self.units: dict[str, tuple[int, int]] = {}
        self.numbers: set[float] = set()

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def expression(self) -> Tree:
        left = self._sum()
        if self._next.text not in COMPARISONS:
            return left
        comparison = Operation(self._take().text, (left, self._sum()))
        if self._next.text in COMPARISONS:
            raise refusal(
                "Comparisons cannot be chained.",
                "Write (a < b)*(b < c) for 'both hold'.",
                span=self._next.span,
            )
        return comparison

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
            negative = self._take().text == "-"
            tree = self._factor()
            tree = Operation("neg", (tree,)) if negative else tree
        else:
            tree = self._atom()
            if self._next.text in _SUPERSCRIPTS:
                tree = Operation("^", (tree, Number(_SUPERSCRIPTS[self._take().text])))
            elif self._next.text == "^":
                self._take()
                tree = Operation("^", (tree, self._factor()))
        self._depth -= 1
        return tree

    def _atom(self) -> Tree:
        token = self._take()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                raise refusal("This number is too large.", span=token.span)
            if self._next.kind == "unit":
                return self._quantity(float(token.text), self._take())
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
        if function == "log":
            raise refusal(
                "'log' is ambiguous: spreadsheets and programs disagree on its base.",
                "Write ln for the natural logarithm or log10 for base 10.",
                span=name.span,
            )
        if function not in FUNCTIONS:
            hint = did_you_mean(function, FUNCTIONS) or "To multiply, write * before the bracket."
            raise refusal(f"Unknown function '{name.text[:60]}'.", hint, span=name.span)
        opening = self._take()
        arguments = [self.expression()]
        commas = []
        while self._next.text == ",":
            commas.append(self._at)
            self._take()
            arguments.append(self.expression())
        self._close(opening)
        count = FUNCTIONS[function]
        if len(arguments) != count and (count or len(arguments) < 2):
            wanted = {0: "two or more arguments", 1: "one argument"}.get(count, "three arguments")
            raise refusal(f"{function} takes {wanted}, not {len(arguments)}.", span=name.span)
        if not count and len(arguments) > 2:  # with one fewer, the call would be valid too
            for comma in commas:
                self._refuse_comma_in_number(*self._tokens[comma - 1 : comma + 2 : 2])
        return Operation(function, tuple(arguments))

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
        if token.text == ",":
            hint = "In a formula, write decimals with a point."
            return refusal("A comma only separates a function's arguments.", hint, span=token.span)
        if token.text in ("^", *_SUPERSCRIPTS):
            hint = "Write x^23 for one power, or (x²)³ for a power of a power."
            return refusal("A power cannot follow a raised digit.", hint, span=token.span)
        cause = f"An operator is missing before '{token.text[:60]}'."
        return refusal(cause, "To multiply, write *.", span=token.span)
