"""Show formulas as they would be printed, so that a misplaced bracket stands out.

The boxes of `betaform.formula.layout` are set here with Qt's own text, which is quick enough to
follow typing. Positions are in pixels, from the left end of the base line.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from betaform import InputError
from betaform.formula.layout import Box, layout, symbol
from betaform.formula.symbols import OVERBAR, typeset
from betaform_gui import theme

_SCRIPT, _SMALLEST = 0.78, 0.62  # of the size of the text
_INDENT = 10  # of a formula's further lines


class _Text(NamedTuple):
    x: float
    y: float
    text: str
    font: QFont


@dataclass(frozen=True)
class Picture:
    """A picture holds typeset text and strokes, with the places of the names among them."""

    width: float
    ascent: float
    descent: float
    texts: tuple[_Text, ...] = ()
    strokes: tuple[QPainterPath, ...] = ()
    names: tuple[tuple[Box, QRectF], ...] = ()
    may_break: bool = False  # a line may end after it

    @property
    def height(self) -> float:
        """Return the distance from the picture's top to its bottom, in pixels."""
        return self.ascent + self.descent

    def paint(self, painter: QPainter, box: QRectF, ink: QColor, marked: Box | None = None) -> None:
        """Draw it at the left of the box, smaller if it must be, and mark the uses of one name."""
        scale = min(1.0, box.width() / max(self.width, 1), box.height() / max(self.height, 1))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        base_line = box.center().y() + scale * (self.ascent - self.descent) / 2
        painter.translate(round(box.left()), round(base_line))
        painter.scale(scale, scale)
        for place in (place for name, place in self.names if name == marked):
            painter.setPen(QPen(theme.colour("resistance"), 1))
            painter.setBrush(theme.colour("resistance", 0.16))
            painter.drawRoundedRect(place.adjusted(-1.5, 0.5, 1.5, -0.5), 3, 3)
        painter.setPen(QPen(ink, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y, text, font in self.texts:
            painter.setFont(font)
            painter.drawText(QPointF(x, y), text)
        for stroke in self.strokes:
            painter.drawPath(stroke)
        painter.restore()


@lru_cache(maxsize=16)
def look_alikes(names: tuple[str, ...]) -> tuple[str, ...]:
    """Find the names that would be typeset alike, such as `theta` and `θ`. They stay as typed."""
    counts = Counter(map(typeset, names))
    return tuple(name for name in names if counts[typeset(name)] > 1)


@lru_cache(maxsize=4096)
def name_picture(name: str, among: tuple[str, ...] = ()) -> Picture:
    """Typeset a name with its Greek letter and subscript. `among` are the `look_alikes`."""
    return _set(symbol(name, among), 1.0)


@lru_cache(maxsize=4096)
def formula_picture(text: str, width: int, among: tuple[str, ...] = ()) -> Picture | None:
    """Typeset a formula in lines of at most this many pixels, or return None if that fails."""
    if not (pieces := _pieces_of(text, among)):
        return None
    words: list[list[Picture]] = [[]]
    for piece in pieces:
        words[-1].append(piece)
        if piece.may_break:
            words.append([])
    lines: list[list[Picture]] = [[]]
    # A formula that is a little too wide reads better shrunk than broken.
    room = width if sum(piece.width for piece in pieces) > 1.15 * width else 1.15 * width
    for word in words:
        if (
            lines[-1]
            and sum(p.width for p in (*lines[-1], *word)) + _INDENT * (len(lines) > 1) > room
        ):
            lines.append([])
        lines[-1] += word
    placed, y = [], 0.0
    for number, line in enumerate(map(_row, lines)):
        y += round(line.ascent + 1) if number else 0
        placed.append((line, _INDENT if number else 0.0, y))
        y += round(line.descent)
    return _joined(placed)


@lru_cache(maxsize=4096)
def _pieces_of(text: str, among: tuple[str, ...]) -> tuple[Picture, ...]:
    try:
        box = layout(text, among)
    except InputError:
        return ()
    return () if box[0] == "raw" else tuple(_pieces(box, 1.0))


@lru_cache(maxsize=64)
def _font(scale: float, italic: bool) -> tuple[QFont, QFontMetricsF]:
    font = theme.font(scale)
    font.setItalic(italic)
    return font, QFontMetricsF(font)


@lru_cache(maxsize=4096)
def _text(text: str, scale: float, italic: bool = False, margin: float = 0.0) -> Picture:
    font, metrics = _font(scale, italic)
    width = metrics.horizontalAdvance(text) + 2 * margin
    own = (_Text(margin, 0, text, font),)
    return Picture(width, 0.92 * metrics.ascent(), metrics.descent(), own, may_break=margin > 0)


def _joined(placed: Sequence[tuple[Picture, float, float]], *strokes: QPainterPath) -> Picture:
    return Picture(
        max(x + p.width for p, x, _ in placed),
        max(p.ascent - y for p, _, y in placed),
        max(p.descent + y for p, _, y in placed),
        tuple(_Text(t.x + x, t.y + y, t.text, t.font) for p, x, y in placed for t in p.texts),
        (*(own.translated(x, y) for p, x, y in placed for own in p.strokes), *strokes),
        tuple((name, at.translated(x, y)) for p, x, y in placed for name, at in p.names),
    )


def _row(pieces: Iterable[Picture]) -> Picture:
    placed, x = [], 0.0
    for piece in pieces:
        placed.append((piece, x, 0.0))
        x += piece.width
    return placed[0][0] if len(placed) == 1 else _joined(placed)


def _stroke(*points: tuple[float, float]) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for point in points[1:]:
        path.lineTo(*point)
    return path


def _set(box: Box, scale: float) -> Picture:
    return _row(_pieces(box, scale))


def _pieces(box: Box, scale: float) -> Iterator[Picture]:
    """Yield the pieces of a box from left to right. A line may end between any two.

    Brackets are pieces of their own, so that a line can end within them.
    """
    script = max(_SCRIPT * scale, _SMALLEST)
    match box:
        case ["row", *parts]:
            for part in parts:
                yield from _pieces(part, scale)
        case ["group" | "abs" as kind, inner]:
            pieces = list(_pieces(inner, scale))
            above, below = max(p.ascent for p in pieces), max(p.descent for p in pieces)
            bow = 0 if kind == "abs" else 1
            yield from (_bracket(above, below, -bow), *pieces, _bracket(above, below, bow))
        case ["name", base, subscript]:
            yield _name(box, base, subscript, scale, script)
        case ["sign", sign]:
            yield _text(
                ", " if sign == "," else sign, scale, margin=1 if sign in ",⋅" else 3 * scale
            )
        case ["word", word]:
            yield _text(word, scale, margin=7 * scale)
        case ["space"]:
            yield Picture(3 * scale, 0, 0)
        case ["fraction", above, below] if scale < 0.8:  # in an exponent it would be too small
            tall = ("row", "fraction")
            top, under = (["group", own] if own[0] in tall else own for own in (above, below))
            yield from (_set(top, scale), _text("/", scale), _set(under, scale))
        case ["fraction", above, below]:
            yield _fraction(_set(above, 0.94 * scale), _set(below, 0.94 * scale), scale)
        case ["power", base, exponent]:
            low, high = _set(base, scale), _set(exponent, script)
            rise = round(low.ascent - 0.6 * high.ascent)
            yield _joined([(low, 0, 0), (high, low.width + 0.5, -rise)])
        case ["sqrt", inner]:
            yield _root(_set(inner, scale))
        case [_, text]:
            yield _text(text, scale)


def _name(box: Box, base: str, subscript: str, scale: float, script: float) -> Picture:
    letter = _text(base.replace(OVERBAR, ""), scale, italic=True)
    placed = [(letter, 0.0, 0.0)]
    if subscript:
        placed.append((_text(subscript, script), letter.width + 0.5, round(0.2 * letter.ascent)))
    top = 0.5 - round(letter.ascent)
    bar = [_stroke((1.5, top), (letter.width + 0.5, top))] if OVERBAR in base else []
    own = _joined(placed, *bar)
    place = QRectF(0, -own.ascent, own.width + 1, own.height)
    return Picture(own.width + 1, own.ascent, own.descent, own.texts, own.strokes, ((box, place),))


def _bracket(above: float, below: float, bow: int) -> Picture:
    """Draw an opening (`bow` = −1) or closing (1) bracket, or an upright bar (0)."""
    depth = min(2 + (above + below) / 12, 5)
    ends = (depth + 3) / 2 - bow * depth / 2 + 0.5
    path = QPainterPath(QPointF(ends, 1 - above))
    path.quadTo(ends + 1.8 * bow * depth, (below - above) / 2, ends, below - 1)
    return Picture(depth + 4, above, below, strokes=(path,))


def _fraction(above: Picture, below: Picture, scale: float) -> Picture:
    width, axis = max(above.width, below.width) + 6, round(0.3 * _text("x", scale).ascent)
    placed = [
        (above, (width - above.width) / 2, -axis - round(above.descent)),
        (below, (width - below.width) / 2, -axis + round(below.ascent) + 1),
        (Picture(width, 0, 0), 0.0, 0),
    ]
    return _joined(placed, _stroke((1, 0.5 - axis), (width - 1, 0.5 - axis)))


def _root(inner: Picture) -> Picture:
    top, foot, end = -round(inner.ascent) - 0.5, inner.descent - 1, inner.width + 11
    hook = foot - min(0.45 * inner.height, 9)
    sign = _stroke((0.5, hook + 1), (2, hook), (4.5, foot), (8, top), (end - 1, top))
    return _joined([(inner, 9, 0), (Picture(end, inner.ascent + 2, 0), 0, 0)], sign)
