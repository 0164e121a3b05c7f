"""Declare each field of a study once, with its label and its meaning.

These functions stand where a dataclass has `field(...)`. The file format follows from the field's
name and type, and the window's form and the report's labels from what is declared here. A field
that is declared without them is saved, but not shown.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypedDict, Unpack

from betaform.distributions.families import BY_MOMENTS, FAMILIES
from betaform.fields import Field, FieldKind
from betaform.project.tables import row_types
from betaform.project.types import Check

FAMILY_CHOICES = {key: FAMILIES[key].label for key in BY_MOMENTS}
PARAMETER_MEANING = (
    "Lognormal and Weibull: the lower bound over the mean. Beta: the upper bound over the mean, "
    "from zero. GEV: the shape. Student: the degrees of freedom."
)
NOTES = Field("description", "Notes", "Your own notes on this study.", "text")
_SEMICOLONS = " Separate several with semicolons."
_COLUMN_WIDTH = 10

# A label for each value; or a function that gives them, where they take time to load.
Choices = Mapping[str, str] | Callable[[], Mapping[str, str]]


class Options(TypedDict, total=False):
    """Any field may declare these, besides its label and its meaning."""

    heading: str  # starts a section, or continues the base class's section of that heading
    placeholder: str  # what an empty field stands for
    only_when: tuple[str, ...]  # another key, and the values of it for which this field counts
    usual: Callable[[], Mapping[str, Mapping[str, float]]]  # numbers to offer, by source and name
    width: int  # of a table's column, in characters


@dataclass(frozen=True)
class Section:
    """A section is the fields under one heading of a form, or the columns of one table."""

    title: str
    fields: tuple[Field, ...]
    rows: str = ""  # for a table: the study's key that holds its rows
    widths: tuple[int, ...] = ()  # for a table: of its columns, in characters


def number(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare an `Entry` that holds one number."""
    return _declared(None, "number", title, meaning, options)


def percent(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare an `Entry` that holds a fraction and shows it as a percentage."""
    return _declared(None, "percent", title, meaning, options)


def numbers(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare `Entries` that hold a list of numbers."""
    return _declared((), "numbers", title, meaning + _SEMICOLONS, options)


def percents(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare `Entries` that hold a list of fractions and show them as percentages."""
    return _declared((), "percents", title, meaning + _SEMICOLONS, options)


def text(title: str, meaning: str, default: str = "", **options: Unpack[Options]) -> Any:
    """Declare a `str` that the user types freely."""
    return _declared(default, "text", title, meaning, options)


def choice(
    title: str, meaning: str, choices: Choices, default: str = "", **options: Unpack[Options]
) -> Any:
    """Declare a `str` that holds one of the keys of `choices`."""
    return _declared(default, "choice", title, meaning, options, choices)


def family(title: str, default: str, **options: Unpack[Options]) -> Any:
    """Declare a `str` that names a family of distributions that a mean and a CoV can define."""
    meaning = "The family of the variable's probability distribution."
    return choice(title, meaning, FAMILY_CHOICES, default, **options)


def check(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare a `str` that names one of the project's checks."""
    declared = _declared("", "choice", title, meaning, options)
    return field(default="", metadata={**declared.metadata, "names a check": True})


def of_check(
    title: str,
    meaning: str,
    choices: Callable[[Check], Mapping[str, str]],
    **options: Unpack[Options],
) -> Any:
    """Declare a `str` that names something in the check that the study's key `check` names."""
    return _declared("", "choice", title, meaning, options, of_check=choices)


def formula(title: str, meaning: str, **options: Unpack[Options]) -> Any:
    """Declare a `str` that holds a formula of the check that the study's key `check` names."""
    return _declared("", "formula", title, meaning, options)


def row_name(title: str, meaning: str, table_key: str, **options: Unpack[Options]) -> Any:
    """Declare a `str` that names a row in the study's own table `table_key`."""
    return _declared("", "choice", title, meaning, options, names_from=table_key)


def table(heading: str) -> Any:
    """Declare a tuple of rows. The columns are the declared fields of the rows' dataclass."""
    return field(default=(), metadata={"heading": heading})


def sections_of(study_type: type, order: Sequence[str] = ()) -> tuple[Section, ...]:
    """Return a study's form as sections, as declared or in the `order` of their first keys."""
    sections: dict[str, Section] = {}
    tables, heading = row_types(study_type), ""
    for each in fields(study_type):
        heading = each.metadata.get("heading", heading)
        if each.metadata and each.name in tables:
            columns = [column for column in fields(tables[each.name]) if column.metadata]
            sections[heading] = Section(
                heading,
                tuple(_described(column.name, column.metadata) for column in columns),
                each.name,
                tuple(column.metadata.get("width", _COLUMN_WIDTH) for column in columns),
            )
        elif each.metadata:
            earlier = sections[heading].fields if heading in sections else ()
            sections[heading] = Section(heading, (*earlier, _described(each.name, each.metadata)))
    by_key = {section.rows or section.fields[0].key: section for section in sections.values()}
    return tuple(by_key[key] for key in dict.fromkeys([*order, *by_key]))


def checks_named(study: Any) -> dict[str, dict[str, Any]]:
    """Return the name of each check that a study names, with the place where it first does."""
    found: dict[str, dict[str, Any]] = {}
    records: list[tuple[Any, dict[str, Any]]] = [(study, {})]
    for key in row_types(type(study)):
        records += [(own, {"table": key, "row": n}) for n, own in enumerate(getattr(study, key))]
    for record, place in records:
        for each in fields(record):
            if each.metadata.get("names a check"):
                found.setdefault(getattr(record, each.name), {**place, "field": each.name})
    return found


def _declared(
    default: object,
    kind: FieldKind,
    title: str,
    meaning: str,
    options: Options,
    choices: Choices | None = None,
    names_from: str = "",
    of_check: Callable[[Check], Mapping[str, str]] | None = None,
) -> Any:
    described = Field(
        "",
        title,
        meaning,
        kind,
        placeholder=options.get("placeholder", ""),
        only_when=options.get("only_when", ()),
        names_from=names_from,
        of_check=of_check,
        usual=options.get("usual"),
    )
    metadata = {**options, "field": described, "choices": choices or {}}
    return field(default=default, metadata=metadata)


def _described(key: str, metadata: Mapping[str, Any]) -> Field:
    described: Field = metadata["field"]
    choices = metadata["choices"]
    return replace(described, key=key, choices=choices() if callable(choices) else choices)
