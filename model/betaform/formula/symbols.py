"""Typeset a name, such as theta_R as θ with the subscript R. Two names never come out alike."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from html import escape
from typing import NamedTuple

_SMALL = (
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu",
    "nu", "xi", "pi", "rho", "sigma", "tau", "phi", "chi", "psi", "omega",
)  # fmt: skip
# The other capitals look like Latin ones: the moment Mu would be set as M.
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Sigma", "Phi", "Psi", "Omega")
_GREEK = {
    word: unicodedata.lookup(f"GREEK {size} LETTER {word.upper().replace('MBD', 'MD')}")
    for size, words in (("SMALL", _SMALL), ("CAPITAL", _CAPITALS))
    for word in words
}
# In a subscript these are more often Latin letters or a unit: f_pi, M_nu, p_psi.
_LATIN_SUBSCRIPTS = ("mu", "nu", "xi", "pi", "psi")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_WORD = re.compile(r"([\w\u0300-\u036f]+(?:(?<=_0)\.\d+)?)")  # a fractile may follow: R_0.05
OVERBAR = "\u0304"


class Symbol(NamedTuple):
    """A symbol is a typeset name: what stands on the line, and a subscript that may be empty."""

    base: str
    subscript: str = ""

    @property
    def box(self) -> list[str]:
        """Return the symbol as a box of `layout`. Its base may end in the combining `OVERBAR`."""
        return ["name", self.base, self.subscript]

    @property
    def plain(self) -> str:
        """Write the symbol in plain Unicode, which can lower only digits: θ_R, ψ₀, V_Rd,c."""
        if self.subscript.isascii() and self.subscript.isdigit():
            return self.base + self.subscript.translate(_LOWERED)
        return f"{self.base}_{self.subscript}" if self.subscript else self.base

    @property
    def html(self) -> str:
        """Write the symbol as rich text, with any markup in the name escaped: θ<sub>R</sub>."""
        lowered = f"<sub>{escape(self.subscript)}</sub>" if self.subscript else ""
        return escape(self.base) + lowered


def typeset(name: str, among: Collection[str] = ()) -> Symbol:
    """Return the symbol of a name. The first underscore starts the subscript; others are commas.

    `among` are the other names of the check. Where it has both `theta` and `θ`, they stay as typed.
    """
    symbol = _symbol(name)
    if any(other != name and _symbol(other) == symbol for other in among):
        return Symbol(name)
    return symbol


def runs(text: str, names: Collection[str]) -> Iterator[Symbol]:
    """Cut a label into symbols, for its words that are among `names`, and the text between."""
    between = ""
    for word in _WORD.split(text):
        if word in names and (symbol := typeset(word, names)) != Symbol(word):
            yield from [Symbol(between), symbol] if between else [symbol]
            between = ""
        else:
            between += word
    if between:
        yield Symbol(between)


def html_text(text: str, names: Collection[str]) -> str:
    """Return a label as rich text, with its `names` typeset and all else escaped."""
    return "".join(run.html for run in runs(text, names))


def plain_text(text: str, names: Collection[str]) -> str:
    """Return a label in plain Unicode, with its `names` typeset."""
    return "".join(run.plain for run in runs(text, names))


@lru_cache(maxsize=4096)
def _symbol(name: str) -> Symbol:
    base, *parts = name.split("_")
    if not name.replace("_0.", "_0").isidentifier() or not base or not all(parts):
        return Symbol(name)
    # Digits stay on the line, so that M0 and M_0 differ.
    letters = base.rstrip("0123456789")
    base = _GREEK.get(letters, letters) + base[len(letters) :]
    # Only a slenderness is barred: d_bar and phi_bar are a reinforcing bar's.
    if base == "λ" and parts[:1] == ["bar"]:
        base, parts = base + OVERBAR, parts[1:]
    lowered = (part if part in _LATIN_SUBSCRIPTS else _GREEK.get(part, part) for part in parts)
    return Symbol(base, ",".join(lowered))
