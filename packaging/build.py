"""Build the bundle and this system's installers into dist/. `run.py build` calls this."""

import os
import shutil
import struct
import subprocess
import sys

from layout import BUILD, BUNDLE, DIST, ICON, ROOT, VERSION
from linux import make_archive, make_deb

_VERSION_INFO = """VSVersionInfo(
  ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}),
  kids=[
    StringFileInfo([StringTable('040904B0', [
      StringStruct('ProductName', 'Betaform'), StringStruct('FileDescription', 'Betaform'),
      StringStruct('FileVersion', '{version}'), StringStruct('ProductVersion', '{version}')])]),
    VarFileInfo([VarStruct('Translation', [1033, 1200])])])
"""


def icon_png(size: int) -> bytes:
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader, path = QImageReader(str(ICON)), BUILD / f"betaform-{size}.png"
    reader.setScaledSize(QSize(size, size))
    if not reader.read().save(str(path)):
        sys.exit(f"The icon could not be drawn: {reader.errorString()}")
    return path.read_bytes()


def write_icons() -> None:
    """Write the icons for Windows and macOS. Each is a short index in front of PNG images."""
    images = {size: icon_png(size) for size in (16, 32, 48, 256)}
    index, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, png in images.items():
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(png), offset)
        offset += len(png)
    (BUILD / "betaform.ico").write_bytes(index + b"".join(images.values()))
    kinds = {b"ic07": icon_png(128), b"ic08": images[256], b"ic09": icon_png(512)}
    body = b"".join(kind + struct.pack(">I", 8 + len(png)) + png for kind, png in kinds.items())
    (BUILD / "betaform.icns").write_bytes(b"icns" + struct.pack(">I", 8 + len(body)) + body)


def make_windows_installer() -> None:
    usual = os.path.expandvars(r"%ProgramFiles(x86)%\NSIS")
    if not (makensis := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit("The bundle is built. For the installer, install NSIS and build again.")
    values = {
        "VERSION": VERSION,
        "BUNDLE": BUNDLE,
        "ICON": BUILD / "betaform.ico",
        "OUTPUT": DIST / f"Betaform-{VERSION}-setup.exe",
    }
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run([makensis, "-V2", *defines, ROOT / "packaging" / "installer.nsi"], check=True)


def make_disk_image() -> None:
    stage = BUILD / "dmg"
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(DIST / "Betaform.app", stage / "Betaform.app", symlinks=True)
    (stage / "Applications").symlink_to("/Applications")
    command = ["hdiutil", "create", "-ov", "-format", "UDZO", "-volname", "Betaform", "-srcfolder"]
    subprocess.run([*command, stage, DIST / f"Betaform-{VERSION}.dmg"], check=True)


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    write_icons()
    numbers = (*map(int, VERSION.split(".")[:3]), 0)
    (BUILD / "version.txt").write_text(_VERSION_INFO.format(numbers=numbers, version=VERSION))
    options = [
        "--noconfirm",
        "--log-level",
        "WARN",
        "--distpath",
        str(DIST),
        "--workpath",
        str(BUILD),
    ]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", *options, ROOT / "packaging" / "betaform.spec"],
        check=True,
    )
    makers = {"win32": [make_windows_installer], "darwin": [make_disk_image]}
    for make in makers.get(sys.platform, [make_archive, make_deb]):
        make()
    print(*sorted(DIST.iterdir()), sep="\n")


if __name__ == "__main__":
    main()
