"""Propose what a formula may mean that is typed as a code prints it, such as `2 e/t`."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from betaform.errors import InputError
from betaform.formula.operators import FUNCTIONS
from betaform.formula.parser import MAX_CHARACTERS, parse
from betaform.formula.tokens import Token, tokenize
from betaform.formula.units import is_unit

_Edit = tuple[int, int, str]  # the text from one place to another, and what replaces it
_UNIT = re.compile(r"[^\s(),+<>=≤≥-]++(?!\()")  # as far as the next space, sign or bracket
_WITH_COMMAS = re.compile(r"(?<![\w.])[^\W\d]\w*(?:,\w+)*")
_SUFFIXES = ("%", "²", "³")


def readings(text: str, names: Collection[str]) -> list[str]:
    """List the valid formulas that the text may mean, in a check that defines these names.

    Each has every missing * put in, exp(…) for e^(…), 20[mm] for 20 mm and f_v_k for f_v,k. A
    product after a division, as in `a/2 b`, gives two. There are none if nothing is missing, or if
    more is open.
    """
    try:
        if (joined := with_names_joined(text, names)) != text:
            return readings(joined, names) or [parse(joined).text]
        tokens = tokenize(text) if len(text) <= MAX_CHARACTERS else []
        if units := _brackets_for_units(text, tokens, names):
            text = _edited(text, units)
            return readings(text, names) or [parse(text).text]
        gaps = [n for n, pair in enumerate(pairwise(tokens), start=1) if _is_gap(*pair, names)]
        if any(_may_be_no_product(tokens, gap, names) for gap in gaps):
            return []
        edits = [(tokens[gap - 1].span[1], tokens[gap].span[0], "*") for gap in gaps]
        edits += [] if "e" in names else _exponentials(tokens)
        divisors = [own for n, t in enumerate(tokens) if t.text == "/"
                    if (own := _brackets_for_divisor(tokens, n + 1, gaps))]  # fmt: skip
        if not edits or len(divisors) > 1:
            return []
        return [parse(_edited(text, edits + brackets)).text for brackets in ([], *divisors)]
    except InputError:
        return []


def with_names_joined(text: str, names: Collection[str]) -> str:
    """Write f_v_k for each f_v,k, if that is one of the names and its pieces are not."""

    def joined(found: re.Match[str]) -> str:
        name, are_arguments = found[0].replace(",", "_"), set(found[0].split(",")) <= set(names)
        return name if name in names and not are_arguments else found[0]

    return _WITH_COMMAS.sub(joined, text) if "," in text else text


def _is_gap(left: Token, right: Token, names: Collection[str]) -> bool:
    """Tell whether one operand ends and the next begins, with no operator between them."""
    if left.kind == "name" and right.text == "(":
        return left.text in names and left.text.lower() not in FUNCTIONS
    ends = left.kind != "symbol" or left.text in (")", *_SUFFIXES)
    return ends and (right.kind in ("number", "name") or right.text == "(")


def _may_be_no_product(tokens: Sequence[Token], gap: int, names: Collection[str]) -> bool:
    """Tell whether a gap is like those in `1 000`, `x^2y`, `sin x`, `a and b` or `20 mm`."""
    left, right = tokens[gap - 1], tokens[gap]
    if left.kind == right.kind == "number":
        return True
    before = [token.text for token in tokens[: gap - 1] if token.text not in ("+", "-")]
    if before[-1:] == ["^"] and left.span[1] == right.span[0]:
        return True
    if left.text not in names and left.text.lower() in FUNCTIONS.keys() - {"pi"}:
        return True
    if right.kind != "name" or right.text in names:
        return False
    is_call = tokens[gap + 1].text == "("
    return right.text.lower() in ("and", "or") or (not is_call and is_unit(right.text))


def _brackets_for_units(text: str, tokens: Sequence[Token], names: Collection[str]) -> list[_Edit]:
    """Return the edits that bracket each unit that follows a number and a space, as in `5 kN/m`."""
    edits = []
    for n, (number, first) in enumerate(pairwise(tokens), start=1):
        if number.kind != "number" or first.kind != "name" or number.span[1] == first.span[0]:
            continue
        if (n > 1 and tokens[n - 2].text == "^") or not (run := _UNIT.match(text, first.span[0])):
            continue
        own = [token.text for token in tokens[n:] if token.span[0] < run.end()]
        if is_unit(run[0]) and not any(word in names for word in own):
            edits.append((number.span[1], run.end(), f"[{run[0]}]"))
    return edits


def _exponentials(tokens: Sequence[Token]) -> list[_Edit]:
    return [
        (token.span[0], tokens[n + 2].span[0], "exp")
        for n, token in enumerate(tokens)
        if [own.text for own in tokens[n : n + 3]] == ["e", "^", "("]
        and tokens[_after_brackets(tokens, n + 2)].text not in ("^", *_SUFFIXES)
    ]


def _after_brackets(tokens: Sequence[Token], opening: int) -> int:
    depth = 0
    for n in range(opening, len(tokens) - 1):
        depth += (tokens[n].text == "(") - (tokens[n].text == ")")
        if not depth:
            return n + 1
    return len(tokens) - 1


def _brackets_for_divisor(tokens: Sequence[Token], start: int, gaps: list[int]) -> list[_Edit]:
    """Return the edits that make one divisor of the product at `start`, if it has a gap."""
    end, has_gap = start, False
    while (token := tokens[end]).kind != "end":
        is_sign = token.text in ("+", "-") and (end == start or tokens[end - 1].text == "^")
        if token.kind == "symbol" and not is_sign and token.text not in ("(", "^", *_SUFFIXES):
            break
        has_gap |= end in gaps
        end = _after_brackets(tokens, end) if token.text == "(" else end + 1
    first, last = tokens[start].span[0], tokens[end - 1].span[1]
    return [(first, first, "("), (last, last, ")")] if has_gap else []


def _edited(text: str, edits: list[_Edit]) -> str:
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text
