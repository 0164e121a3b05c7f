"""Describe an editable field, so that forms and reports can take their labels from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

FieldKind = Literal["name", "text", "formula", "number", "percent", "numbers", "percents", "choice"]


@dataclass(frozen=True)
class Field:
    """A field says what one attribute of a frozen record is called, means and holds."""

    key: str
    title: str
    meaning: str
    kind: FieldKind = "number"
    choices: Mapping[str, str] = field(default_factory=dict)  # value: label
    placeholder: str = ""
    only_when: tuple[str, ...] = ()  # another key, and the values of it for which this one counts
    names_from: str = ""  # the key of a table in the same record, whose rows' names are the choices
    of_check: Callable[[Any], Mapping[str, str]] | None = None  # the choices in a study's check
    usual: Callable[[], Mapping[str, Mapping[str, float]]] | None = None  # by source, then by name

    @property
    def numeric(self) -> bool:
        """Tell whether the field holds a single number."""
        return self.kind in ("number", "percent")

    def counts_in(self, record: object) -> bool:
        """Tell whether the field has any effect, given the record's other values."""
        return not self.only_when or getattr(record, self.only_when[0]) in self.only_when[1:]
