"""Read and write the text of a project file."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import tomli_w

from betaform.errors import InputError, Problems, located, not_one_of, refusal
from betaform.project.studies import Study
from betaform.project.tables import (
    as_entry,
    as_table,
    as_tables,
    as_text,
    plain_keys,
    read_plain,
    read_record,
    require_keys,
    row_types,
    tidy,
    write_plain,
)
from betaform.project.types import (
    FORMULA_KEYS,
    MAX_STEPS,
    MAX_VARIABLES,
    Check,
    Combination,
    Constant,
    Input,
    Mode,
    Project,
    TitleBlock,
    Variable,
)

FORMAT = 1
# The fields of a check that are written as [[check.HEADING]], one table for each row.
_ROW_HEADINGS = {f.name: f.metadata["heading"] for f in fields(Check) if "heading" in f.metadata}
# Valid TOML, but such a key takes minutes to read, and Python refuses to print such a number.
_ENDLESS_KEY = re.compile(
    r"""[\n{,][ \t\[]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){100}"""
)
_ENDLESS_NUMBER = re.compile(r"0(?<=[=,\[\s]0)[xob][0-9a-fA-F_]{1000}")


def read_project(text: str, study_types: Mapping[str, type[Study]]) -> Project:
    """Read a project from its text, given the dataclass of each kind of study."""
    table = parse_toml(text)
    _require_format(table)
    require_keys(table, ["format", *plain_keys(Project), "report", "check", "study"])
    problems = Problems()
    checks = []
    for number, item in enumerate(as_tables(table.get("check", []), "check"), start=1):
        item = {"name": f"Check {number}", **item}
        with problems.at(check=_label(item, f"Check {number}")):
            checks.append(_read_check(item))
    studies = []
    for number, item in enumerate(as_tables(table.get("study", []), "study"), start=1):
        item = {"name": f"Study {number}", **item}
        with problems.at(study=_label(item, f"Study {number}")):
            studies.append(_read_study(item, study_types))
    problems.raise_any()
    with located(table="report"):
        report = read_record(TitleBlock, as_table(table.get("report", {})), "report")
    return Project(
        **read_plain(Project, table), report=report, checks=tuple(checks), studies=tuple(studies)
    )


def dumps(project: Project) -> str:
    """Write a project as the text of its file."""
    sections = [tomli_w.dumps({"format": FORMAT, **write_plain(project)})]
    if report := write_plain(project.report):
        sections.append(tomli_w.dumps({"report": report}))
    for check in project.checks:
        sections += _check_sections(check)
    for study in project.studies:
        sections += _record_sections(study, "study", {"name": study.name, "kind": study.kind})
    return "\n".join(sections)


def parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML text. Raises InputError with the line of any fault."""
    text = text.removeprefix("\ufeff")
    for kind, pattern in (("key", _ENDLESS_KEY), ("number", _ENDLESS_NUMBER)):
        if found := pattern.search(f"\n{text}"):
            line = found.string.count("\n", 0, found.end())
            raise refusal(f"The file is damaged: this {kind} is far too long.", line=line)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_refusal(str(error), text) from None
    except (RecursionError, ValueError):
        raise refusal("The file is damaged: it is not a project.") from None


def _syntax_refusal(message: str, text: str) -> InputError:
    lines = text.split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    number = int(place[1]) if place and place[1] else len(lines)
    line = "".join(letter for letter in lines[number - 1].strip()[:80] if letter.isprintable())
    hint = "Text needs straight quotes, and each key may stand only once."
    if re.search(r"=\s*-?\d+,\d", line):
        hint = "In the file, write decimals with a point."
    if "\u00a0" in lines[number - 1]:
        hint = "The line has a no-break space, as word processors make: retype its spaces."
    reason = message[: place.start()] if place else message
    return refusal(f"This is not valid TOML ({reason}): {line}", f"– {hint}", line=number)


def _label(table: dict[str, Any], otherwise: str) -> str:
    """Return what to call a table in a message: its name, or `otherwise` if that is faulty."""
    name = table.get("name")
    return name if isinstance(name, str) else otherwise


def _require_format(table: dict[str, Any]) -> None:
    if "format" not in table:
        hint = f"A project starts with the line 'format = {FORMAT}'."
        raise refusal("This is not a Betaform project: it has no format version.", hint)
    version = table["format"]
    if type(version) is int and version > FORMAT:
        cause = f"The file has format version {version}, from a newer Betaform than this one."
        raise refusal(cause, "Update Betaform to open it.")
    if type(version) is not int or version != FORMAT:
        raise refusal("Unknown format version.", f"Write 'format = {FORMAT}'.", field="format")


def _read_check(table: dict[str, Any]) -> Check:
    nested = ("mode", "correlations", "constants", "variables", "factors", "combination")
    require_keys(table, [*plain_keys(Check), *FORMULA_KEYS, *nested, *_ROW_HEADINGS.values()])
    variables = as_table(table.get("variables", {}), "variables")
    if len(variables) > MAX_VARIABLES:
        raise refusal(f"It has {len(variables):,} variables; the limit is {MAX_VARIABLES}.")
    if (steps := len(as_tables(table.get("step", []), "check.step"))) > MAX_STEPS:
        raise refusal(f"It has {steps:,} steps; the limit is {MAX_STEPS:,}.")
    constants = as_table(table.get("constants", {}), "constants")
    rows: dict[str, Any] = {
        key: _read_rows(row_types(Check)[key], table, heading)
        for key, heading in _ROW_HEADINGS.items()
    }
    return Check(
        **read_plain(Check, table),
        **rows,
        modes=_read_modes(table),
        correlations=_read_correlations(table.get("correlations", [])),
        constants=tuple(_read_constant(name, item) for name, item in constants.items()),
        factors=tuple(
            _read_constant(*item) for item in as_table(table.get("factors", {}), "factors").items()
        ),
        combinations=_read_rows(Combination, table, "combination"),
        variables=tuple(_read_variable(name, item) for name, item in variables.items()),
    )


def _read_rows(kind: type, table: dict[str, Any], heading: str) -> tuple[Any, ...]:
    """Read the rows under [[check.HEADING]]. One without a name gets a blank one, to be filled."""
    rows, blank = [], {"name": ""} if "name" in plain_keys(kind) else {}
    for number, item in enumerate(as_tables(table.get(heading, []), f"check.{heading}")):
        with located(table=heading, row=number):
            rows.append(read_record(kind, blank | item, f"check.{heading}"))
    return tuple(rows)


def _read_modes(table: dict[str, Any]) -> tuple[Mode, ...]:
    inline = {key: table[key] for key in FORMULA_KEYS if key in table}
    items = as_tables(table.get("mode", []), "check.mode")
    if inline and items:
        raise refusal("Give the formulas either in the check or in its modes, not in both.")
    modes = []
    for item in items or [inline]:
        with located(mode=_label(item, "")):
            require_keys(item, plain_keys(Mode))
            modes.append(Mode(**read_plain(Mode, item)))
    return tuple(modes)


def _read_correlations(items: Any) -> tuple[tuple[str, str, float | str], ...]:
    field = "correlations"
    if not isinstance(items, list) or any(not isinstance(i, list) or len(i) != 3 for i in items):
        hint = 'Write them like [["G", "Q", 0.2]].'
        raise refusal("Each correlation is two names and a coefficient.", hint, field=field)
    return tuple(
        (as_text(first, field), as_text(second, field), as_entry(value, field) or 0.0)
        for first, second, value in items
    )


def _read_constant(name: str, item: Any) -> Constant:
    with located(constant=name):
        table = item if isinstance(item, dict) else {"value": item}
        require_keys(table, plain_keys(Constant)[1:])
        return Constant(name=name, **read_plain(Constant, table))


def _read_variable(name: str, item: Any) -> Variable:
    with located(variable=name):
        require_keys(as_table(item), plain_keys(Variable)[1:])
        return Variable(name=name, **read_plain(Variable, item))


def _read_study(table: dict[str, Any], study_types: Mapping[str, type[Study]]) -> Study:
    kind = as_text(table.pop("kind", ""), "kind")
    if kind not in study_types:
        raise not_one_of("kind of study", kind, study_types, field="kind")
    study: Study = read_record(study_types[kind], table, "study")
    return study


def _record_sections(record: Any, heading: str, first: dict[str, Any]) -> list[str]:
    sections = [f"[[{heading}]]\n" + _lines(first | write_plain(record))]
    for key in row_types(type(record)):
        for row in getattr(record, key):
            sections += _record_sections(row, f"{heading}.{key}", {})
    return sections


def _check_sections(check: Check) -> list[str]:
    # Sections are written one by one, since the writer would fold short ones into long lines.
    for kind, group in (
        ("variable", check.variables),
        ("constant", check.constants),
        ("factor", check.factors),
    ):
        if len({item.name for item in group}) < len(group):
            raise refusal(f"A {kind}'s name is used twice.", check=check.name)
    with located(check=check.name):
        head = write_plain(check)
        first = write_plain(check.modes[0]) if len(check.modes) == 1 else None
        inline = first is not None and first.keys() <= {*FORMULA_KEYS}
        if inline:
            head = {"name": check.name, **(first or {}), **head}
        if check.correlations:
            head["correlations"] = [[a, b, tidy(value)] for a, b, value in check.correlations]
        sections = ["[[check]]\n" + _lines(head)]
        rows: dict[str, Any] = {"mode": () if inline else check.modes}
        rows |= {heading: getattr(check, key) for key, heading in _ROW_HEADINGS.items()}
        for heading, own in (rows | {"combination": check.combinations}).items():
            sections += [s for row in own for s in _record_sections(row, f"check.{heading}", {})]
        for key, items in (("factors", check.factors), ("constants", check.constants)):
            if items:
                constants: dict[str, Any] = {each.name: _unnamed(each) for each in items}
                if all(list(table) == ["value"] for table in constants.values()):
                    constants = {name: table["value"] for name, table in constants.items()}
                sections.append(f"[check.{key}]\n" + _lines(constants))
        if check.variables:
            variables = {variable.name: _unnamed(variable) for variable in check.variables}
            sections.append(tomli_w.dumps({"check": {"variables": variables}}))
    return sections


def _lines(table: dict[str, Any]) -> str:
    """Write each key of a table on a line of its own, even where its value is a table."""
    return "".join(f"{_cell(key, value)}\n" for key, value in table.items())


def _cell(key: str, value: Any) -> str:
    if not isinstance(value, dict):
        return tomli_w.dumps({key: value}).removesuffix("\n")
    cells = ", ".join(_cell(*item) for item in value.items())
    return _cell(key, 0).removesuffix("0") + (f"{{ {cells} }}" if cells else "{}")


def _unnamed(item: Variable | Constant) -> dict[str, Any]:
    """Return an input's keys without its name: its numbers first, and then its unit and kind."""
    written, last = write_plain(item), plain_keys(Input)
    return {key: written[key] for key in sorted(written, key=last.__contains__) if key != "name"}
