"""Make the pieces of a report, as plain data for the template."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from betaform import Project
from betaform.formula.layout import symbol
from betaform.formula.symbols import runs, typeset
from betaform.number_text import NumberText, exact, exact_percent
from betaform.plots.figure import Figure
from betaform.present.tables import BETA, PF
from betaform.project.file_format import dumps
from betaform.table import Column, Table
from betaform_gui.report import svg

Part = dict[str, Any]
Words = str | list[list[str]]  # plain text, or runs of text that each have a subscript
Names = Collection[str]  # those to typeset as symbols

_ON_SCREEN = {"xk": "x_k", "xd": "x_d", "Pf": "P_f"}  # labels that the window does not typeset
_LONGEST_SOURCE = 16  # characters in a table's cell; a longer source goes under the table
_MANY_COLUMNS = 7
_ALSO_UNITS = ("psi",)
_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+")


def words(text: str, names: Names) -> Words:
    """Prepare text for the template, typesetting these names whether spelt chi_LT or χ_LT."""
    if not names or not text:
        return text
    spellings, symbols = _vocabulary(frozenset(names))

    def spell(found: re.Match[str]) -> str:
        each = (spellings.get(word, word) for word in found[0].split(","))
        return spellings.get(found[0]) or ",".join(each)

    spelt = re.sub(r"\w+(?:,\w+)*", spell, text)
    cut = [list(run) for run in runs(spelt, symbols)]
    return cut if cut != [[text, ""]] else text


@lru_cache(maxsize=8)
def _vocabulary(names: frozenset[str]) -> tuple[dict[str, str], frozenset[str]]:
    spellings = _ON_SCREEN | {"_".join(typeset(n)): n for n in names if typeset(n).subscript}
    spellings = {word: name for word, name in spellings.items() if word not in names}
    return spellings, names.union(spellings.values()).difference(_ALSO_UNITS)


def with_powers(figures: str) -> str:
    """Rewrite figures such as 1.6e-5 as 1.6·10⁻⁵."""
    return re.sub(r"(?<=\d)e([-−+]?\d+)", lambda e: f"·10{e[1].translate(_RAISED)}", figures)


def inked(text: str, ink: str) -> Part:
    """Make a table's cell in the colour of a verdict."""
    return {"ink": ink, "text": text}


def words_part(kind: str, text: str, names: Names = ()) -> Part:
    """Make a title, heading, text, note or warning."""
    return {"kind": kind, "text": words(text, names)}


def fields_part(title: str, fields: Sequence[Sequence[str]], names: Names = ()) -> Part:
    """Make a list of labels with their values, under a title that may be empty."""
    shown = [[words(label, names), words(value, names)] for label, value in fields]
    return {"kind": "fields", "title": title, "fields": shown}


def table_part(table: Table, names: Names = (), in_cells: Collection[int] | None = None) -> Part:
    """Make a table without its empty columns, with names typeset in `in_cells`, or in all."""
    kept = [i for i in range(len(table.columns)) if _is_filled(table, i) or not table.rows]

    def cell(text: str, column: int) -> Words | Part:
        if isinstance(text, NumberText):
            return with_powers(text)
        has_symbols = in_cells is None or column in in_cells
        own = names if has_symbols and not table.columns[column].verbatim else ()
        stands_alone = column == 0 or in_cells is not None
        return {"symbol": symbol(text, own)} if stands_alone and text in own else words(text, own)

    rows = list(table.rows)
    return {
        "kind": "table",
        "columns": [words(table.columns[i].title, names) for i in kept],
        "numeric": [table.columns[i].numeric for i in kept],
        # The template measures only these rows to share out the width.
        "longest": [max(range(len(rows)), key=lambda n: len(rows[n][i]), default=0) for i in kept],
        "rows": [[cell(row[i], i) for i in kept] for row in rows],
    }


def halves_part(table: Table, names: Names = (), in_cells: Collection[int] | None = None) -> Part:
    """Set a narrow table in two halves, side by side."""
    whole, middle = table_part(table, names, in_cells), (len(table.rows) + 1) // 2
    halves = [rows for rows in (whole["rows"][:middle], whole["rows"][middle:]) if rows]
    return {"kind": "halves", "tables": [whole | {"rows": rows, "longest": []} for rows in halves]}


