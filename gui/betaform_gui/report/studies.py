"""Write the report's section on a study."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from betaform.fields import Field
from betaform.formula.symbols import typeset
from betaform.plots.figure import Figure
from betaform.present.worked.sheet import CODE_SYMBOLS
from betaform.progress import Progress
from betaform.project.studies import Study
from betaform.studies.kinds import KINDS, TABLE_KINDS
from betaform.studies.results import StudyResult
from betaform.table import Column, Table
from betaform_gui.report.checks import check_parts
from betaform_gui.report.parts import (
    Names,
    Part,
    cards_part,
    entry_words,
    fields_part,
    figures_part,
    legend,
    table_part,
    titled,
    with_repeats_numbered,
    words_part,
)

_SYMBOL = re.compile(r"\b[^\W\d_]_(?:0\.\d+|[^\W_]{1,2})\b")


def study_section(
    study: Study, result: StudyResult, names: Names, form: str, progress: Progress
) -> dict[str, Any]:
    """Collect a study's inputs, tables and plots, and the working of each governing member."""
    figures = [(title, make(progress)) for title, make in result.figures.items()]
    names = with_own_symbols(names, study, result, [figure for _, figure in figures if figure])
    parts = [cards_part([("study", result.headline, [result.summary])], names)]
    parts += [words_part("warning", warning) for warning in result.warnings]
    texts = (KINDS[study.kind].question, study.description)
    parts += [words_part("text", text, names) for text in texts if text]
    parts += [words_part("heading", "Inputs"), *_inputs(study, names)]
    for title, table in result.tables.items():
        printed = replace(table, rows=table.rows[: table.printed_rows])
        printed, phrases = with_repeats_numbered(printed)
        parts += [*titled(title, printed, names), *phrases]
        parts += legend(printed, names)
    if figures:
        parts += [words_part("heading", "Plots"), figures_part(figures, names)]
    for title, member in result.governing(progress) if result.governing else ():
        parts += [words_part("title", f"{title}: {member.name}"), *check_parts(member, form)]
    return {"name": study.name, "parts": parts}


def with_own_symbols(
    names: Names, study: Study, result: StudyResult, figures: Sequence[Figure] = ()
) -> Names:
    """Add to these names the symbols in the study's labels, such as V_R, and the codes' own."""
    if study.kind in TABLE_KINDS:  # its labels come from the user's table
        return names
    texts = [field.title for group in KINDS[study.kind].sections for field in group.fields]
    texts += [column.title for table in result.tables.values() for column in table.columns]
    texts += [text for each in figures for text in (each.x.label, each.y.label, each.caption)]
    texts += [series.label for each in figures for series in each.series]
    texts += [result.headline, result.summary]
    # Of two spellings, such as gamma_G and γ_G, neither would be typeset.
    added = {typeset(name): name for name in (*_SYMBOL.findall(" ".join(texts)), *CODE_SYMBOLS)}
    taken = set(map(typeset, names))
    return {*names, *(name for symbol, name in added.items() if symbol not in taken)}


def _inputs(study: Study, names: Names) -> Iterator[Part]:
    """List the study's fields, under the labels that they have in the window."""
    for group in KINDS[study.kind].sections:
        if not group.rows:
            texts = (
                (f.title, _text(study, f) or f.placeholder)
                for f in group.fields
                if f.counts_in(study)
            )
            if given := [[title, text] for title, text in texts if text]:
                yield fields_part(group.title, given, names)
        elif records := getattr(study, group.rows):
            columns = [Column(field.title, numeric=field.numeric) for field in group.fields]
            rows = [[_text(record, field) for field in group.fields] for record in records]
            yield words_part("subheading", group.title)
            yield table_part(Table(columns, rows), names)


def _text(record: object, field: Field) -> str:
    value = getattr(record, field.key)
    if isinstance(value, str):
        return field.choices.get(value, value)
    return entry_words(value, field.kind in ("percent", "percents"))
