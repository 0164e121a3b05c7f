"""Read a catalogue, and find a product in it by any of its usual spellings."""

import re
import tomllib
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from betaform.catalogues.properties import DERIVED, Properties
from betaform.errors import did_you_mean, not_one_of, refusal
from betaform.number_text import rounded
from betaform_resources import catalogue_path

CATALOGUES = {
    "i-sections": "IPE, HE, UB and UC sections",
    "steel": "Structural steel, EN",
    "concrete": "Concrete, EN",
    "reinforcement": "Reinforcing steel, EN",
    "bars": "Reinforcing bars, metric",
    "bolts": "Bolt sizes, metric",
    "bolt-classes": "Bolt classes",
    "timber": "Softwood and glulam, EN",
    "w-shapes": "W shapes",
    "us-steel": "Structural steel, ASTM",
    "us-concrete": "Concrete, ACI",
    "us-reinforcement": "Reinforcing steel, ASTM",
    "us-bars": "Reinforcing bars, US",
}
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


@dataclass(frozen=True)
class Property:
    """A property is a number that a catalogue gives for each of its products."""

    unit: str
    meaning: str
    by_thickness: bool = False


@dataclass(frozen=True, eq=False)
class Product:
    """A product is a section, a bar, a bolt or a grade."""

    name: str
    catalogue: str
    series: tuple[str, ...]  # those that it belongs to, the widest first
    source: str
    given: Mapping[str, Any]  # a number, or one for each of the `thicknesses`
    thicknesses: tuple[float, ...]  # in mm, the upper end of each range

    @cached_property
    def properties(self) -> Properties:
        """Return the properties that do not depend on thickness, computed ones to four figures."""
        given = {k: float(value) for k, value in self.given.items() if not isinstance(value, list)}
        derived = DERIVED[self.catalogue](given) if self.catalogue in DERIVED else {}
        return given | {key: float(f"{value:.4g}") for key, value in derived.items()}

    def value(self, key: str, thickness: float | None = None) -> float:
        """Return a property in the catalogue's unit, for a thickness in mm if it depends on one.

        Raises InputError for a thickness that the grade does not cover.
        """
        if key in self.properties:
            return self.properties[key]
        assert thickness is not None
        band = bisect_left(self.thicknesses, round(thickness, 6))
        if not thickness > 0 or band == len(self.thicknesses):
            raise refusal(
                f"{self.name} has strengths for a thickness of up to "
                f"{rounded(self.thicknesses[-1])} mm, and none for {rounded(thickness)} mm."
            )
        return float(self.given[key][band])


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A catalogue holds products of one kind, which all have the same properties."""

    key: str
    noun: str  # what one product is called, such as "section"
    properties: Mapping[str, Property]
    products: tuple[Product, ...]
    weighed_by: str  # the property that says which is the lightest; empty for grades
    _by_spelling: Mapping[str, Product]

    @property
    def series(self) -> list[str]:
        """List the names of the catalogue's series, such as IPE and HEB."""
        return list(dict.fromkeys(name for each in self.products for name in each.series))

    def get(self, name: str) -> Product | None:
        """Return the product of this name, however it is spelled, or None."""
        return self._by_spelling.get(_spelling(name))

    def find(self, name: str) -> Product:
        """Return the product of this name, or raise InputError with the nearest names."""
        if found := self.get(name):
            return found
        names = [each.name for each in self.products]
        near = " or ".join(f"'{each.name}'" for each in self._nearest_sizes(name))
        hint = f"Did you mean {near}?" if near else did_you_mean(name, names)
        example = f"Write it like {names[len(names) // 2]}."
        raise refusal(f"Unknown {self.noun} '{name[:60]}'.", hint or example)

    def _nearest_sizes(self, name: str) -> list[Product]:
        """Find the two products that have the name's letters and the nearest numbers."""
        letters, *numbers = _spelling(name[:60]).split(" ")
        gaps: dict[Product, list[float]] = {}
        for spelling, product in self._by_spelling.items() if all(numbers) else ():
            own, *sizes = spelling.split(" ")
            if own == letters and len(sizes) == len(numbers) and all(sizes):
                pairs = zip(sizes, numbers, strict=True)
                gaps.setdefault(product, [abs(float(a) - float(b)) for a, b in pairs])
        return sorted(gaps, key=gaps.__getitem__)[:2]

    def search(self, text: str) -> list[Product]:
        """Find the products whose names fit the text in any spelling, with the best fit first.

        So C35 gives C35/45 before C28/35.
        """
        letters, _, numbers = _spelling(text).partition(" ")
        ranks: dict[Product, tuple[bool, ...]] = {}
        for spelling, product in self._by_spelling.items():
            own_letters, _, own = spelling.partition(" ")
            if own_letters.startswith(letters) and f" {numbers}" in spelling:
                fits = (
                    own == numbers,
                    f"{own} ".startswith(f"{numbers} "),
                    own.startswith(numbers),
                )
                rank = (own_letters == letters and fits[0], *fits)
                ranks[product] = max(rank, ranks.get(product, rank))
        return sorted((p for p in self.products if p in ranks), key=ranks.__getitem__, reverse=True)

    def series_named(self, text: str) -> str:
        """Return the series of this name, however it is spelled, or raise InputError."""
        if own := [name for name in self.series if _spelling(name) == _spelling(text)]:
            return own[0]
        raise not_one_of("series", text, self.series)

    def by_weight(self, series: str) -> list[Product]:
        """List the products of a series from the lightest up.

        Of equal ones, the shallower is first.
        """
        name = self.series_named(series)
        members = (each for each in self.products if name in each.series)
        return sorted(members, key=lambda each: each.value(self.weighed_by))


