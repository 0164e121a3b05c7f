"""Cut a formula into numbers, names and symbols."""

import re
from dataclasses import dataclass
from typing import Literal

from betaform.errors import refusal

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SYMBOL = re.compile(r"\*\*|<=|>=|==|!=|<>|[-+*/^(),<>=−–×·⋅÷≤≥≠²³]")
_UNIT = re.compile(r"\[[^][]*\]")
_SPELLINGS = {
    "**": "^", "=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=",
    "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/",
}  # fmt: skip
_HINTS = {
    ";": "Separate a function's arguments with commas.",
    "[": "Square brackets hold a unit, as in 60[MPa], and this one is never closed.",
    "{": "Use round brackets.",
    "%": "Write a percentage as a fraction, such as 0.15.",
    "√": "Write sqrt(…).",
    ".": "A name has only letters, digits and underscores.",
}


@dataclass(frozen=True)
class Token:
    kind: Literal["number", "name", "unit", "symbol", "end"]
    text: str
    span: tuple[int, int]


def is_name(text: str) -> bool:
    # Python allows the middle dot inside identifiers; here it multiplies.
    return text.isidentifier() and "·" not in text


def tokenize(text: str) -> list[Token]:
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        end = at + 1
        if match := _NUMBER.match(text, at):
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
    """The name being typed just before a cursor position."""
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
