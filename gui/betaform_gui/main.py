"""Start the program. Qt is imported only if the window is wanted."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib.util import LazyLoader, find_spec, module_from_spec

COMMANDS = ("check", "lightest", "study", "fit", "report", "validate")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, or open the window. Gives the exit status."""
    prepare_numpy()  # before anything imports betaform, and with it scipy
    from betaform_gui.streams import prepare_streams

    words = list(sys.argv[1:] if arguments is None else arguments)
    if words == ["--serve-workbooks"]:  # how the frozen program starts its workbook reader
        from betaform.data.calamine_server import serve

        return serve()
    if words == ["--serve-work"]:  # and its workers for long tables
        from betaform import workers

        return workers.serve()
    prepare_streams()
    if words and words[0] in COMMANDS:
        from betaform_gui.commands import run_command

        return run_command(words)
    options = _window_parser().parse_args(words)
    if options.version:
        from betaform import __version__

        print(f"Betaform {__version__}")
        return 0
    gc.disable()  # the imports leave no garbage, and the window collects by its own timer
    from betaform_gui.application import open_window

    return open_window(options.file, options.template)


def prepare_numpy() -> None:
    """Import numpy in the way that starts the program soonest."""
    # The matrices are small, so BLAS threads only cost time and compete with the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    # scipy touches every part of numpy, and these two would take a tenth of a second to load.
    for name in ("f2py", "testing"):
        if name not in vars(numpy) and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="betaform",
        usage="betaform [FILE] [--template WORDS]\n       betaform COMMAND ...",
        description="Reliability-based design checks. Without a command, the window opens.",
        epilog=f"Commands: {', '.join(COMMANDS)}. See 'betaform COMMAND --help'.",
    )
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a .betaform project, or a report's PDF"
    )
    parser.add_argument(
        "--template", metavar="WORDS", help="search the gallery, and take the only match"
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    return parser
