"""List and search the member templates, both the program's and an office's own.

Listing a folder reads only the opening lines of each file. A template is parsed when it is taken.
"""

import contextlib
import re
from collections.abc import Iterable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from betaform.errors import InputError, refusal
from betaform.files import stalls
from betaform.files.text import read_text
from betaform.opening import load
from betaform.project.file_format import parse_toml
from betaform.project.storage import save
from betaform.project.tables import as_tables, as_text
from betaform.project.types import Check, Project
from betaform_resources import templates_folder

_OFFICE = "Office"
_SUFFIX = ".betaform"
_LARGEST_SKETCH = 200_000  # bytes
_PARTS_OF_A_CHECK = re.compile(r"^\[\[?check\.", re.MULTILINE)


@dataclass(frozen=True, kw_only=True)
class Template:
    """A template is the first check of a project file. This holds what the gallery shows of it."""

    path: Path
    group: str  # its folder, such as steel
    name: str
    description: str = ""
    standard: str = ""
    not_checked: str = ""
    sketch: str = ""  # SVG, drawn in currentColor
    fault: str = ""  # why the file cannot be read

    @property
    def is_office(self) -> bool:
        """Tell whether the template comes from the office's folder."""
        return self.group.startswith(_OFFICE)

    @property
    def sentence(self) -> str:
        """Return the first paragraph of the description, on one line."""
        return " ".join(self.description.strip().split("\n\n")[0].split())

    def check(self) -> Check:
        """Read the template in full. Raises InputError if its file is damaged or has gone."""
        if checks := load(self.path).checks:
            return checks[0]
        raise refusal("The file holds no check.", file=str(self.path))


def standard_templates() -> list[Template]:
    """List the program's templates in the order of `order.txt`, and then any that it omits."""
    folder = templates_folder()
    listed = read_text(folder / "order.txt").split()
    order = {folder / f"{name}{_SUFFIX}": number for number, name in enumerate(listed)}
    paths = sorted(folder.glob(f"*/*{_SUFFIX}"), key=lambda p: (order.get(p, len(order)), p))
    return [_listed(path, path.parent.name) for path in paths]


def matching(templates: Iterable[Template], search: str) -> list[Template]:
    """Find the templates in which each word of the search begins a word.

    Those that match by their name come first.
    """
    if not (wanted := _words(search)):
        return list(templates)

    def lacking(*texts: str) -> int:
        own = _words(" ".join(texts))
        return sum(not any(each.startswith(word) for each in own) for word in wanted)

    found = (t for t in templates if not lacking(t.name, t.group, t.sentence, t.standard))
    return sorted(found, key=lambda t: (_words(t.name) != wanted, lacking(t.name, t.group)))


def office_templates(folder: Path) -> dict[Path, Future[Template]]:
    """Start to read the templates in a folder, and in the folders directly within it.

    Each file is read on a thread of its own, so that one that stalls withholds no other.
    Raises OSError if the folder cannot be listed. A share may never answer: see `files.stalls`.
    """
    groups = {}
    for path in sorted(folder.iterdir()):
        if _is_template(path):
            groups[path] = _OFFICE
        elif not path.name.startswith("."):
            with contextlib.suppress(OSError):  # not a folder, or one that is not for this user
                inner = filter(_is_template, sorted(path.iterdir()))
                groups |= dict.fromkeys(inner, f"{_OFFICE}, {path.name}")
    return {path: stalls.started(partial(_listed, path, group)) for path, group in groups.items()}


def file_for(check: Check, folder: Path) -> Path:
    """Return the path at which to save a check as a template, with a name valid on all systems."""
    stem = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", check.name).split())[:80].strip(". ")
    if not stem or re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem, re.IGNORECASE):
        stem = f"Template {stem}".strip()
    return folder / f"{stem}{_SUFFIX}"


def save_template(check: Check, path: Path) -> None:
    """Write a check as a template. Raises OSError if that is not possible."""
    save(Project(checks=(check,)), path)


def _words(text: str) -> list[str]:
    """Split a text into runs of letters and of digits, so that EN1993 finds EN 1993."""
    return re.findall(r"\d+|[^\W\d_]+", text.casefold())


def _is_template(path: Path) -> bool:
    return path.suffix.lower() == _SUFFIX and not path.name.startswith((".", "~"))


def _listed(path: Path, group: str) -> Template:
    template = Template(path=path, group=group, name=path.stem)
    try:
        head = _head(read_text(path))
        keys = ("name", "description", "standard", "not_checked")
        texts: dict[str, Any] = {key: as_text(head[key], key) for key in keys if head.get(key)}
    except InputError as error:
        return replace(template, fault=str(error))
    return replace(template, **texts, sketch=_sketch(path.with_suffix(".svg")))


def _head(text: str) -> dict[str, Any]:
    """Read the top-level keys of a file's first check, without parsing the rest if possible."""
    try:
        table = parse_toml(_PARTS_OF_A_CHECK.split(text, maxsplit=1)[0])
    except InputError:  # the cut may have fallen within a long text
        table = parse_toml(text)
    if checks := as_tables(table.get("check", []), "check"):
        return checks[0]
    raise refusal("The file holds no check.")


def _sketch(path: Path) -> str:
    try:
        text = read_text(path) if path.stat().st_size <= _LARGEST_SKETCH else ""
    except (OSError, InputError):
        return ""
    # To draw a linked picture, the window would have to wait for a drive.
    return "" if re.search(r"<(\w+:)?(image|feImage)\b", text) else text
