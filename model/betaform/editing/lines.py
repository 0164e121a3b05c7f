"""Read an input's details, or a whole failure mode, from one typed line."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from betaform.distributions.families import FAMILIES
from betaform.editing.checks import names_to_define, with_new_mode, without_blanks
from betaform.editing.inputs import MEANINGS
from betaform.editing.variables import family_key
from betaform.errors import refusal
from betaform.formula.as_printed import with_names_joined
from betaform.project.types import Check, Mode

_MEANINGS = {word.casefold(): key for key, label in MEANINGS.items() for word in (key, label)}
_MEANINGS |= {"dead": "permanent", "live": "imposed", "resistance factor": "partial-factor"}
_YEARS = re.compile(r"(.+?)\s*years?", re.IGNORECASE)
_EXAMPLE = (
    "Kinds are geometry, material, coefficient, model factor, partial factor, and actions such as "
    "permanent, imposed, snow and wind. Write, for example: f_c = 30 MPa, material, lognormal, "
    "bias 1.18, cov 10%."
)
_NAME_WITH_COMMAS = re.compile(r"\s*([^\W\d]\w*(?:,\w+)+)(?=\s*(?:\[[^\]]*\]\s*)?:?=)")
_NEW_SIDES = {"resistance": "R", "load": "S"}


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Cut text at a regular expression, except within brackets. The separators are kept."""
    parts, depth, start = [], 0, 0
    for found in re.finditer(rf"[(\[]|[)\]]|{separator}", text):
        if found[0] in "([)]":
            depth += 1 if found[0] in "([" else -1
        elif depth <= 0:
            parts += [text[start : found.start()].strip(), found[0]]
            start = found.end()
    return [*parts, text[start:].strip()]


def _name_with_commas(line: str) -> str:
    """Return the name that a line defines if it is like `f_v,k`, and otherwise an empty text."""
    name = found[1] if (found := _NAME_WITH_COMMAS.match(line)) else ""
    inner = name.split(",")[1:-1]  # R,lognormal,cov=10% is a name with its details
    return (
        "" if any(w.casefold() in _MEANINGS or family_key(w) in FAMILIES for w in inner) else name
    )


def require_no_comma_in_name(line: str) -> None:
    """Raise InputError if a line defines a name as Eurocodes print it, such as `f_v,k`."""
    if name := _name_with_commas(line)[:60]:
        raise refusal("A name cannot hold a comma.", f"Write {name.replace(',', '_')}.")


def without_commas_in_names(line: str, names: Collection[str]) -> str | None:
    """Mend a line that defines a name such as `f_v,k`. The result is None for any other line."""
    if not (name := _name_with_commas(line)):
        return None
    return name.replace(",", "_") + with_names_joined(line.partition(name)[2], names)


def split_details(line: str) -> tuple[str, list[str]]:
    """Split a definition from the details after it. A comma before a digit is a decimal mark."""
    definition, *details = split_outside_brackets(line, r";|,(?!\d)")[::2]
    return definition, [detail for detail in details if detail]


def read_details(details: Sequence[str], keys: Mapping[str, str]) -> dict[str, str]:
    """Read details such as `snow`, `Gumbel` and `cov 20%` into a text for each key.

    `keys` has the key of each word that may stand before a value, in lower case.
    """
    found: dict[str, str] = {}
    for detail in details:
        key, text = _read_detail(detail, keys)
        if key in found:
            raise refusal(f"'{detail[:60]}' gives the {key} a second time.")
        found[key] = text
    return found


def _read_detail(detail: str, keys: Mapping[str, str]) -> tuple[str, str]:
    if detail.casefold() in _MEANINGS:
        return "kind", _MEANINGS[detail.casefold()]
    if family_key(detail) in FAMILIES:
        return "distribution", detail
    for word in sorted(keys, key=len, reverse=True):
        if given := re.fullmatch(rf"{re.escape(word)}[\s=]+(.+)", detail, re.IGNORECASE):
            return keys[word], given[1]
    if years := _YEARS.fullmatch(detail):
        return "period", years[1]
    raise refusal(f"'{detail[:60]}' is no kind, distribution or field with its value.", _EXAMPLE)


def without_placeholders(check: Check) -> Check:
    """Empty a new check's failure mode of R against S, unless R has been given numbers."""
    first, *others = check.modes
    if others or first.formulas() != _NEW_SIDES or "R" not in names_to_define(check):
        return check
    return without_blanks(replace(check, modes=(replace(first, resistance=None, load=None),)))


def with_mode_line(check: Check, line: str) -> Check:
    """Add the failure mode `Shear: V_Ed <= V_Rd`. Its name alone will do, and so will `>=`.

    It takes the place of a first failure mode in which nothing has been typed.
    """
    new, bare = _read_mode(line), without_placeholders(check)
    if bare.modes == (Mode(),):
        return replace(bare, modes=(new,))
    if new.name and any(mode.name == new.name for mode in check.modes):
        raise refusal(f"There is a failure mode '{new.name[:60]}' already.")
    *modes, blank = with_new_mode(check).modes
    added = replace(new if new.formulas() else blank, name=new.name or blank.name)
    return replace(check, modes=(*modes, added))


def _read_mode(line: str) -> Mode:
    name, _, comparison = line.rpartition(":")
    parts = split_outside_brackets(comparison, "<=?|>=?|≤|≥")
    if len(parts) == 1:
        return Mode(name=line.strip())
    if len(parts) > 3 or not all(parts):
        raise refusal("A failure mode compares two sides.", "Write Shear: V_Ed <= V_Rd.")
    left, sign, right = parts
    load, resistance = (left, right) if sign[0] in "<≤" else (right, left)
    if load == "0":
        return Mode(name=name.strip(), g=resistance)
    return Mode(name=name.strip(), resistance=resistance, load=load)
