"""Recognise the parts of a table, such as units and totals, by their words."""

import re

_SYMBOL = (
    r"(?:(?:[kMGm]|da)?(?:N(?:[cm]?m)?|Pa)|kp|kgf?m?|[mk]?tonf?|tonnes?|tf?m?|[kcdmµμ]?m|g|k?psi|ksi"
    r"|[pk][sl]f|[pk]cf|[pk]li|(?:kips?|k?lb[fs]?)(?:ft|in)?|k(?=-)|(?:ft|in)(?:kips?|lb[fs]?)?|bar"
    r"|s|sec|h|min|d|days?|years?|yr|mph|kph|kn|knots?|°[CF]?|℃|K|deg(?:rees)?|rad(?:ians)?|Hz"
    r"|k?J|k?W|%|‰|1(?=/))"
    r"(?:\^?-?[1-6]|[²³⁴])?"
)
_UNIT = re.compile(rf"{_SYMBOL}(?:[ ·*./-]{_SYMBOL}){{0,3}}", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*)[(\[（]([^(\[（]*)[)\]）]", re.DOTALL)
_SUFFIXED = re.compile(r"(.+?)(?:\s*,\s*|\s+/\s+|\s+in\s+|[\s_]*(?=%$))(\S+)")
_SPACED = re.compile(r"(.+?) (\S+(?: (?:m|mm|cm|ft|in))?)")
# These are units, but as often a quantity's symbol (M3, N, d) or a plain word.
_MAY_BE_NO_UNIT = re.compile(r"(?!m\d?$)[^\W\d]\d?|(?i:min|bar|day|year|sec|t[fm]+)")
_LONGEST_SUFFIX = 100
_UNIT_WORDS = {"feet": "ft", "inch": "in", "inches": "in", "metres": "m", "meters": "m"}
NO_UNIT = ("", "-", "–", "—", "−")

# What stands in a units row without being a unit.
UNITS_LABEL = re.compile(
    r"(?:units?|einheit|unités?|unidad|text|yes/no|unitless)\W*", re.IGNORECASE
)
TEXT_COLUMN = re.compile(r"text|yes/no", re.IGNORECASE)
NUMBER_SIGN = re.compile(r"n[or]\.?", re.IGNORECASE)
COMMENT = re.compile(r"#(?:\s|$|#)|//|```|~~~")
RULE = re.compile(r":?[-=]{3,}:?")
FOOTNOTE = re.compile(
    r"[*†‡]+ |(?:notes?|sources?|remarks?|comments?|quelle|anmerkung|nota)\s*\d?:", re.IGNORECASE
)
# A value that is missing or qualified, which marks a row of data and not a header.
SPOILT_VALUE = re.compile(
    r"n/?a|n\.[ad]\.?|nan|null|none|missing|broken?|failed|invalid|void|lost|rejected|tb[cd]"
    r"|[-+]?inf(?:inity)?|[-?–—]+|#\S+|err:\d+"
    r"|(?:about|approx\.?|ca?\.?|[<>~≈≤≥]=?)? ?[-+]?[\d.,/-]+ ?\S{0,6}",
    re.IGNORECASE,
)
_TOTALS = (
    r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totale|totaal|somme|suma|soma|summa|razem"
    r"|итого|всего|合计|合計|합계|Σ"
)
_AVERAGES = (
    r"mean(?: value)?|average|avg|median|mittel(?:wert)?|moyenne|m[eé]dia|среднее|平均值?"
    r"|standard deviation|st(?:an)?d?\.? ?dev|standardabweichung|[eé]cart[- ]type|variance"
)
_ENDING = r"\.?(?: ?\([^)]*\))? ?[:=]?"
TOTAL = re.compile(f"(?:{_TOTALS}){_ENDING}", re.IGNORECASE)
SUMMARY = re.compile(f"(?:{_TOTALS}|{_AVERAGES}){_ENDING}", re.IGNORECASE)
OPENS_AS_SUMMARY = re.compile(rf"(?:{_TOTALS}|{_AVERAGES})\b", re.IGNORECASE)
# These could be members' names as well, so they count only beside other summaries.
STATISTIC = re.compile(
    rf"(?:min|max|minimum|maximum|std|s\.?d|s|n|v|c\.?o?\.?v|count|range){_ENDING}", re.IGNORECASE
)


def is_unit(text: str) -> bool:
    """Tell whether the text is spelt like an engineering unit, in any letter case."""
    return bool(_UNIT.fullmatch(text))


def is_surely_unit(text: str) -> bool:
    """Tell whether the text can hardly be anything but a unit: `kN` is, `N` and `M3` are not."""
    return is_unit(text) and not _MAY_BE_NO_UNIT.fullmatch(text)


def units_in_title(text: str) -> list[str]:
    """List the units that a line such as `Moments in kip-ft` or `Units: kN, m` mentions."""
    found = re.findall(r"[^\s,;:=()\[\]]+", text[:300])
    found = [_UNIT_WORDS.get(word.casefold(), word).rstrip(".") for word in found]
    is_list = any(word.casefold() in ("unit", "units") for word in found)
    return [
        word
        for before, word in zip(["", *found], found, strict=False)
        if (is_surely_unit(word) and word.casefold() != "in")
        or (is_unit(word) and (before == "in" or (is_list and word != "in")))
        or (word == "in" and is_surely_unit(before))
    ]


def unit_of_cell(cell: str) -> str:
    """Return the unit that a cell gives, in a row that is known to hold units."""
    return "" if UNITS_LABEL.fullmatch(cell) else plain_unit(cell.strip("()[]"))


def unit_in(cell: str) -> str | None:
    """Return the unit that a cell gives, or None if it holds something other than a unit."""
    bracketed = _BRACKETED.fullmatch(cell)
    if bracketed and not bracketed[1].strip():
        return plain_unit(bracketed[2])
    return plain_unit(cell) if not plain_unit(cell) or is_unit(plain_unit(cell)) else None


def plain_unit(text: str) -> str:
    """Tidy a unit: the words for per cent become `%`, and a dash becomes no unit."""
    text = text.strip()
    if text.casefold() in ("％", "percent", "per cent", "pct", "in %"):
        return "%"
    return "" if text in NO_UNIT else text


def name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading such as `f (MPa)`, `f [MPa]`, `f, MPa`, `f / MPa` or `f MPa`."""
    if (parts := _BRACKETED.fullmatch(heading)) and parts[1].strip():
        return parts[1].rstrip(), plain_unit(parts[2])
    # Only the end is searched, since the time grows with the square of the length.
    start = max(0, len(heading) - _LONGEST_SUFFIX)
    if (parts := _SUFFIXED.fullmatch(heading, start)) and is_unit(parts[2]):
        return heading[: parts.end(1)], parts[2]
    if not start and (parts := _SPACED.fullmatch(heading)):
        if is_surely_unit(parts[2]):
            return parts[1], parts[2]
        name, _, last = heading.rpartition(" ")
        if is_surely_unit(last):
            return name, last
    return heading, ""


def pattern_of(label: str) -> str:
    """Reduce a label to its pattern of letters and digits: F1 and F63 are both `a9`."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", label))
