"""Read the table that a command names."""

import argparse
import sys

from betaform.data.reading import DataTable, read_table


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", help="the table's worksheet, in a workbook with several")
    parser.add_argument("--decimal-mark", choices=(".", ","), help="where the table leaves it open")
    parser.add_argument("--encoding", help="such as cp1252, where the table leaves it open")


def read(file: str, options: argparse.Namespace) -> DataTable:
    """Read a table, and print what was skipped or assumed to standard error."""
    table = read_table(
        file, sheet=options.sheet, decimal_mark=options.decimal_mark, encoding=options.encoding
    )
    for note in filter(None, table.notes):
        print(f"{file}: {note}", file=sys.stderr)
    return table
