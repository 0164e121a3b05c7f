"""Read a unit as an engineer types it, as a product of listed symbols with powers."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from betaform.errors import InputError, did_you_mean, refusal
from betaform.formula.vocabulary import JOINED, JOINED_AS_RATE, SPELLINGS, SYMBOLS, TWO_MEANINGS

TEN = "10"  # the symbol of a leading power of ten, as in 10⁶ mm⁴
_LONGEST = 60
_NO_UNIT = ("", "-", "--", "1", "none", "unitless", "dimensionless")
_RAISED, _LEVEL = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-"
_LOOK_ALIKES = str.maketrans(
    {
        "μ": "µ",
        "º": "°",
        "˚": "°",
        "℃": "°C",
        "℉": "°F",
        "\u212a": "K",
        "′": "'",
        "″": '"',
        "∕": "/",
    }
    | dict.fromkeys("−–‑", "-")
    | dict.fromkeys("·⋅∙•×", "*")
)
_FORCES = {"kg": "kgf", "kilogram": "kgf", "tonne": "tf", "lb": "lbf", "pound": "lbf"}
# Phrases, and the symbols that they stand for. They are applied in this order.
_PHRASES = (
    (r" ?\^ ?", "^"),
    (r"\^\{([^{}]*)\}", r"^(\1)"),
    (r"(?<=\S) x (?=\D)", "*"),
    (r"(?<=[mnt]) ?H[2₂]O", "H₂O"),
    (r"(?<=[mn]) Hg", "Hg"),
    (r"(?i)^millions?\b", "10^6"),
    (r"^10-(?=\d)", "10^-"),
    (r"(?i)(?:°|\bdeg(?:rees?)?\.?) ?(c|f|celsius|fahrenheit)\b", lambda m: f"°{m[1][0].upper()}"),
    (r"(?i)\bper[ -]?(cent|mille)\b", r"per\1"),
    (r"(?i)[ -]*\bper\b[ -]*", "/"),
    (r"(?i)\b(?:square[ -]|sq[. ] ?)([a-z]+)", r"\1^2"),
    (r"(?i)\b(?:cubic[ -]|cu[. ] ?)([a-z]+)", r"\1^3"),
    (r"(?i)\b(kg|kilogram|tonne|lb|pound)s?[ -]force\b", lambda m: _FORCES[m[1].lower()]),
    (r"(?i)(?:√|sqrt) ?(?:\((\w+)\)|([a-z]+))", lambda m: f" {m[1] or m[2]}^0.5"),
)
_SCALE = re.compile(r"[x*]? ?(?:10\^\(?(-?\d\d?)\)?|1[eE]([-+]?\d\d?))(?![\d.])[ *]*")
_WORD = re.compile(r"(?:[^\W\d_]|₂)+|°[CFKR]?|[%‰'\"]")
_POWER = re.compile(
    r"\.?(?:\^\((-?\d(?:\.\d+|/[1-9])?)\)|\^?(-?\d(?:\.\d+)?))(?![\d^])",
)
_BETWEEN = re.compile(r"\.? ?[*.-]? ?")
_BY_CONTEXT = ("g", "k")


class Factor(NamedTuple):
    """A factor is one symbol of a unit, with its power."""

    symbol: str
    power: Fraction


@lru_cache(maxsize=512)
def read_factors(text: str) -> tuple[Factor, ...]:
    """Return the factors of a unit in their standard spelling, or raise InputError.

    A power binds to the last symbol of a joined unit, so kNm2 is kN·m².
    """
    if len(text.strip()) > _LONGEST:
        raise refusal("This is too long for a unit.")
    plain = _plain(text)
    if plain.lower() in _NO_UNIT:
        return ()
    factors = []
    if scale := _SCALE.match(plain):
        factors.append(Factor(TEN, Fraction(scale[1] or scale[2])))
        plain = plain[scale.end() :] or "1"
    return (*factors, *_in_context(_quotient(plain, text.strip())))


def write_factors(factors: tuple[Factor, ...]) -> str:
    """Write factors in the standard way, such as kN·m² or W/(m·K)."""

    def written(symbol: str, power: Fraction) -> str:
        if power.denominator != 1:
            return f"{symbol}^{float(power):.4g}"
        return symbol + str(power).translate(str.maketrans(_LEVEL, _RAISED)) * (power != 1)

    above = [written(symbol, power) for symbol, power in factors if power > 0 or symbol == TEN]
    below = [written(symbol, -power) for symbol, power in factors if power < 0 and symbol != TEN]
    divisor = f"/({'·'.join(below)})" if len(below) > 1 else "/".join(["", *below])
    return ("·".join(above) or "1") + divisor


def _plain(text: str) -> str:
    """Rewrite a unit with one sign for each meaning, and with symbols in place of phrases."""
    plain = " ".join(text.replace("**", "^").translate(_LOOK_ALIKES).split())
    plain = re.sub(
        f"[{_RAISED}]+", lambda m: "^" + m[0].translate(str.maketrans(_RAISED, _LEVEL)), plain
    )
    if enclosed := re.fullmatch(r"\[(.*)\]|\(([^()]*)\)", plain):
        plain = enclosed[1] or enclosed[2] or ""
    for phrase, symbols in _PHRASES:
        plain = re.sub(phrase, symbols, plain)
    return plain.strip()


def _quotient(text: str, whole: str) -> list[Factor]:
    above, *divisors = map(str.strip, re.split(r"/(?![^()]*\))", text))
    factors = [] if above in ("", "1") else _product(above, whole)[0]
    for divisor in divisors:
        below, has_gaps = _product(divisor, whole)
        if has_gaps:
            raise refusal(f"'{whole}' can be read in two ways.", "Put brackets round the divisor.")
        factors += [Factor(symbol, -power) for symbol, power in below]
    return factors


def _product(text: str, whole: str) -> tuple[list[Factor], bool]:
    """Read the factors of a product, and tell whether any sign or space stands between them."""
    factors, at, has_gaps = [], 0, False
    while True:
        group = re.compile(r"\(([^()]+)\)").match(text, at)
        word = group or _WORD.match(text, at)
        if not word:
            raise _malformed(whole)
        raised = _POWER.match(text, word.end())
        power = Fraction(raised[1] or raised[2]) if raised else Fraction(1)
        if not power:
            raise _malformed(whole)
        if group:
            factors += [Factor(symbol, own * power) for symbol, own in _quotient(group[1], whole)]
        else:
            factors += _word(word[0], power)
        end = (raised or word).end()
        if text[end:] in ("", "."):
            return factors, has_gaps
        between = _BETWEEN.match(text, end)
        at = between.end() if between else end
        has_gaps |= at > end


def _malformed(whole: str) -> InputError:
    return refusal(f"'{whole}' is not a unit.", "Write it like kN/m², kNm or kip-ft.")


def _word(word: str, power: Fraction) -> list[Factor]:
    if word in _BY_CONTEXT:
        return [Factor(word, power)]
    if power < 0 and word in JOINED_AS_RATE:
        first, last = JOINED_AS_RATE[word]
        return [*_word(first, Fraction(1)), *_word(last, power)]
    listed = _listed_spelling(word)
    if listed in SYMBOLS:
        return [Factor(listed, power)]
    if listed in JOINED:
        first, last = JOINED[listed]
        return [*_word(first, Fraction(1)), *_word(last, power)]
    return [Factor(symbol, own * power) for symbol, own in read_factors(SPELLINGS[listed])]


def _listed_spelling(word: str) -> str:
    """Return the word as it is listed. Other capitals are accepted if they leave one meaning."""
    if word in SYMBOLS or word in JOINED or word in SPELLINGS:
        return word
    if word in TWO_MEANINGS:
        raise _two_meanings(word, word)
    alike = _by_lower_case().get(word.lower(), []) if len(word) > 1 else []
    if len(word) <= 4 and not word.isupper():
        # Milli and mega differ only in their case, so a slip there is never put right silently.
        alike = [each for each in alike if {each[0], word[0]} != {"m", "M"} or _is_plain(each)]
    if len({read_factors(each) for each in alike}) == 1:
        return alike[0]
    if word.lower() in TWO_MEANINGS and len(word) > 1:
        raise _two_meanings(word, word.lower())
    if alike:
        first, second = sorted(alike)[:2]
        raise refusal(f"The unit '{word}' may mean {first} or {second}.", "Write one of those.")
    known = [*SPELLINGS, *JOINED, *SYMBOLS]
    hint = did_you_mean(word, known) or "The manual's page on units lists the known ones."
    raise refusal(f"Unknown unit '{word}'.", hint)


def _is_plain(spelling: str) -> bool:
    """Tell whether the m at the start of this spelling is no prefix."""
    return spelling in ("mi", "min", "mins", "mile", "mph", "mps", "mpy", "mo")


@cache
def _by_lower_case() -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for spelling in (*SYMBOLS, *JOINED, *SPELLINGS):
        spellings.setdefault(spelling.lower(), []).append(spelling)
    return spellings


def _in_context(factors: list[Factor]) -> list[Factor]:
    """Settle the letters that other symbols leave one meaning: g in g/cm³, and k in k-ft."""
    lengths = [factor for factor in factors if factor.symbol in ("in", "ft")]
    per_size = any(
        power < 0
        and symbol in SYMBOLS
        and SYMBOLS[symbol].powers[0] > 0 == SYMBOLS[symbol].powers[1]
        for symbol, power in factors
    )
    settled = []
    for symbol, power in factors:
        if symbol == "K" and lengths and power > 0:
            raise _two_meanings("K", "k")
        if symbol in _BY_CONTEXT and not (per_size if symbol == "g" else lengths):
            raise _two_meanings(symbol, symbol)
        settled.append(Factor({"g": "gram", "k": "kip"}.get(symbol, symbol), power))
    return settled


def _two_meanings(typed: str, listed: str) -> InputError:
    meanings, instead = TWO_MEANINGS[listed]
    return refusal(f"The unit '{typed}' may mean {meanings}.", f"Write {instead}.")
