"""Set up Betaform in .venv, with nothing but Python, and run it.

python packaging/run.py [ARGUMENTS]   the program; arguments are passed on
python packaging/run.py test          the tests
python packaging/run.py lint          ruff, mypy and import-linter
python packaging/run.py build         the bundle and this system's installers, in dist/
python packaging/run.py smoke         try what was built
python packaging/run.py peers         time it beside OpenTURNS and Pystra, with Python 3.12 or later
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"

# What Qt loads on Linux, and the Debian package of each. Qt's own message blames the wrong one.
LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
EXTRAS = {"test": "test", "lint": "lint", "build": "build", "smoke": "build", "peers": "peers"}
LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything has checked it)
        sys.exit("Betaform needs Python 3.11 or later.")
    task = arguments[0] if arguments and arguments[0] in EXTRAS else ""
    if task == "peers":
        return compare_with_peers(arguments[1:])
    if sys.platform == "linux":
        provide_system_libraries()
    provide_environment(EXTRAS.get(task, ""))
    if task == "test":
        shared_out = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return call(["python", "-m", "pytest", *shared_out, *arguments[1:]], ROOT)
    if task == "lint":
        return max([call(linter, ROOT) for linter in LINTERS])
    if task:
        return call(["python", f"packaging/{task}.py"], ROOT)
    return call(["python", "-m", "betaform_gui", *arguments], Path.cwd())


def compare_with_peers(arguments: list[str]) -> int:
    """Run the comparison in an environment that no bundle is built from, as Pystra is GPL."""
    if sys.version_info < (3, 12):
        sys.exit("Pystra needs Python 3.12 or later. Run this command with that.")
    environment = ROOT / ".venv-peers"
    provide_environment("peers", environment)
    script = ROOT / "tests" / "benchmarks" / "peers.py"
    return subprocess.call([environment / PROGRAMS.name / "python", script, *arguments])


def call(command: list[str], folder: Path) -> int:
    return subprocess.call([str(PROGRAMS / command[0]), *command[1:]], cwd=folder)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def provide_environment(extra: str, environment: Path = ENVIRONMENT) -> None:
    programs = environment / PROGRAMS.name
    inputs = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)
    stamp = environment / f"ready-{extra or 'run'}-{hashlib.sha256(inputs).hexdigest()[:16]}"
    if stamp.exists():
        return
    say(f"Setting up Betaform in {environment.name}. This happens once, and takes a minute or two.")
    has_pip = any(programs.glob("pip*"))
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", environment]):
        sys.exit("Python could not make the environment. On Debian, install python3-venv.")
    install = [str(programs / "python"), "-m", "pip", "install", "--quiet", "--prefer-binary"]
    install += ["--disable-pip-version-check", "--editable", f".[{extra}]" if extra else "."]
    pinned = [*install, "--only-binary", ":all:", "--constraint", str(CONSTRAINTS)]
    if subprocess.call(pinned, cwd=ROOT, stdout=sys.stderr):
        say("The tested versions could not be installed here; trying the newest ones.")
        if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
            sys.exit("The dependencies could not be installed. Check the network connection.")
    stamp.touch()


def missing_libraries() -> list[str]:
    missing = []
    for library in LIBRARIES:
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(library)
    return missing


def provide_system_libraries() -> None:
    if not (missing := missing_libraries()):
        return
    packages = [*(LIBRARIES[library] for library in missing), "fonts-dejavu-core"]
    if shutil.which("apt-get") and os.geteuid() == 0:
        say(f"Installing what Qt needs: {' '.join(packages)}")
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for step in (["update"], ["install", "--yes", *packages]):
            subprocess.call(["apt-get", "-qq", *step], env=environment, stdout=sys.stderr)
    if missing := missing_libraries():
        say(f"The window needs these libraries, which are missing: {', '.join(missing)}")
        say(f"On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
