"""Run the commands that need no display."""

import argparse
import os
import sys
from collections.abc import Sequence

from betaform import InputError
from betaform_gui.commands import check, fit, lightest, report, study, validate

BAD_INPUT = 2
UNRESOLVED = 3


def run_command(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="betaform")
    subparsers = parser.add_subparsers(required=True)
    for command in (check, lightest, study, fit, report, validate):
        command.register(subparsers.add_parser)
    options = parser.parse_args(words)
    try:
        status = int(options.run(options))
        print(end="", flush=True)
        return status
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has had enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:  # Python's own exit status, 1, would read as "a check fails"
        print(f"Betaform met an internal error and has no result: {error!r}", file=sys.stderr)
        return UNRESOLVED
