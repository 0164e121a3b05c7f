"""Try the built program as a user would: python packaging/run.py smoke"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from layout import BUNDLE, DIST, RESOURCES

from betaform import Project, save
from betaform.data.writing import write_table
from betaform.studies.kinds import KINDS

_PROGRAMS = {
    "win32": BUNDLE / "betaform-cli.exe",
    "darwin": DIST / "Betaform.app/Contents/MacOS/betaform",
}
PROGRAM = _PROGRAMS.get(sys.platform, BUNDLE / "betaform")
_MOST_BYTES = 375e6


def run(*words: str | Path, status: int = 0) -> str:
    done = subprocess.run([PROGRAM, *words], capture_output=True, encoding="utf-8", check=False)
    require(done.returncode == status, f"betaform {words[0]}\n{done.stdout}{done.stderr}")
    return done.stdout


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"The bundle failed: {what}")


def open_window(project: Path, home: Path) -> None:
    """It must stay open, and log no error."""
    environment = {**os.environ, "BETAFORM_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    with subprocess.Popen([PROGRAM, project], env=environment) as window:
        time.sleep(8)
        still_open = window.poll() is None
        window.kill()
    log = home / "errors.log"
    require(
        still_open and not log.exists(), f"the window\n{log.read_text() if log.exists() else ''}"
    )


def main(folder: Path) -> None:
    project, table, report = folder / "Brücke 1.betaform", folder / "cubes.xlsx", folder / "é.pdf"
    shutil.copy(RESOURCES / "examples" / "reference-checks.betaform", project)
    print(run("validate").splitlines()[-1])
    write_table(table, ["strength"], [[30.0], [32.0], [37.0]])
    require(json.loads(run("fit", table, "--json"))["mean"] == 33, "reading a workbook")
    run("report", project, "-o", report)
    require(report.read_bytes().startswith(b"%PDF"), "the report")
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
