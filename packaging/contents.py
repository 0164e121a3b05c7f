"""List what the bundle holds, and write the licence notices for it."""

import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from layout import BUILD, RESOURCES, ROOT
from notices import notices

# readline is GPL, and a program that works offline needs neither ssl nor Qt's network module.
UNUSED_MODULES = [
    "readline",
    "ssl",
    "_ssl",
    "_hashlib",
    "sqlite3",
    "tkinter",
    "curses",
    "PySide6.QtNetwork",
    "PySide6.QtDBus",
    "PySide6.QtQml",
    "PySide6.QtQuick",
    "PySide6.QtTest",
    "hypothesis",
    "mpmath",
    "mypy",
    "pytest",
    "_pytest",
    "setuptools",
    "pkg_resources",
    "pygments",
    "yaml",
    "rich",
    "PIL",
    "matplotlib",
    "pandas",
    "pyqtgraph.examples",
    "pyqtgraph.opengl",
]
_UNUSED_FILES = re.compile(
    r"Qt6?(Network|Qml|Quick|Pdf|VirtualKeyboard|Test|EglFS|EglFs)|/translations/|libqgtk3|/tls/"
    r"|/(networkinformation|egldeviceintegrations|generic)/|libq(eglfs|vnc|linuxfb|minimal|vkkhr|pdf)"
)
_SYSTEM_FOLDERS = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
# A desktop often lacks these, and the portable archive has no way to ask for them.
_CARRIED = re.compile(
    r"lib(python|ffi|bz2|xkbcommon|xcb-(cursor|icccm|image|keysyms|render-util|util|shape|xkb))"
)

Entry = tuple[str, str, str]  # PyInstaller's: its place in the bundle, its source, its kind


def resources() -> Iterator[tuple[str, str]]:
    """Yield each folder of data, with its place in the bundle."""
    for folder in ("catalogues", "examples", "icons", "report", "tables", "templates"):
        yield str(RESOURCES / folder), f"betaform_resources/{folder}"
    yield str(ROOT / "docs"), "betaform_resources/manual"


def _of_system(source: str) -> bool:
    return (
        sys.platform == "linux" and source.startswith(_SYSTEM_FOLDERS) and "/python3" not in source
    )


def needed(entries: Iterable[Entry]) -> list[Entry]:
    """Drop unused files, and the graphics and font libraries, which must match users' drivers."""
    return [
        (name, source, kind)
        for name, source, kind in entries
        if not _UNUSED_FILES.search("/" + name.replace("\\", "/"))
        and (not _of_system(source) or _CARRIED.match(name))
    ]


def debian_package(library: str) -> str:
    """Name the package that holds this system library, or return "" if dpkg does not know."""
    try:
        found = subprocess.run(
            ["dpkg", "-S", f"*-linux-gnu/{Path(library).name}"],
            capture_output=True,
            text=True,
            check=False,
        )
    except FileNotFoundError:
        return ""
    return found.stdout.partition(":")[0]


def write_notices(binaries: Iterable[str]) -> Path:
    """Write the licence notices, with those of the system's libraries among these files."""
    packages = {debian_package(source) for source in binaries if _of_system(source)} - {""}
    files = {name: Path("/usr/share/doc") / name / "copyright" for name in sorted(packages)}
    of_system = {
        name: file.read_text(encoding="utf-8", errors="replace")
        for name, file in files.items()
        if file.exists()
    }
    path = BUILD / "third-party-notices.txt"
    path.write_text(notices(of_system), encoding="utf-8")
    return path
