"""Write a failure mode as one formula g, or as a resistance and a load."""

from dataclasses import replace

from betaform.errors import InputError
from betaform.formula.operators import COMPARISONS
from betaform.formula.tokens import is_name, tokenize, without_equals_sign
from betaform.project.types import Mode


def as_single_formula(mode: Mode) -> Mode:
    """Rewrite the mode as g = resistance − load, in place of its two sides."""
    if mode.g is not None:
        return mode
    resistance, load = (
        without_equals_sign(text or "").strip() for text in (mode.resistance, mode.load)
    )
    if not load:
        return replace(mode, resistance=None, load=None, g=resistance)
    first = resistance if _terms(resistance) else f"({resistance})" * bool(resistance)
    return replace(
        mode, resistance=None, load=None, g=f"{first} - {load if is_name(load) else f'({load})'}"
    )


def as_resistance_and_load(mode: Mode) -> Mode:
    """Split g into a resistance, of the terms that it adds, and a load, of those it subtracts.

    Without both kinds, the load is left for the user to give: 0 would read as a utilisation of 0.
    """
    if mode.g is None:
        return mode
    terms = _terms(without_equals_sign(mode.g))
    added, subtracted = ([text for sign, text in terms if sign == own] for own in "+-")
    if not added or not subtracted:
        return replace(mode, g=None, resistance=mode.g.strip(), load="")
    load = _unbracketed(" + ".join(subtracted))
    return replace(mode, g=None, resistance=" + ".join(added), load=load)


def _terms(text: str) -> list[tuple[str, str]]:
    """List the sign and the text of each term of the outer sum, or nothing if there is no sum."""
    try:
        tokens = tokenize(text)[:-1]
    except InputError:
        return []
    terms, sign, start, depth, after_operand = [], "+", 0, 0, False
    for number, token in enumerate(tokens):
        depth += (token.text == "(") - (token.text == ")")
        if depth == 0 and token.text in COMPARISONS:
            return []
        if depth == 0 and token.text in ("+", "-") and (after_operand or not number):
            terms += [(sign, text[start : token.span[0]].strip())] * after_operand
            sign, start = token.text, token.span[1]
        after_operand = token.kind != "symbol" or token.text in ")²³%"
    return [*terms, (sign, text[start:].strip())] if after_operand and depth == 0 else []


def _unbracketed(text: str) -> str:
    depth = 0
    for at, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if depth == 0:
            return text[1:-1] if at and at == len(text) - 1 else text
    return text
