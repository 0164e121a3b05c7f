"""What the bundle holds, and the licence notices for it."""

import re
import subprocess
import sys
import sysconfig
import urllib.request
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from layout import BUILD, RESOURCES, ROOT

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
    "pypdf",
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
_QT = """Betaform uses Qt and PySide6 under the GNU Lesser General Public License, version 3.
They are unmodified shared libraries in this folder, which you may replace. Their source, with the
licences of the code that they include, is at
https://download.qt.io/official_releases/."""

Entry = tuple[str, str, str]  # PyInstaller's: its place in the bundle, its source, its kind


def resources() -> Iterator[tuple[str, str]]:
    for folder in ("examples", "icons", "report", "tables"):
        yield str(RESOURCES / folder), f"betaform_resources/{folder}"
    yield str(ROOT / "docs"), "betaform_resources/manual"


def _of_system(source: str) -> bool:
    return (
        sys.platform == "linux" and source.startswith(_SYSTEM_FOLDERS) and "/python3" not in source
    )


def needed(entries: Iterable[Entry]) -> list[Entry]:
    """Graphics and font libraries must be the user's own, to match the drivers."""
    return [
        (name, source, kind)
        for name, source, kind in entries
        if not _UNUSED_FILES.search("/" + name.replace("\\", "/"))
        and (not _of_system(source) or _CARRIED.match(name))
    ]


def _requirements(name: str, found: dict[str, metadata.Distribution]) -> None:
    for line in metadata.requires(name) or ():
        needed_name = re.split(r"[^\w.-]", line)[0].lower().replace("_", "-")
        if "extra ==" not in line and needed_name not in found:
            try:
                found[needed_name] = metadata.distribution(needed_name)
            except metadata.PackageNotFoundError:
                continue  # it is for another platform
            _requirements(needed_name, found)


def _gnu_licence(name: str) -> str:
    """The PySide6 wheels carry no copy."""
    if (local := Path("/usr/share/common-licenses") / f"{name}-3").exists():
        return local.read_text(encoding="utf-8")
    with urllib.request.urlopen(
        f"https://www.gnu.org/licenses/{name.lower()}-3.0.txt", timeout=60
    ) as page:
        return str(page.read().decode())


def debian_package(library: str) -> str:
    """The package that holds this system library, where dpkg knows."""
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
    packages: dict[str, metadata.Distribution] = {}
    _requirements("betaform", packages)
    parts = {"Qt and PySide6": "\n\n".join((_QT, _gnu_licence("LGPL"), _gnu_licence("GPL")))}
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    python = [home / "LICENSE.txt" for home in homes if (home / "LICENSE.txt").exists()]
    parts["Python"] = python[0].read_text(encoding="utf-8") if python else "PSF License Agreement"
    for package in packages.values():
        files = [
            f
            for f in package.files or ()
            if re.match(r"(?i)licen[cs]e|copying|notice", f.name) and ".dist-info" in str(f)
        ]
        terms = package.metadata.json
        stated = str(terms.get("license_expression") or terms.get("license") or "")
        texts = [Path(str(f.locate())).read_text(encoding="utf-8", errors="replace") for f in files]
        parts[f"{package.name} {package.version}"] = "\n\n".join(texts) or stated
    for name in sorted(
        {debian_package(source) for source in binaries if _of_system(source)} - {""}
    ):
        if (notice := Path("/usr/share/doc") / name / "copyright").exists():
            parts[name] = notice.read_text(encoding="utf-8", errors="replace")
    path = BUILD / "third-party-notices.txt"
    path.write_text(
        "\n\n".join(f"{'=' * 78}\n{name}\n{'=' * 78}\n\n{text}" for name, text in parts.items()),
        encoding="utf-8",
    )
    return path
