"""Find the inputs that a column could be meant for, although its heading is none of them.

Nothing here decides what a column means. It decides what to ask, and what to suggest.
"""

import re
import statistics
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import islice

from betaform.errors import InputError
from betaform.formula.units import parse_unit
from betaform.number_text import read_number
from betaform.project.types import VARIABLE_NUMBER_KEYS, Check
from betaform.studies.schedule import ScheduleColumn

SIZE_KEYS = ("mean", "characteristic")
_SAMPLE_CELLS = 200
_SIMILAR_SIZE = 3.0  # the ratio within which a column's median resembles the check's value

# Headings of columns that say which row this is, even where they hold numbers.
_LABEL = re.compile(
    r"(?:name|member|mark|id|label|frame|beam|column|brace|element|elem|node|joint|item|pos|row"
    r"|line|grid|store?y|floor|level|zone|group|uniquename|(?:load|output)?case|l/?c|combo"
    r"|(?:load)?combination|step|station|location|n[or]|#)+(?:num|number|type)?"
)
_COUNT = re.compile(r"qty|quantity|count|rev|revision")
_SYMBOLS = {
    "span": "l", "length": "l", "width": "b", "breadth": "b", "depth": "d h", "height": "h",
    "thickness": "t", "diameter": "d phi", "dia": "d phi", "spacing": "s a", "cover": "c",
    "area": "a", "moment": "m", "shear": "v", "axial": "n p", "dead": "g", "dl": "g",
    "permanent": "g", "live": "q", "ll": "q", "imposed": "q", "snow": "s", "wind": "w",
}  # fmt: skip
_ACTIONS = {"dead": "permanent", "dl": "permanent", "live": "imposed", "ll": "imposed"}
_SUFFIXES = {"k": "characteristic", "char": "characteristic", "xk": "characteristic", "m": "mean"}


@dataclass(frozen=True)
class Likeness:
    """A likeness lists the inputs that a column resembles, and perhaps one to suggest."""

    inputs: tuple[str, ...] = ()
    suggestion: str = ""


def is_label(heading: str) -> bool:
    """Tell whether a heading, such as `Frame`, `Storey` or `Load case`, labels the rows."""
    return bool(_LABEL.fullmatch(re.sub(r"[\s_.]", "", heading[:40].casefold())))


def own_sizes(check: Check) -> dict[str, float | None]:
    """Return the check's constants, means and xk by name, with None for a formula."""
    entries = {c.name: c.value for c in check.constants if not c.by_duration}
    entries |= {f"{c.name}.{key}": entry for c in check.constants for key, entry in c.by_duration}
    for variable in check.variables:
        given = variable.entries()
        entries |= {f"{variable.name}.{key}": given[key] for key in SIZE_KEYS if key in given}
    sizes: dict[str, float | None] = {}
    for key, entry in entries.items():
        if isinstance(entry, str):
            sizes[key] = reading.value if (reading := read_number(entry)) else None
        else:
            sizes[key] = entry
    return sizes


def likeness(column: ScheduleColumn, check: Check, taken: Collection[str]) -> Likeness:
    """Compare a column with the inputs that are not `taken`: by name, by word, then by kind."""
    free = [key for key in check.input_units() if key not in taken]
    sizes = {key: value for key, value in own_sizes(check).items() if key not in taken}
    heading = _plain(column.name)
    if same := [key for key in free if _plain(key) == heading]:
        return _only(same)
    if found := _variable_by_name(column.name, check, free):
        return found
    if is_label(column.name) or _COUNT.fullmatch(heading):
        return Likeness()
    if named := [key for key in sizes if _is_named_by(column.name, key, check)]:
        return _only(named)
    if near := [key for key in free if _is_near(column.name, key, key in sizes)]:
        is_subscript = heading in (_plain(near[0]) + "k", _plain(near[0]).removesuffix("k"))
        return _only(near) if is_subscript else Likeness(tuple(near))
    return Likeness(tuple(k for k, v in sizes.items() if _is_same_kind(column, k, v, check)))


def inputs_to_offer(column: ScheduleColumn, check: Check) -> dict[str, str]:
    """Map every input to its description, starting with sizes in a unit like the column's."""
    sizes, described = own_sizes(check), {each.name: each.description for each in check.inputs()}
    alike = [key for key, value in sizes.items() if _is_same_kind(column, key, value, check)]
    return {
        key: described.get(key.partition(".")[0], "") if key in sizes else ""
        for key in (*alike, *check.input_units())
    }


