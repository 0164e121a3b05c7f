"""Run the tests on the oldest versions that pyproject.toml allows. It needs only Python.

python packaging/floors.py [--environment FOLDER] [ARGUMENTS FOR PYTEST]
"""

import argparse
import subprocess
import sys
import tomllib
from pathlib import Path

from run import PROGRAMS, ROOT


def floors() -> list[str]:
    """List each dependency, pinned to its least version."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for_tests = [line for line in project["optional-dependencies"]["test"] if ">=" in line]
    return [line.replace(">=", "==") for line in (*project["dependencies"], *for_tests)]


def main() -> int:
    """Make the environment, or bring it up to date, and give pytest's exit status."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--environment", type=Path, default=ROOT / ".venv-floors")
    options, for_pytest = parser.parse_known_args()
    python = options.environment.absolute() / PROGRAMS.name / "python"
    if not python.parent.exists():
        subprocess.run([sys.executable, "-m", "venv", options.environment], check=True)
    install = ["pip", "install", "--quiet", "--prefer-binary", "--editable", ".[test]", *floors()]
    subprocess.run([python, "-m", *install], cwd=ROOT, check=True)
    return subprocess.call([python, "-m", "pytest", *for_pytest], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
