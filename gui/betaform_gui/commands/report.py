"""Write the calculation report, for `betaform report`."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from betaform.errors import located, refusal
from betaform.files.atomic import write_atomically
from betaform.files.failures import explain
from betaform.progress import unwatched
from betaform_gui.commands import projects
from betaform_gui.commands.check import evaluate_all, exit_status
from betaform_gui.commands.study import evaluate_studies
from betaform_gui.report import typesetting
from betaform_gui.report.checks import FORMS
from betaform_gui.report.content import report_data


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    """Add the command and its options."""
    parser = add_parser(
        "report", description="Write the calculation report of a project's checks and studies."
    )
    projects.add_file_options(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT.pdf", help="the report to write"
    )
    parser.add_argument(
        "--form", choices=FORMS, help="how much to print of each check (default: as in the project)"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Write the report, and give the exit status of its checks."""
    project, output = projects.read(options), Path(options.output)
    if output.suffix.lower() != ".pdf":
        raise refusal("The report's name must end in .pdf.", file=options.output)
    if output.exists() and output.samefile(options.file):
        raise refusal(
            "The report would replace the file that it is made from.", file=options.output
        )
    if options.form:
        project = replace(project, report=replace(project.report, form=options.form))
    if not project.checks and not project.studies:
        raise refusal("The project has no checks and no studies.", file=options.file)
    checks, studies = evaluate_all(project, options.file), evaluate_studies(project, options.file)
    with located(file=options.file):
        content = typesetting.pdf(report_data(project, checks, studies, unwatched))
    try:
        write_atomically(output, content)
    except OSError as error:
        raise refusal(
            f"The report was not written. {explain(error)}", file=options.output
        ) from None
    return exit_status(checks)