def _only(inputs: list[str]) -> Likeness:
    return Likeness(tuple(inputs), inputs[0] if len(inputs) == 1 else "")


def _plain(name: str) -> str:
    """Reduce a name to small letters and digits, with Greek spelt out: `θ_R` is `thetar`."""
    letters = unicodedata.normalize("NFKC", name[:60]).casefold()
    spelt = (
        unicodedata.name(letter).split()[-1].lower() if "α" <= letter <= "ω" else letter
        for letter in letters
    )
    return re.sub(r"[\W_]", "", "".join(spelt)).replace("lamda", "lambda")


def _words(text: str) -> list[str]:
    return [_plain(word) for word in re.findall(r"[^\W_]+", text[:200])]


def _variable_by_name(name: str, check: Check, free: list[str]) -> Likeness | None:
    """Match `G`, `Gk` or `G std` with the keys that the variable G is given by."""
    heading = _plain(name)
    for variable in sorted(check.variables, key=lambda each: -len(each.name)):
        own, given = _plain(variable.name), variable.entries()
        if not heading.startswith(own):
            continue
        key = _SUFFIXES.get(suffix := heading.removeprefix(own), suffix)
        is_dotted = _plain(name.partition(".")[0]) == own
        keys = [each for each in (f"{variable.name}.{k}" for k in given) if each in free]
        if key == "characteristic" and given.keys().isdisjoint({key, "fractile", "bias"}):
            key = "mean"  # which is then the characteristic value too
        sizes = [each for each in keys if each.partition(".")[2] in SIZE_KEYS]
        if not key and sizes:
            return _only(sizes)
        if f"{variable.name}.{key}" in keys:
            return _only([f"{variable.name}.{key}"])
        if key in SIZE_KEYS and sizes:
            return Likeness(tuple(sizes))  # a mean is not a characteristic value
        if keys and (is_dotted or suffix in VARIABLE_NUMBER_KEYS):
            return Likeness(tuple(keys))
    return None


def _is_named_by(heading: str, key: str, check: Check) -> bool:
    """Tell whether a heading names an input by its description, its action or a usual word."""
    name, words = key.partition(".")[0], _words(heading)
    variable = check.variables_by_name().get(name)
    item = variable or next(each for each in check.constants if each.name == name)
    if len(_plain(heading)) > 2 and set(words) <= set(_words(item.description)):
        return True
    if item.action:
        return any(_ACTIONS.get(word, word) == item.action.split("-")[0] for word in words)
    return any(_plain(name) in _SYMBOLS.get(word, "").split() for word in words)


def _is_near(heading: str, key: str, is_size: bool) -> bool:
    """Tell whether two names differ only by a subscript, an added word or a typing slip."""
    typed, name = _plain(heading), _plain(key.partition(".")[0])
    if not is_size:
        return typed == _plain(key.partition(".")[2]) or _ratio(typed, _plain(key)) >= 0.85
    short, long = sorted((typed, name), key=len)
    if short and long.startswith(short) and len(long) - len(short) <= 2:
        return True
    return name in _words(heading) or _ratio(typed, name) >= 0.75


def _ratio(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()


def _is_same_kind(column: ScheduleColumn, key: str, value: float | None, check: Check) -> bool:
    """Tell whether a column and an input have like units or, failing those, like numbers."""
    unit = check.input_units()[key]
    if column.unit and (unit or check.units == "convert"):
        try:
            return parse_unit(column.unit).dimension == parse_unit(unit).dimension
        except InputError:
            pass
    filled = (abs(cell) for cell in column.cells if not isinstance(cell, str) and cell)
    if not value or not (numbers := list(islice(filled, _SAMPLE_CELLS))):
        return value == 0
    if "." in key and not unit and 0.8 <= value <= 1.25:
        return False  # a model uncertainty, which is the same for every member
    scale = {"mm": 1e-3, "m": 1e3, "in": 1 / 12, "ft": 12.0}.get(unit.strip(), 1.0)
    ratio = statistics.median(numbers) / abs(value)
    return any(1 / _SIMILAR_SIZE <= r <= _SIMILAR_SIZE for r in (ratio, ratio / scale))
