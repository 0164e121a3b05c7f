"""Fit distributions to a column of test data, for `betaform fit`."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace

from betaform import InputError, Project
from betaform.data.types import DataTable
from betaform.errors import Problem, located, refusal
from betaform.number_text import read_number
from betaform.present.as_json import finite
from betaform.studies import imports
from betaform.studies.test_data import MeasuredData, RowFilter
from betaform.studies.test_data import compute as measured
from betaform_gui.commands import tables
from betaform_gui.commands.output import describe_study, print_json

_FLAGS = {
    "real": "--real",
    "date_column": "--annual-maxima",
    "year_starts": "--year-starts",
    "least_coverage": "--least-coverage",
}


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    """Add the command and its flags."""
    parser = add_parser("fit", description="Fit distributions to test data.")
    add = parser.add_argument
    add("table", metavar="TABLE", help="a CSV, TSV, xlsx, xls or ods file")
    add("--column", metavar="NAME", help="needed if several hold numbers")
    for flag, kind, value, meaning in (
        ("--where", _row_filter, "COLUMN=VALUE", "use only the rows that have this value"),
        ("--missing", _entry, "VALUE", "a code that stands for no value, such as -999 or NA"),
        ("--real", _entry, "VALUE", "a value that looks like such a code, but was measured"),
    ):
        words = f"{meaning}; repeatable"
        add(flag, type=kind, metavar=value, action="append", default=[], help=words)
    add("--annual-maxima", metavar="DATE_COLUMN", help="fit each year's largest daily value")
    add("--year-starts", type=_entry, metavar="MONTH", help="1 to 12; by default 1")
    add(
        "--least-coverage",
        type=_entry,
        metavar="SHARE",
        help="leave out a year with values on fewer of its days; by default 90%%",
    )
    add("--json", action="store_true", help="print the results as JSON")
    tables.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Print the fits. Raises InputError."""
    table = tables.read(options.table, options)
    with located(file=options.table):
        study = _study(options, table)
        selectors = [study.date_column, *(each.column for each in study.where)]
        column = imports.sample_column(table, options.column, besides=selectors)
        if column.name in selectors:
            raise refusal(f"'{column.name}' is being fitted, so it cannot select or date the rows.")
        study = imports.with_sample(study, table, column, options.table)
        try:
            result = measured.evaluate(study, Project())
        except InputError as error:
            raise InputError(*map(_in_terms_of_flags, error.problems)) from None
    print(study.source, file=sys.stderr)
    if options.json:
        data = {"column": column.name, **result.data, "warnings": list(result.warnings)}
        print_json(finite(data))
    else:
        shown = {t: each for t, each in result.tables.items() if t != "Data" or study.record}
        print(describe_study(replace(study, name=column.name), replace(result, tables=shown)))
    return 0


def _entry(text: str) -> float | str:
    number = read_number(text)
    return number.value if number else text


def _row_filter(text: str) -> RowFilter:
    column, _, value = (part.strip() for part in text.partition("="))
    if not column or not value:
        raise argparse.ArgumentTypeError("write it as COLUMN=VALUE, such as age=28")
    return RowFilter(column=column, value=value)


def _study(options: argparse.Namespace, table: DataTable) -> MeasuredData:
    """Make a study with the settings that the flags give, and no values yet."""
    study = replace(
        measured.default(),
        where=tuple(replace(w, column=table.column(w.column).name) for w in options.where),
        missing=tuple(options.missing),
        real=tuple(options.real),
    )
    if options.annual_maxima is None:
        if options.year_starts is not None or options.least_coverage is not None:
            raise refusal("--year-starts and --least-coverage need --annual-maxima.")
        return study
    return replace(
        study,
        quantity="annual-maxima",
        date_column=table.column(options.annual_maxima).name,
        year_starts=options.year_starts,
        least_coverage=options.least_coverage,
    )


def _in_terms_of_flags(problem: Problem) -> Problem:
    """Make a problem point to a flag, in place of a field of the window."""
    if problem.table == "where":
        return replace(problem, table=None, row=None, field="--where")
    if problem.field == "missing":
        hint = "Declare it with --missing=VALUE, or with --real=VALUE if it was measured."
        return replace(problem, field=None, hint=hint)
    return replace(problem, field=_FLAGS.get(problem.field or ""))
