"""Read the project that a command names."""

import argparse

from betaform import Project, load


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """Add the project's file, and its code page."""
    parser.add_argument("file", metavar="FILE", help="a .betaform project, or a report's PDF")
    parser.add_argument(
        "--project-encoding",
        metavar="NAME",
        help="the code page, such as cp1252, of a project that is not in Unicode",
    )


def read(options: argparse.Namespace) -> Project:
    """Read the project that the options name. Raises InputError."""
    return load(options.file, encoding=options.project_encoding)