@cache
def catalogue(key: str) -> Catalogue:
    """Return the catalogue with this key, reading it on first use, or raise InputError."""
    if key not in CATALOGUES:
        raise not_one_of("catalogue", key, CATALOGUES)
    table = tomllib.loads(catalogue_path(key).read_text(encoding="utf-8"))
    spelled = [(product, names) for own in table["series"] for product, names in _rows(key, own)]
    products = tuple(product for product, _ in spelled)
    stepped = {key for key, value in products[0].given.items() if isinstance(value, list)}
    return Catalogue(
        key,
        table["noun"],
        {k: Property(unit, text, k in stepped) for k, (unit, text) in table["properties"].items()},
        products,
        table.get("weighed_by", ""),
        {_spelling(name): product for product, names in spelled for name in names},
    )


def _rows(key: str, series: Mapping[str, Any]) -> Iterator[tuple[Product, list[str]]]:
    """Yield each product of a series with its spellings. In a pattern, {} stands for numbers."""
    for name, row in series["rows"].items():
        given = series.get("common", {}) | dict(zip(series["columns"], row, strict=True))
        numbers = _NUMBER.findall(name)
        belongs = [each.format(*numbers) for each in series.get("names", ())]
        others = [each.format(" ".join(numbers)) for each in series.get("spellings", ())]
        thicknesses = tuple(series.get("thicknesses", ()))
        product = Product(name, key, tuple(belongs), series["source"], given, thicknesses)
        yield product, [name, *others, *series.get("also", {}).get(name, ())]


def _spelling(name: str) -> str:
    """Reduce a name to its letters and then its numbers, so that HE 200 B and heb200 are equal."""
    text = unicodedata.normalize("NFKC", name).casefold()
    text = re.sub(r"(?<=[0-9])\s*[x×*]\s*(?=[0-9]|$)", " ", text)
    numbers = [re.sub(r"\.0$", "", each.replace(",", ".")) for each in _NUMBER.findall(text)]
    return f"{''.join(filter(str.isalpha, text))} {' '.join(numbers)}"
