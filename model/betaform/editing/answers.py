"""These edits answer the questions that a check asks about its factors and its inputs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from betaform.binding.multipliers import Multiplier, Spot
from betaform.binding.typed_factors import Typed
from betaform.editing.checks import is_used, with_uses_replaced, without_names
from betaform.editing.inputs import input_named, with_input
from betaform.editing.meant import OF_SIZE
from betaform.errors import refusal
from betaform.formula.tokens import Token, tokenize, without_equals_sign
from betaform.formula.tree import Name, Number
from betaform.project.edits import changed_record, replaced, unused_name
from betaform.project.types import Check, Constant, Variable


def with_kind_confirmed(check: Check, name: str) -> Check:
    """Record that an input is neither a load nor a load factor."""
    return with_input(check, replace(input_named(check, name), kind_confirmed=True))


def as_exact(check: Check, name: str) -> Check:
    """Record that a constant is meant to have no scatter."""
    return with_input(check, changed_record(input_named(check, name), {"scatter_open": False}))


def with_sides_swapped(check: Check, number: int) -> Check:
    """Exchange the load and the resistance of the mode with this number."""
    mode = check.modes[number]
    if mode.g is not None:
        return _with_row(check, Spot(mode=number), g=f"-({without_equals_sign(mode.g).strip()})")
    return _with_row(check, Spot(mode=number), load=mode.resistance, resistance=mode.load)


def with_plain_numbers(check: Check, found: Sequence[Typed]) -> Check:
    """Record that these numbers or constants belong to the formula, and not to the code."""
    for at in (typed.at for typed in found):
        if isinstance(at.leaf, Name):
            check = with_kind_confirmed(check, at.leaf.name)
        else:
            numbers = dict.fromkeys((*_row_at(check, at.spot).plain_numbers, at.leaf.value))
            check = _with_row(check, at.spot, plain_numbers=tuple(numbers))
    return check


def without_factors(check: Check, found: Sequence[Typed]) -> Check:
    """Strike factors from their formula, and drop a constant that nothing else uses."""
    check = _rewritten(check, found, _struck)
    names = {typed.at.leaf.name for typed in found if isinstance(typed.at.leaf, Name)}
    return without_names(check, [name for name in names if not is_used(check, name)])


def as_partial_factor(check: Check, found: Sequence[Typed]) -> Check:
    """Put a declared partial factor in the place of one bare number."""
    first = found[0]
    on = input_named(check, first.at.on[0])
    stem = f"{'gamma' if first.value > 1 else 'psi' if on.action else 'phi'}_{on.name}"
    stem = stem if on.action else "gamma_M" if first.value > 1 else "phi"
    name = unused_name(stem, check.names(), "_")
    check = _rewritten(check, found, lambda tokens, at: (*tokens[at].span, name))
    meant = "helps" if on.action and first.value < 1 else ""
    factor = Constant(name=name, value=first.value, kind="partial-factor", meant=meant)
    return replace(check, constants=(*check.constants, factor))


def _row_at(check: Check, spot: Spot) -> Any:
    return next((step for step in check.steps if step.name == spot.step), check.modes[spot.mode])


def _with_row(check: Check, spot: Spot, **changes: Any) -> Check:
    holder, old = "steps" if spot.step else "modes", _row_at(check, spot)
    rows = getattr(check, holder)
    new = replaced(rows, rows.index(old), changed_record(old, changes))
    return changed_record(check, {holder: new})


def _rewritten(
    check: Check,
    found: Sequence[Typed],
    change: Callable[[list[Token], int], tuple[int, int, str]],
) -> Check:
    """Rewrite a formula at each factor. `change` gives the span to replace, and its new text."""
    spot = found[0].at.spot
    text = getattr(_row_at(check, spot), spot.key)
    # Each change leaves the tokens before it in their places.
    for place in sorted((_place(tokenize(text), typed.at) for typed in found), reverse=True):
        start, end, new = change(tokenize(text), place)
        text = text[:start] + new + text[end:]
    return _with_row(check, spot, **{spot.key: text})


def _place(tokens: list[Token], at: Multiplier) -> int:
    def is_leaf(token: Token, after: Token) -> bool:
        if isinstance(at.leaf, Number):
            is_number = token.kind == "number" and after.kind != "unit"
            return is_number and float(token.text) == at.leaf.value
        return token.text == at.leaf.name and after.text != "("

    places = [n for n in range(len(tokens) - 1) if is_leaf(tokens[n], tokens[n + 1])]
    if at.occurrence >= len(places) or any(token.text == "%" for token in tokens):
        raise refusal("This formula has a percentage, so edit it by hand.")
    return places[at.occurrence]


def _struck(tokens: list[Token], at: int) -> tuple[int, int, str]:
    """Remove a factor with one of its signs of multiplication, or else replace it by 1."""
    (start, end), before = tokens[at].span, tokens[at - 1].text
    if before == "*":
        return tokens[at - 2].span[1], end, ""
    if tokens[at + 1].text == "*" and before != "/":
        return start, tokens[at + 2].span[0], ""
    return start, end, "1"


def by_its_size(check: Check, variable: Variable) -> Check | None:
    """Make a negative variable positive, and put its minus sign in the formulas.

    The result is None where bounds, correlations or observations would have to turn too.
    """
    sizes = {key: own for key in ("mean", "characteristic") if (own := getattr(variable, key))}
    is_linked = any(variable.name in pair[:2] for pair in check.correlations) or variable.group
    if (
        not variable.entries().keys() <= OF_SIZE
        or not all(isinstance(own, int | float) and own < 0 for own in sizes.values())
        or is_linked
        or variable.companion_mean is not None
        or check.observations
        or check.set_aside
    ):
        return None
    turned = changed_record(variable, {key: -own for key, own in sizes.items()})
    return with_uses_replaced(with_input(check, turned), variable.name, f"(-{variable.name})")


def with_own_formula(check: Check, name: str, formula: str) -> Check:
    """Give the step or the constant with this name another formula."""
    steps = (replace(each, formula=formula) if each.name == name else each for each in check.steps)
    constants = (replace(c, value=formula) if c.name == name else c for c in check.constants)
    return replace(check, steps=tuple(steps), constants=tuple(constants))
