"""Recompute the published results, for `betaform validate`."""

import argparse
import datetime
from collections.abc import Callable

from betaform import validation


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "validate",
        description="Recompute the published results that ship with Betaform.",
        epilog="Exit status: 0 all agree, 1 some differ.",
    )
    parser.set_defaults(run=run)


def run(_: argparse.Namespace) -> int:
    found = list(validation.comparisons())
    print(validation.record(found, datetime.date.today().isoformat()))
    return 0 if all(each.agrees for each in found) else 1
