"""Locate the examples, tables, templates, icons and manual that ship with Betaform."""

from pathlib import Path

_HERE = Path(__file__).parent

FIRST_EXAMPLE = "office-floor"
EXAMPLES = {
    "office-floor": "Office floor: beam, column and joist",
    "portal-frame": "Portal frame: three mechanisms in series",
    "proof-loaded-bridge": "Existing: a slab bridge with a proof load",
    "cored-column": "Existing: a column from cores",
    "corroding-hanger": "Existing: a corroding hanger",
    "inspected-weld": "Existing: a weld with an inspection",
    "form-pitfalls": "Where FORM goes wrong",
    "ang-safety-factors": "Ang: safety factors and extended reliability",
    "ferry-borges-castanheta": "Ferry Borges and Castanheta: factors and loads",
    "factor-split": "Second-moment partial factors",
    "tubular-joints": "Ditlevsen: tubular joints, costs and formats",
    "replacement-vector": "Ditlevsen: the replacement vector",
    "eurocode-load-factors": "Calibration of the Eurocode load factors",
    "reference-checks": "Checks with known answers",
}
_MANUAL_PAGES = {
    "Using Betaform": (
        "tasks", "window", "templates", "catalogues", "codes", "library", "report", "schedules",
        "data", "assessment", "calibration", "studies",
    ),
    "Reference": (
        "inputs", "units", "combinations", "tables", "methods", "study-methods", "sources",
        "papers", "file-format", "commands", "installing",
    ),
    "Developing": ("development", "measurements"),
}  # fmt: skip


def example_path(name: str) -> Path:
    return _HERE / "examples" / f"{name}.betaform"


def icon_svg(name: str) -> str:
    return (_HERE / "icons" / f"{name}.svg").read_text(encoding="utf-8")


def manual_pages() -> dict[str, list[Path]]:
    """List the pages in each part of the manual. In a checkout they are the docs themselves."""
    folder = _HERE / "manual" if (_HERE / "manual").is_dir() else _HERE.parents[1] / "docs"
    return {
        part: [folder / f"{name}.md" for name in names] for part, names in _MANUAL_PAGES.items()
    }


def third_party_notices() -> str:
    """Return the third-party notices, which only a built bundle has, or else ""."""
    path = _HERE / "third-party-notices.txt"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def table_path(name: str) -> Path:
    return _HERE / "tables" / f"{name}.toml"


def member_cases_paths() -> list[Path]:
    """List the files of cases, computed elsewhere, that the member templates must reproduce."""
    return sorted((_HERE / "tables" / "members").glob("*.json"))


def catalogue_path(key: str) -> Path:
    """Return the path of a catalogue of sections or grades."""
    return _HERE / "catalogues" / f"{key}.toml"


def templates_folder() -> Path:
    """Return the folder that holds a folder of member templates for each material."""
    return _HERE / "templates"


def report_source() -> str:
    """Return the report's Typst template, with the definitions for its formulas in front."""
    paths = (_HERE / "report" / name for name in ("formula.typ", "report.typ"))
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)