def _is_filled(table: Table, column: int) -> bool:
    return any(row[column] not in ("", "–") for row in table.rows)


def legend(table: Table, names: Names = ()) -> list[Part]:
    """Make a note on what the columns of figures mean, which the window gives as tooltips."""
    titles: dict[str, list[str]] = {}
    for place, column in enumerate(table.columns):
        if (
            column.numeric
            and column.meaning
            and column not in (BETA, PF)
            and _is_filled(table, place)
        ):
            titles.setdefault(column.meaning, []).append(column.title)
    note = " ".join(
        f"{', '.join(dict.fromkeys(own))}: {meaning}" for meaning, own in titles.items()
    )
    return [words_part("note", note, names)] if note else []


def cards_part(cards: Sequence[tuple[str, str, Sequence[str]]], names: Names = ()) -> Part:
    """Set verdicts side by side, each with its ink, its headline and some lines."""
    shown = [
        [ink, words(head, names), [words(line, names) for line in lines]]
        for ink, head, lines in cards
    ]
    return {"kind": "cards", "cards": shown}


def titled(
    title: str, table: Table, names: Names = (), in_cells: Collection[int] | None = None
) -> list[Part]:
    """Put a table under its heading, or return nothing if it has no rows."""
    heading = words_part("heading", title, names)
    return [heading, table_part(table, names, in_cells)] if table.rows else []


def with_numbered_sources(table: Table) -> tuple[Table, list[Part]]:
    """Replace the long sources in a table's last column by numbers, and list them below."""
    long = dict.fromkeys(row[-1] for row in table.rows if len(row[-1]) > _LONGEST_SOURCE)
    numbers = {source: f"[{number}]" for number, source in enumerate(long, start=1)}
    rows = [[*row[:-1], numbers.get(row[-1], row[-1])] for row in table.rows]
    return replace(table, rows=rows), _key_to(numbers)


def with_repeats_numbered(table: Table) -> tuple[Table, list[Part]]:
    """Replace long phrases that repeat in a wide table by numbers, and list them below."""
    numbers: dict[str, str] = {}
    rows = [list(row) for row in table.rows]
    for place, column in enumerate(table.columns if len(table.columns) > _MANY_COLUMNS else ()):
        long = [row for row in rows if len(row[place]) > _LONGEST_SOURCE]
        phrases = {row[place] for row in long}
        if not column.numeric and not column.verbatim and len(phrases) < min(len(long), 6):
            for row in long:
                row[place] = numbers.setdefault(row[place], f"[{len(numbers) + 1}]")
    return replace(table, rows=rows), _key_to(numbers)


def _key_to(numbers: Mapping[str, str]) -> list[Part]:
    note = "  ".join(f"{number} {text.rstrip('.')}." for text, number in numbers.items())
    return [words_part("note", note)] if note else []


def text_table(titles: str, rows: Sequence[Sequence[str]], numeric: Sequence[str] = ()) -> Table:
    """Make a table from rows of text, and column titles that are parted by |."""
    return Table([Column(title, numeric=title in numeric) for title in titles.split("|")], rows)


def figures_part(
    figures: Sequence[tuple[str, Figure | None]], names: Names = (), columns: int = 2
) -> Part:
    """Draw figures with their titles, so many to a row."""
    drawn = [
        {"svg": svg.draw(f, names, columns), "caption": words(f"{title}. {f.caption}", names)}
        for title, f in figures
        if f
    ]
    return {"kind": "figures", "figures": drawn, "columns": columns}


def entry_words(entry: object, as_percent: bool = False) -> str:
    """Write a field as it was typed."""
    if isinstance(entry, tuple):
        return "; ".join(entry_words(each, as_percent) for each in entry)
    if isinstance(entry, int | float):
        return exact_percent(entry) if as_percent else exact(entry)
    return "" if entry is None else str(entry)


def fingerprint(project: Project) -> str:
    """Return a digest of the inputs as they are saved, so layout and comments do not count."""
    digest = hashlib.sha256(dumps(project).encode(errors="replace")).hexdigest()
    return "-".join(digest[at : at + 4] for at in (0, 4, 8))
