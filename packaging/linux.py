"""Build the Debian package and the portable archive."""

import os
import platform
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

from contents import debian_package
from layout import BUILD, BUNDLE, DIST, ICON, VERSION

_DESKTOP_ENTRY = """[Desktop Entry]
Type=Application
Name=Betaform
Comment=Reliability-based design checks
Exec=/opt/betaform/betaform %f
Icon=betaform
MimeType=application/x-betaform;
Categories=Science;Engineering;
"""
_MIME_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-betaform">
    <comment>Betaform project</comment>
    <sub-class-of type="text/plain"/>
    <icon name="betaform"/>
    <glob pattern="*.betaform"/>
  </mime-type>
</mime-info>
"""
_CONTROL = """Package: betaform
Version: {version}
Architecture: {architecture}
Maintainer: The Betaform developers
Section: science
Priority: optional
Installed-Size: {size}
Depends: {depends}
Recommends: shared-mime-info, desktop-file-utils, hicolor-icon-theme
Description: reliability-based design checks for structural engineers
 Shows the reliability index, safety factors and partial factors of a design
 as you type, and verifies them by a second method.
"""
_ARCHIVE_NOTE = """Betaform checks a structural design by its reliability.

Run ./betaform in this folder, and keep _internal beside it. Nothing is installed.
Help > Manual has the manual, and ./betaform --help the commands.
"""


def make_archive() -> None:
    path = DIST / f"betaform-{VERSION}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=4) as archive:
        archive.add(BUNDLE, "betaform")
        (note := BUILD / "README.txt").write_text(_ARCHIVE_NOTE, encoding="utf-8")
        archive.add(note, "betaform/README.txt")


def _output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def _dependencies() -> list[str]:
    """List the packages of the libraries that the bundle links to, but does not hold."""
    files = [path for path in BUNDLE.rglob("*.so*") if path.is_file()]
    linked = set(
        re.findall(r"NEEDED\s+(\S+)", _output("objdump", "-p", BUNDLE / "betaform", *files))
    )
    packages = {debian_package(name) for name in linked - {path.name for path in files}}
    glibc = platform.libc_ver()[1]
    return [f"libc6 (>= {glibc})", *sorted(packages - {"", "libc6"}), "fonts-dejavu-core"]


def make_deb() -> None:
    if not shutil.which("dpkg-deb"):
        print("There is no dpkg-deb here, so no .deb is built.")
        return
    stage = BUILD / "deb"
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(BUNDLE, stage / "opt" / "betaform", symlinks=True, copy_function=os.link)
    architecture = _output("dpkg", "--print-architecture").strip()
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*")) // 1024
    depends = ", ".join(_dependencies())
    files = {
        "DEBIAN/control": _CONTROL.format(
            version=VERSION, architecture=architecture, size=size, depends=depends
        ),
        "usr/share/applications/betaform.desktop": _DESKTOP_ENTRY,
        "usr/share/mime/packages/betaform.xml": _MIME_TYPE,
        "usr/share/icons/hicolor/scalable/apps/betaform.svg": ICON.read_text(encoding="utf-8"),
        "usr/share/doc/betaform/copyright": (BUILD / "third-party-notices.txt").read_text(
            encoding="utf-8"
        ),
    }
    for name, text in files.items():
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        (stage / name).write_text(text, encoding="utf-8")
    (stage / "usr" / "bin").mkdir()
    (stage / "usr" / "bin" / "betaform").symlink_to("/opt/betaform/betaform")
    package = DIST / f"betaform_{VERSION}_{architecture}.deb"
    subprocess.run(
        ["dpkg-deb", "--root-owner-group", "-Zgzip", "-z4", "--build", stage, package], check=True
    )
