"""Evaluate the checks of a project, for `betaform check`."""

import argparse
from collections.abc import Callable, Iterable

from betaform import Project, as_dict, evaluate
from betaform.analysis.results import CheckResult
from betaform.binding.model import bind
from betaform.errors import Problems, located, refusal
from betaform_gui.commands import check_table, projects, tables
from betaform_gui.commands.output import describe_check, print_json

_EXIT_STATUS = {"pass": 0, "fail": 1, "unresolved": 3}


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "check",
        description="Evaluate the checks of a project.",
        epilog="Exit status: 0 all pass, 1 a check fails, 2 bad input, 3 a check is unresolved.",
    )
    projects.add_file_options(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument("--table", metavar="ROWS", help="evaluate the first check for each row")
    tables.add_reading_options(parser)
    check_table.add_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    project = projects.read(options)
    if not project.checks:
        raise refusal("The project has no checks.", "Add a [[check]].", file=options.file)
    if options.table:
        with located(file=options.file):
            bind(project.checks[0])
        statuses = check_table.run(project, options)
        return 2 if "bad row" in statuses else max(_EXIT_STATUS[status] for status in statuses)
    check_table.refuse_options(options)
    results = evaluate_all(project, options.file)
    if options.json:
        print_json({"checks": list(map(as_dict, results))})
    else:
        print("\n\n".join(map(describe_check, results)))
    return exit_status(results)


def evaluate_all(project: Project, file: str) -> list[CheckResult]:
    """Evaluate all checks, after refusing bad input in any of them so that no time is lost."""
    problems = Problems()
    for check in project.checks:
        with problems.at(file=file):
            bind(check)
    problems.raise_any()
    return [evaluate(check) for check in project.checks]


def exit_status(results: Iterable[CheckResult]) -> int:
    return max((_EXIT_STATUS[result.status] for result in results), default=0)
