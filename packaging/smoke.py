"""Try the built program as a user would: python packaging/run.py smoke"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import xlsxwriter
from layout import BUNDLE, DIST, RESOURCES

from betaform import Project, save
from betaform.data.writing import write_table
from betaform.studies.kinds import KINDS

_PROGRAMS = {
    "win32": BUNDLE / "betaform-cli.exe",
    "darwin": DIST / "Betaform.app/Contents/MacOS/betaform",
}
PROGRAM = _PROGRAMS.get(sys.platform, BUNDLE / "betaform")
WINDOW = BUNDLE / "betaform.exe" if sys.platform == "win32" else PROGRAM
_MOST_BYTES = 375e6


def run(*words: str | Path, status: int = 0, program: Path = PROGRAM) -> str:
    """Run the program and return its output, or its errors if `status` is a failure."""
    done = subprocess.run(
        [program, *words], capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    require(done.returncode == status, f"betaform {words[0]}\n{done.stdout}{done.stderr}")
    return done.stderr if status else done.stdout


def require(holds: bool, what: str) -> None:
    """End the test unless this holds."""
    if not holds:
        sys.exit(f"The bundle failed: {what}")


@contextmanager
def screen() -> Iterator[dict[str, str]]:
    """Provide an environment in which Qt uses its real platform plugin, on Xvfb if need be."""
    environment = {key: value for key, value in os.environ.items() if key != "QT_QPA_PLATFORM"}
    if sys.platform != "linux" or environment.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
        yield environment
        return
    if not shutil.which("Xvfb"):
        sys.exit("There is no display to try the window on. Install xvfb.")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield environment | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        finally:
            server.terminate()


def open_window(project: Path, home: Path) -> None:
    """Check that the window opens the project, adds a template, stays open and logs no error."""

    # Staying alive is no proof: on Windows a missing plugin only shows a message box.
    def has_opened() -> bool:
        is_marked = any(project.parent.glob(f".{project.name}.*.open"))
        unsaved = (copy.read_bytes() for copy in home.glob("recovery/*.json"))
        with suppress(OSError):  # the copy is being replaced
            return is_marked and any(b"Unrestrained steel beam" in copy for copy in unsaved)
        return False

    command: list[str | Path] = [WINDOW, project, "--template", "unrestrained steel beam"]
    with (
        screen() as environment,
        subprocess.Popen(command, env=environment | {"BETAFORM_HOME": str(home)}) as app,
    ):
        deadline = time.monotonic() + 90
        while app.poll() is None and not has_opened() and time.monotonic() < deadline:
            time.sleep(0.2)
        time.sleep(6)
        works = app.poll() is None and has_opened()
        app.kill()
    log = home / "errors.log"
    errors = log.read_text(encoding="utf-8") if log.exists() else ""
    require(works and not errors, f"the window\n{errors}")


def check_data() -> None:
    """Check that every template, sketch and catalogue is in the bundle."""
    packed = next(BUNDLE.rglob("betaform_resources/catalogues")).parent
    for path in (*RESOURCES.glob("templates/**/*.*"), *RESOURCES.glob("catalogues/*")):
        require((packed / path.relative_to(RESOURCES)).is_file(), f"it lacks {path.name}")


def read_workbooks(folder: Path) -> None:
    """Check that each frozen program reads workbooks, for which it starts itself as reader."""
    table, stray = folder / "cubes.xlsx", folder / "stray.xlsx"
    write_table(table, ["strength"], [[30.0], [32.0], [37.0]])
    with xlsxwriter.Workbook(stray) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 30)
        sheet.write("XFD9000", 1)
    for program in {PROGRAM, WINDOW}:
        fitted = json.loads(run("fit", table, "--json", program=program))
        require(fitted["mean"] == 33, "reading a workbook")
        require("XFD9000" in run("fit", stray, status=2, program=program), "a stray cell")


def check_notices() -> None:
    """Check that the notices name the bundled components, which a wheel may fail to list."""
    text = next(BUNDLE.rglob("third-party-notices.txt")).read_text(encoding="utf-8")
    for words in ("Libertinus", "components of typst", "components of python-calamine"):
        require(words in text, f"the licence notices lack '{words}'")


def main(folder: Path) -> None:
    """Try each part of the bundle, with scratch files in the folder."""
    project, report = folder / "Brücke 1.betaform", folder / "é.pdf"
    shutil.copy(RESOURCES / "examples" / "reference-checks.betaform", project)
    print(run("validate").splitlines()[-1])
    read_workbooks(folder)
    check_notices()
    check_data()
    run("report", project, "-o", report)
    require(report.read_bytes().startswith(b"%PDF"), "the report")
    run("check", report)  # from the project that is attached to it
    # Each kind loads its module by name. Some are unfinished as they start, which is bad input.
    save(Project(studies=tuple(kind.default() for kind in KINDS.values())), folder / "all.betaform")
    run("study", folder / "all.betaform", status=2)
    open_window(project, folder / "home")
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*"))
    require(size <= _MOST_BYTES, f"its size of {size / 1e6:.0f} MB")
    print(f"The bundle works, and takes {size / 1e6:.0f} MB.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        main(Path(scratch))
