"""Choose the lightest section of a series, for `betaform lightest`."""

import argparse
from collections.abc import Callable

from betaform import Check, Project, save
from betaform.errors import located, not_one_of, refusal
from betaform.files.failures import explain
from betaform.lightest import NEEDS, find_lightest, weighed_choices
from betaform.number_text import listed
from betaform.present import lightest as words
from betaform.project import edits
from betaform.wording import cautions
from betaform_gui.commands import projects
from betaform_gui.commands.output import print_json


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    """Add the command and its flags."""
    parser = add_parser(
        "lightest",
        description="Find the lightest section of a series that meets the code and the target.",
        epilog="Exit status: 0 found, 1 none meets, 2 bad input, 3 a lighter one is unresolved.",
    )
    projects.add_file_options(parser)
    parser.add_argument("--check", metavar="NAME", help="which check, if several take a section")
    parser.add_argument(
        "--choice", metavar="LABEL", default="", help="which of its sections or grades"
    )
    parser.add_argument("--series", default="", help="such as HEB or W12; by default the present")
    parser.add_argument("--meet", choices=NEEDS, default="", help="by default both")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument("-o", "--output", metavar="OUT", help="save the project with that section")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Print every section that was tried, and return the exit status."""
    project = projects.read(options)
    with located(file=options.file):
        check = _check(project, options.check)
        found = find_lightest(check, options.choice, options.series, options.meet)
    if options.json:
        print_json(words.lightest_data(found))
    else:
        result = found.answer and found.answer.result
        body = (
            [words.verdicts(found), *(f"Warning: {t}" for t in cautions(result))] if result else []
        )
        body += ["", *words.candidates_table(found).lines()]
        print(
            f"{check.name}: {words.headline(found)}", *(f"  {t}".rstrip() for t in body), sep="\n"
        )
    if options.output and found.check:
        try:
            save(edits.with_changed_item(project, found.check), options.output)
        except OSError as error:
            raise refusal(f"It was not saved. {explain(error)}", file=options.output) from None
    return 3 if found.undecided else 0 if found.check else 1


def _check(project: Project, name: str | None) -> Check:
    if name is not None:
        if named := [each for each in project.checks if each.name == name]:
            return named[0]
        raise not_one_of("check", name, [each.name for each in project.checks])
    checks = [each for each in project.checks if weighed_choices(each)] or project.checks[:1]
    if not checks:
        raise refusal("The project has no checks.", "Add a [[check]].")
    if len(checks) > 1:
        names = listed([f"'{each.name}'" for each in checks], 6)
        raise refusal(f"Several checks take a section: {names}.", "Add --check NAME.")
    return checks[0]
