"""Make the licence notices for all that the bundle holds, from the installed packages.

`licences/` has the standard text of each licence under its SPDX name, if it has one. A component
whose licence is not there stops the build, so that a person reads the new terms.
"""

import json
import re
import struct
import sys
import sysconfig
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

_HERE = Path(__file__).parent
_QT = """Betaform uses Qt and PySide6 under the GNU Lesser General Public License, version 3
(LGPL-3.0-only, below). They are unmodified shared libraries in this folder, which you may replace.
Their source, with the licences of the code that they include, is at
https://download.qt.io/official_releases/."""
_TYPST_DATA = """Typst also embeds colour profiles (CC0-1.0), PDFium's Foxit fonts (Copyright the
PDFium Authors; BSD-3-Clause), and data derived from the standards of the WHATWG (Copyright WHATWG:
Apple, Google, Mozilla, Microsoft; BSD-3-Clause) and from WAI-ARIA 1.1 and Referrer Policy
(Copyright 2017 World Wide Web Consortium; W3C-20150513). All are unmodified. They, the fonts and
their full notices are at https://github.com/typst/typst-assets."""
# By the words of a font's own notice. The GUST Font License is the LPPL with a request added.
_FONT_LICENCES = {
    "SIL Open Font License": "OFL-1.1",
    "GUST Font License": "LPPL-1.3c",
    "GPL3+FE": "NewCM-exceptions",  # to the GPL, whose text is always there
    "Bitstream Vera Fonts Copyright": None,  # the notice holds the whole licence
}
_FONT_START = re.compile(
    rb"(?:OTTO|\0\x01\0\0)\0[\x08-\x20].{6}(?:BASE|CFF |DSIG|FFTM|GDEF|GPOS|GSUB|OS/2)", re.DOTALL
)
_COPYRIGHT, _FULL_NAME, _TERMS = 0, 4, 13  # records of an OpenType naming table


def notices(others: dict[str, str]) -> str:
    """Write all the notices as one text. `others` has those of system libraries, by name."""
    licences = {"LGPL-3.0-only", "GPL-3.0-only", "CC0-1.0", "BSD-3-Clause", "W3C-20150513"}
    parts = {"Qt and PySide6": _QT, "Python": _python_licence()}
    for package in _packages():
        parts[f"{package.name} {package.version}"] = _own_licence(package)
        if crates := rust_crates(package):
            lines = (f"{crate}: {terms}. {origin}" for crate, (terms, origin) in crates.items())
            parts[f"Rust components of {package.name}"] = "\n".join(lines)
            for terms, _ in crates.values():
                licences |= set(re.findall(r"[\w.+-]+", terms)) - {"AND", "OR", "WITH"}
    fonts = typst_fonts()
    said = (f"{', '.join(names)}\n{notice}" for notice, names in fonts.items())
    parts["Fonts and data in Typst"] = "\n\n".join((*said, _TYPST_DATA))
    licences |= {licence for notice in fonts if (licence := _font_licence(notice))}
    parts |= others
    parts |= {name: _licence_text(name) for name in sorted(licences)}
    rule = "=" * 78
    return "\n\n".join(f"{rule}\n{name}\n{rule}\n\n{text}" for name, text in parts.items())


def _licence_text(name: str) -> str:
    if not (path := _HERE / "licences" / f"{name}.txt").exists():
        raise LookupError(f"A component has the licence {name}. If it may ship, add {path}.")
    return path.read_text(encoding="utf-8")


def _python_licence() -> str:
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    found = [home / "LICENSE.txt" for home in homes if (home / "LICENSE.txt").exists()]
    return found[0].read_text(encoding="utf-8") if found else "PSF License Agreement"


def _packages() -> list[metadata.Distribution]:
    """List Betaform's dependencies, and theirs in turn."""
    project = tomllib.loads((_HERE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    wanted, found = list(project["project"]["dependencies"]), {}
    for line in wanted:
        name = re.split(r"[^\w.-]", line)[0].lower().replace("_", "-")
        if "extra ==" not in line and name not in found:
            try:
                found[name] = metadata.distribution(name)
            except metadata.PackageNotFoundError:
                continue  # it is for another platform
            wanted += found[name].requires or ()
    return list(found.values())


def _files(package: metadata.Distribution, pattern: str) -> list[Path]:
    files = package.files or ()
    return [Path(str(file.locate())) for file in files if re.search(pattern, file.as_posix())]


def _own_licence(package: metadata.Distribution) -> str:
    files = _files(package, r"(?i)\.dist-info/(.*/)?(licen[cs]e|copying|notice)[^/]*$")
    texts = [file.read_text(encoding="utf-8", errors="replace") for file in files]
    terms = package.metadata.json
    return "\n\n".join(texts) or str(terms.get("license_expression") or terms.get("license") or "")


def rust_crates(package: metadata.Distribution) -> dict[str, tuple[str, str]]:
    """Return the licence and origin of each Rust crate in the wheel's CycloneDX list."""
    crates = {}
    for file in _files(package, r"\.dist-info/sboms/.*\.json$"):
        for part in json.loads(file.read_bytes()).get("components", ()):
            if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded":
                terms = (
                    each.get("expression") or each["license"]["id"] for each in part["licenses"]
                )
                authors = re.sub(r"\s*<[^>]*>", "", part.get("author") or "its authors")
                source = f"https://crates.io/crates/{part['name']}/{part['version']}"
                crates[f"{part['name']} {part['version']}"] = (
                    " ".join(" AND ".join(terms).split()),
                    f"Copyright {authors}. Source: {source}",
                )
    return crates


def typst_fonts() -> dict[str, list[str]]:
    """Find the fonts inside Typst's library, grouped by the notice that each carries."""
    (library,) = _files(metadata.distribution("typst"), r"/_typst[^/]*\.(so|pyd)$")
    fonts: dict[str, list[str]] = {}
    for records in _naming_tables(library.read_bytes()):
        notice = "\n".join(records[key].strip() for key in (_COPYRIGHT, _TERMS) if key in records)
        if records[_FULL_NAME] not in (names := fonts.setdefault(notice, [])):
            names.append(records[_FULL_NAME])
    if not fonts:
        raise LookupError(f"No fonts were found in {library}.")
    return fonts


def _naming_tables(binary: bytes) -> Iterator[dict[int, str]]:
    for found in _FONT_START.finditer(binary):
        font = found.start()
        directory = binary[font + 12 : font + 12 + 16 * binary[font + 5]]
        table = font + dict(struct.iter_unpack(">4s4xI4x", directory))[b"name"]
        count, strings = struct.unpack_from(">2H", binary, table + 2)
        texts = table + strings
        records = struct.iter_unpack(">H4x3H", binary[table + 6 : table + 6 + 12 * count])
        yield {
            key: binary[texts + start : texts + start + length].decode("utf-16-be")
            for platform, key, length, start in records
            if platform == 3  # the records for Windows, which every font has
        }


def _font_licence(notice: str) -> str | None:
    for words, licence in _FONT_LICENCES.items():
        if words in notice:
            return licence
    raise LookupError(f"A font in Typst has terms that are not known here: {notice}")
