"""The licence notices, the declared versions and the workflow."""

import importlib
import re
import shutil
import subprocess
from importlib import metadata
from pathlib import Path

import pytest
import typst

ROOT = Path(__file__).parents[1]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


def test_the_notices_cover_the_fonts_in_typst(script):
    text = script("notices").notices({})
    for family in typst.Fonts(include_system_fonts=False).families():
        assert family.replace(" ", "") in text.replace(" ", "")
    for words in ("Libertinus Project Authors", "SIL OPEN FONT LICENSE", "LaTeX Project Public"):
        assert words in text
    for words in ("a document which uses this font", "If you distribute the fonts as they are"):
        assert words in text  # the exceptions that let a font under the GPL ship


@pytest.mark.parametrize(("package", "crate"), [("typst", "krilla"), ("python-calamine", "zip")])
def test_the_notices_cover_the_rust_components(script, package, crate):
    if not any("sboms" in file.parts for file in metadata.files(package)):
        pytest.skip("an older wheel, which lists no components and is never bundled")
    part = script("notices").notices({}).partition(f"Rust components of {package}")[2]
    assert re.search(rf"^{crate} [\d.]+: MIT.* Copyright \w", part, re.MULTILINE)
    assert "Permission is hereby granted, free of charge" in part.partition("\nMIT\n")[2]


def test_a_licence_that_nobody_has_read_stops_the_build(script, monkeypatch):
    monkeypatch.setattr(script("notices"), "rust_crates", lambda _: {"new 1": ("AGPL-3.0", "")})
    with pytest.raises(LookupError, match="AGPL"):
        script("notices").notices({})


def test_every_dependency_has_a_floor_and_none_is_known_to_fail(script):
    floors = dict(line.split("==") for line in script("floors").floors())
    least = {name: tuple(map(int, version.split("."))) for name, version in floors.items()}
    assert least["pint"] >= (0, 25)  # earlier ones lack units that the tests compare with
    assert least["PySide6-Essentials"] >= (6, 12, 1)  # earlier ones delete menus, or crash at exit


@pytest.mark.skipif(not shutil.which("actionlint"), reason="needs actionlint")
def test_the_workflow_is_valid():
    assert subprocess.call(["actionlint", ROOT / ".github" / "workflows" / "build.yml"]) == 0
