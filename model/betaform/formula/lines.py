"""Put a formula's boxes on lines: broken to a width for print, or run in as text."""

from collections.abc import Iterator
from functools import lru_cache
from html import escape
from unicodedata import combining, east_asian_width

from betaform.formula.layout import DEEPEST, Box, depth, layout
from betaform.formula.symbols import Symbol

_SMALLER = 0.72  # the size of a subscript or an exponent
_RELATIONS = "=<>≤≥≠"
_TIGHT = ("power", "sqrt")  # they need no brackets beside a slash
_OPEN, _CLOSE = ["sign", "("], ["sign", ")"]


def width(box: Box) -> float:
    """Return about how wide a box is set, in ems. It errs on the wide side."""
    kind, *parts = box
    match kind:
        case "row":
            return sum([width(part) for part in parts])
        case "name":
            return _letters(parts[0]) + _SMALLER * _letters(parts[1]) + 0.1
        case "sign":
            return {"⋅": 0.75, ",": 0.45, "(": 0.4, ")": 0.4, "/": 0.5}.get(parts[0], 1.35)
        case "space":
            return 0.2
        case "word":
            return _letters(parts[0]) + 1
        case "result":
            return 1.16 * width(parts[0])
        case "cases":
            tests = max(4.2, *(1 + width(test) for test in parts[1::2]))
            return max(map(width, parts[::2])) + tests + 3.8
        case "fraction":
            return max(width(parts[0]), width(parts[1])) + 0.25
        case "power":
            return width(parts[0]) + _SMALLER * width(parts[1]) + 0.1
        case "sqrt" | "abs" | "group" | "held":
            return width(parts[0]) + (0 if kind == "held" else 1.25)
    return _letters(parts[0])


def _letters(text: str) -> float:
    def of(letter: str) -> float:
        if letter.isdigit() or letter == ".":
            return 0.5 if letter.isdigit() else 0.28
        wide = letter in "MWmw%" or east_asian_width(letter) == "W"
        return 1.0 if wide else 0.75 if letter.isupper() else 0.53

    return sum(of(letter) for letter in text if not combining(letter))


def broken(box: Box, room: float) -> list[Box]:
    """Break a formula into rows no wider than `room` ems. A continued row starts with its sign.

    A fraction or a root that is too wide is written on the line, with brackets.
    """
    rows: list[Box] = [["row"]]
    used = 0.0
    for word in _words(_pieces(box, room - 1.5)):
        own = sum(map(width, word))
        if used and used + own > room:
            rows.append(["row"])
            used = 0.0
        if own > room:  # many brackets in a row
            for piece in word:
                if used + width(piece) > room:
                    rows.append(["row"])
                    used = 0.0
                rows[-1].append(piece)
                used += width(piece)
        else:
            rows[-1] += word
            used += own
    return rows


def _words(pieces: Iterator[Box]) -> Iterator[list[Box]]:
    """Yield the runs of pieces that stay together. Lines break before a sign or after a comma."""
    word: list[Box] = []
    for piece in pieces:
        follows_operand = word and (word[-1][0] != "sign" or word[-1] == _CLOSE)
        is_operator = piece[0] in ("sign", "word") and piece[1] not in "(),"
        if (follows_operand and is_operator) or word[-1:] == [["sign", ","]]:
            yield word
            word = []
        word.append(piece)
    yield word


def _pieces(box: Box, room: float) -> Iterator[Box]:
    """Yield the largest parts of a box that each fit."""
    waiting = [box]
    while waiting:
        kind, *parts = box = waiting.pop()
        if not parts or isinstance(parts[0], str) or (width(box) <= room and depth(box) < DEEPEST):
            yield box
        elif kind == "held" and isinstance(parts[0][-1], list):
            opened = reversed(_opened(parts[0]))
            waiting += [each if each[0] in ("sign", "space") else ["held", each] for each in opened]
        else:
            waiting += reversed(_opened(box))


def _opened(box: Box) -> list[Box]:
    """Rewrite a box as a run of smaller boxes that mean the same."""
    kind, *parts = box
    match kind:
        case "fraction":
            return [*_bracketed(parts[0]), ["sign", "/"], *_bracketed(parts[1])]
        case "power" if width(parts[1]) < 8 and parts[0][0] == "group":
            return [_OPEN, parts[0][1], ["power", _CLOSE, parts[1]]]
        case "power":
            return [parts[0], ["sign", "^"], *_bracketed(parts[1])]
        case "sqrt" | "abs":
            return [["text", kind], _OPEN, parts[0], _CLOSE]
        case "group":
            return [_OPEN, parts[0], _CLOSE]
    return parts


def _bracketed(box: Box) -> list[Box]:
    return [box] if box[0] in ("name", "number", "group", "abs") else [_OPEN, box, _CLOSE]


def run_in(box: Box, html: bool = False) -> str:
    """Write a formula on one line, as plain Unicode or as rich text for a word processor."""
    kind, *parts = box
    match kind:
        case "name":
            return Symbol(*parts).html if html else Symbol(*parts).plain
        case "sign":
            return escape(parts[0]) if html else parts[0]
        case "space":
            return "\u00a0"
        case "word":
            return f" {parts[0]} "
        case "row":
            return _row(parts, html)
        case "fraction":
            above, below = parts
            left = [above] if above[0] in _TIGHT or _is_bare_product(above) else _bracketed(above)
            right = [below] if below[0] in _TIGHT else _bracketed(below)
            return _row([*left, ["sign", "/"], *right], html)
        case "power" if html:
            return f"{run_in(parts[0], html)}<sup>{run_in(parts[1], html)}</sup>"
        case "power":
            return _row([parts[0], ["sign", "^"], *_bracketed(parts[1])], html)
        case "held":
            return f"<u>{run_in(parts[0], html)}</u>" if html else run_in(parts[0])
        case "group" | "sqrt" | "abs":
            start = {"group": "", "sqrt": "√", "abs": "abs"}[kind]
            return f"{start}({run_in(parts[0], html)})"
    return escape(parts[0]) if html else str(parts[0])


@lru_cache(maxsize=1024)
def as_printed(formula: str) -> str:
    """Write a valid formula for a message as a code prints it, such as `0.2 ≤ k ≤ 2 and n ≥ 1`."""
    return run_in(layout(formula))


def _is_bare_product(box: Box) -> bool:
    """Tell whether a product needs no brackets before a slash, as one that has a unit does."""
    if box[0] != "row" or any(part[0] in ("sign", "word") and part[1] != "⋅" for part in box[1:]):
        return False
    return ["space"] not in box and ["space"] not in box[-1]


def _row(parts: list[Box], html: bool) -> str:
    words = []
    for place, part in enumerate(parts):
        text = run_in(part, html)
        if part[0] == "sign" and part[1] in _RELATIONS + "+−⋅" and (place or part[1] != "−"):
            text = f" {text} "
        words.append(text + " " * (part == ["sign", ","]))
    return "".join(words)
