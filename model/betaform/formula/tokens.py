"""Cut a formula into numbers, names and symbols."""

import re
from dataclasses import dataclass
from typing import Literal

from betaform.errors import refusal

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_COMMA_NUMBER = re.compile(r"[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_EQUALS_SIGN = re.compile(r"\s*=(?!=)")
_SYMBOL = re.compile(r"\*\*|<=|>=|==|!=|<>|[-+*/^(),;%<>=−–×·⋅÷≤≥≠²³]")
_UNIT = re.compile(r"\[[^][]*\]")
_SPELLINGS = {
    "**": "^", "=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=",
    "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/",
}  # fmt: skip
_HINTS = {
    "$": "Use a name in place of a cell's address.",
    ":": "List the names in place of a range of cells.",
    "&": "Write and(a, b) for 'both hold'.",
    "|": "Write abs(x) for a size, or or(a, b) for 'either holds'.",
    "[": "Square brackets hold a unit, as in 60[MPa], and this one is never closed.",
    "{": "Use round brackets.",
    "√": "Write sqrt(…).",
    ".": "A name has only letters, digits and underscores.",
}


@dataclass(frozen=True)
class Token:
    """A token is one piece of a formula. A symbol has its standard spelling, such as * for ×."""

    kind: Literal["number", "name", "unit", "symbol", "end"]
    text: str
    span: tuple[int, int]


def is_name(text: str) -> bool:
    """Tell whether the text can be the name of a variable or a constant."""
    # Python allows the middle dot inside identifiers; here it multiplies.
    return text.isidentifier() and "·" not in text


def without_equals_sign(text: str) -> str:
    """Remove the = that a spreadsheet puts in front of a formula."""
    sign = _EQUALS_SIGN.match(text)
    return text[sign.end() :] if sign else text


def tokenize(text: str) -> list[Token]:
    """Cut a formula into tokens, leaving out a leading =. The last token is of kind "end".

    Where semicolons separate the arguments, a comma between digits is a decimal comma.
    """
    tokens: list[Token] = []
    start = at = len(text) - len(without_equals_sign(text))
    decimal_commas = ";" in text
    while at < len(text):
        end = at + 1
        if decimal_commas and (match := _COMMA_NUMBER.match(text, at)):
            end = match.end()
            if not start and _MAYBE_THOUSANDS.fullmatch(match[0]):  # a spreadsheet writes none
                hint = f"Write {match[0].replace(',', '.')} or {match[0].replace(',', '')}."
                raise refusal(f"'{match[0]}' can be read in two ways.", hint, span=(at, end))
            tokens.append(Token("number", match[0].replace(",", "."), (at, end)))
        elif match := _NUMBER.match(text, at):
            end = match.end()
            tokens.append(Token("number", match[0], (at, end)))
        elif match := _UNIT.match(text, at):
            end = match.end()
            tokens.append(Token("unit", match[0], (at, end)))
        elif match := _SYMBOL.match(text, at):
            end = match.end()
            tokens.append(Token("symbol", _SPELLINGS.get(match[0], match[0]), (at, end)))
        elif is_name(text[at]):
            end = _name_end(text, at)
            tokens.append(Token("name", text[at:end], (at, end)))
        elif not text[at].isspace():
            hint = _HINTS.get(text[at], "")
            raise refusal(f"{text[at]!r} has no meaning in a formula.", hint, span=(at, end))
        at = end
    return [*tokens, Token("end", "", (at, at))]


def name_before(text: str, position: int) -> str:
    """Return the name that is being typed just before a cursor position."""
    if text.rfind("[", 0, position) > text.rfind("]", 0, position):
        return ""  # it is a unit
    start = position
    while start > 0 and is_name("_" + text[start - 1]):
        start -= 1
    return text[start:position] if is_name(text[start:position]) else ""


def rename(text: str, old: str, new: str) -> str:
    """Replace a name, but not a function spelled the same. The formula need not be valid."""
    pieces = []
    at = 0
    while at < len(text):
        number = _NUMBER.match(text, at) or _UNIT.match(text, at)
        end = number.end() if number else _name_end(text, at) if is_name(text[at]) else at + 1
        matches = text[at:end] == old and not text[end:].lstrip().startswith("(")
        pieces.append(new if matches else text[at:end])
        at = end
    return "".join(pieces)


def _name_end(text: str, start: int) -> int:
    end = start + 1
    while end < len(text) and is_name("_" + text[end]):
        end += 1
    return end
