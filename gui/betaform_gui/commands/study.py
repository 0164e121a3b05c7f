"""Evaluate the studies of a project, for `betaform study`."""

import argparse
from collections.abc import Callable

from betaform import Project
from betaform.errors import Problems, refusal
from betaform.project.studies import Study
from betaform.studies.kinds import evaluate_study, study_as_dict
from betaform.studies.results import StudyResult
from betaform_gui.commands import projects
from betaform_gui.commands.output import describe_study, print_json, terminal_progress


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser("study", description="Evaluate the studies of a project.")
    projects.add_file_options(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    project = projects.read(options)
    if not project.studies:
        raise refusal("The project has no studies.", "Add a [[study]].", file=options.file)
    results = evaluate_studies(project, options.file)
    if options.json:
        studies = [study_as_dict(*pair) for pair in results]
        print_json({"studies": studies})
    else:
        print("\n\n".join(describe_study(*pair) for pair in results))
    return 0


def evaluate_studies(project: Project, file: str) -> list[tuple[Study, StudyResult]]:
    problems = Problems()
    results = []
    for study in project.studies:
        with problems.at(file=file), terminal_progress("Computing") as progress:
            results.append((study, evaluate_study(study, project, progress)))
    problems.raise_any()
    return results
