"""Ask about a step that is written as a code prints a cap, such as k = 1 + sqrt(200/d) ≤ 2.

As a formula that is a comparison, whose value is 1 or 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from betaform.binding.entries import is_formula
from betaform.binding.scope import Scope
from betaform.errors import Problem
from betaform.formula.operators import LOGICAL
from betaform.formula.parser import parse
from betaform.formula.tokens import tokenize, without_equals_sign
from betaform.formula.tree import Chain, Formula, Name, Number, Operation, Tree, is_condition
from betaform.project.types import Check

_BOUNDED_BY = {"<": "min", "<=": "min", ">": "max", ">=": "max"}


@dataclass(frozen=True)
class Cap:
    """The question is which of two formulas the step or the constant means."""

    name: str
    as_limit: str  # empty where the comparison does not say which side is the limit
    as_switch: str


def about_caps(check: Check, scope: Scope) -> tuple[Problem, ...]:
    """Ask about each step that is a comparison, where a formula calculates with it.

    A check with a code is asked about its constants too.
    """
    values = ((each.name, each.value) for each in check.constants if check.has_code)
    return _about_caps(scope, tuple((name, text) for name, text in values if isinstance(text, str)))


@lru_cache(maxsize=64)
def _about_caps(scope: Scope, constants: tuple[tuple[str, str], ...]) -> tuple[Problem, ...]:
    named = {name: parse(text) for name, text in constants if is_formula(text)} | dict(scope.steps)
    tests = [*scope.conditions, *filter(None, scope.observations)]
    numbers = {name for each in tests for name in _used_as_numbers(each.tree, is_test=True)}
    for values in (named, *scope.modes):
        numbers.update(name for each in values.values() for name in _used_as_numbers(each.tree))
    return tuple(
        Problem(
            cause=f"'{name}' is a comparison, so it would count as 1 or 0. Is a limit meant?",
            hint="Write min(x, 1) for x ≤ 1, and max(x, 1) for x ≥ 1.",
            step=name if name in scope.steps else None,
            constant=None if name in scope.steps else name,
            field="formula" if name in scope.steps else "value",
            missing=True,
            question=Cap(name, _as_limit(own), f"if({_text(own)}, 1, 0)"),
        )
        for name, own in named.items()
        if name in numbers and is_condition(own.tree)
    )


def _used_as_numbers(tree: Tree, is_test: bool = False) -> Iterator[str]:
    """Yield the names in a tree, but for those that are only tested for being true."""
    match tree:
        case Name(name) if not is_test:
            yield name
        case Chain(first, rest):
            for operand in (first, *(operand for _, operand in rest)):
                yield from _used_as_numbers(operand)
        case Operation(operator, arguments):
            for place, argument in enumerate(arguments):
                is_tested = operator in LOGICAL or (operator, place) == ("if", 0)
                yield from _used_as_numbers(argument, is_tested)


def _text(formula: Formula) -> str:
    return without_equals_sign(formula.text).strip()


def _as_limit(formula: Formula) -> str:
    """Write `x ≤ 1` as min(x, 1) and `x ≥ 1` as max(x, 1). Other comparisons give no text."""
    tree, text, depth = formula.tree, _text(formula), 0
    if not isinstance(tree, Operation) or tree.operator not in _BOUNDED_BY:
        return ""
    if isinstance(tree.arguments[0], Number):
        return ""
    for token in tokenize(text):
        depth += (token.text == "(") - (token.text == ")")
        if not depth and token.text in _BOUNDED_BY:
            value, limit = text[: token.span[0]].strip(), text[token.span[1] :].strip()
            return f"{_BOUNDED_BY[token.text]}({value}, {limit})"
    return ""
