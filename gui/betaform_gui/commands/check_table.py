"""Evaluate the first check once for each row, for `betaform check --table`."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from betaform import Check, InputError, Project, as_dict
from betaform.analysis.results import CheckResult
from betaform.data.types import DataTable
from betaform.errors import Problem, located, not_one_of, refusal
from betaform.evaluation import with_open_question
from betaform.progress import part_of
from betaform.project import edits
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule import IGNORE, NAME, REAL, SIZES, Schedule, headings
from betaform.studies.schedule.first_pass import by_form
from betaform.studies.schedule.inputs import Members, read_members
from betaform.studies.schedule.mapping import place_columns
from betaform.studies.schedule.slips import values_apart
from betaform.studies.schedule.table import with_members
from betaform.studies.schedule.verifying import final_results, nearest_first
from betaform.studies.schedule.views import sources
from betaform_gui.commands import tables
from betaform_gui.commands.output import describe_study, print_json, terminal_progress

_REPEATED_FLAGS = {
    "--map": ("COLUMN=INPUT", "send a column of the table to an input of the check"),
    "--ignore": ("COLUMN", "leave a column unused"),
    "--unit": ("COLUMN=UNIT", "give or correct the unit of a column"),
    "--name-by": ("COLUMN", "name the rows by this column"),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say what the columns and the signs of a table mean."""
    for flag, (form, meaning) in _REPEATED_FLAGS.items():
        parser.add_argument(flag, metavar=form, action="append", default=[], help=meaning)
    parser.add_argument(
        "--signs",
        choices=(SIZES, REAL),
        help="whether a value of the opposite sign to the check's own means its size, or is real",
    )


def refuse_options(options: argparse.Namespace) -> None:
    """Refuse those flags where there is no table, so that none is taken to have had an effect."""
    for flag in (*_REPEATED_FLAGS, "--signs"):
        if getattr(options, flag[2:].replace("-", "_")):
            raise refusal(f"{flag} applies to the rows of a table.", "Add --table ROWS.")


def run(project: Project, options: argparse.Namespace) -> list[str]:
    """Print the results, and return each row's status."""
    table, file, check = tables.read(options.table, options), options.table, project.checks[0]
    with located(file=file):
        study = with_members(Schedule(name=file, check=check.name), table, file, check)
        study = _as_told(study, table, check, options)
        if questions := list(_questions(study, check)):
            raise InputError(*questions)
        members = read_members(study, project)
    statuses, faults = _as_json(members) if options.json else _as_text(study, project)
    for words in members.warnings:
        print(f"{file}: {words}", file=sys.stderr)
    if members.doubts:
        print(f"{file}: To settle the signs, add --signs sizes or --signs real.", file=sys.stderr)
    for row in sorted(faults):
        print(f"{file}, line {members.lines[row]}: {faults[row]}", file=sys.stderr)
    return statuses + ["bad row"] * len(faults)


def _as_told(
    study: Schedule, table: DataTable, check: Check, options: argparse.Namespace
) -> Schedule:
    """Store what the flags say in the schedule, as the window stores what the user chooses."""
    columns, inputs = study.column, headings(check)
    if options.name_by:
        columns = tuple(replace(column, use="") for column in columns)
    mapped = [_pair(text, "--map") for text in options.map]
    for _, key in mapped:
        if key not in inputs:
            raise not_one_of("input", key, [k for k in inputs if k.startswith(f"{key}.")] or inputs)
    mapped = [(heading, inputs[key]) for heading, key in mapped]
    told: dict[int, str] = {}
    ignored = [(heading, IGNORE) for heading in options.ignore]
    naming = [(heading, NAME) for heading in options.name_by]
    for heading, use in (*mapped, *ignored, *naming):
        number = table.columns.index(table.column(heading))
        if told.setdefault(number, use) != use:
            raise refusal(f"Column '{heading}' is given two uses.", "Keep one of the flags.")
        columns = edits.replaced(columns, number, replace(columns[number], use=use))
    for heading, unit in (_pair(text, "--unit") for text in options.unit):
        number = table.columns.index(table.column(heading))
        columns = edits.replaced(columns, number, columns[number].in_unit(unit))
    return replace(study, column=columns, signs=options.signs or "")


def _pair(text: str, flag: str) -> tuple[str, str]:
    heading, equals, value = text.rpartition("=")
    if not equals:
        raise refusal(f"'{text}' has no equals sign.", f"Write {flag} {_REPEATED_FLAGS[flag][0]}.")
    return heading, value.strip()


def _questions(study: Schedule, check: Check) -> Iterator[Problem]:
    """Yield a problem for each column still to be settled, with the flags that would do it."""
    for column, placed in zip(study.column, place_columns(study, check), strict=True):
        if placed.question:
            quote = "" if column.name.replace(".", "_").isidentifier() else '"'
            flag, value = ("--unit", "UNIT") if placed.about == "unit" else ("--map", "INPUT")
            settle = f"{flag} {quote}{column.name}={placed.suggestion or value}{quote}"
            hint = f"Add {settle}, or --ignore {quote}{column.name}{quote}."
            yield Problem(cause=placed.question, hint=hint)


def _as_json(members: Members) -> tuple[list[str], dict[int, str]]:
    """Print each row's whole result as JSON, and return the statuses and the rows' faults."""
    by_row, faults = {}, dict(members.faults)
    with terminal_progress("Verifying") as progress:
        rows = nearest_first(by_form(members, part_of(progress, 0, 0)))
        for row, outcome in final_results(members, rows, _as_data, progress):
            if isinstance(outcome, str):
                faults[row] = outcome
            else:
                by_row[row] = outcome
    results = [by_row[row] for row in sorted(by_row)]
    bad = [
        {"line": members.lines[row], "name": members.names[row], "cause": faults[row]}
        for row in sorted(faults)
    ]
    warnings = members.warnings + [
        f"{members.names[row]}: {doubt}"
        for row, doubt in sorted(values_apart(members).items())
        if row in by_row and by_row[row]["status"] == "pass"
    ]
    print_json({"checks": results, "bad_rows": bad, "warnings": warnings, **sources(members)})
    return [result["status"] for result in results], faults


def _as_data(result: CheckResult, question: str) -> dict[str, Any]:
    return as_dict(with_open_question(result, question) if question else result)


def _as_text(study: Schedule, project: Project) -> tuple[list[str], dict[int, str]]:
    with terminal_progress("Verifying") as progress:
        result = evaluate_study(study, project, progress)
    print(describe_study(study, result))
    rows = result.data["members"]
    faults = {row: each["remark"] for row, each in enumerate(rows) if each["status"] == "bad row"}
    return [each["status"] for each in rows], faults
