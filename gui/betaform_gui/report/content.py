"""Collect what the report says, as plain data for the template."""

import base64
import binascii
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from betaform import Project, __version__, wording
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.errors import not_one_of, refusal
from betaform.files.pdf import ATTACHMENT, checksum
from betaform.progress import Progress
from betaform.project.file_format import dumps
from betaform.project.studies import Study
from betaform.project.types import TitleBlock
from betaform.studies.kinds import KINDS
from betaform.studies.results import StudyResult
from betaform_gui.report.checks import FORMS, ONE_PAGE, check_section
from betaform_gui.report.parts import (
    Part,
    fingerprint,
    inked,
    table_part,
    text_table,
    words,
)
from betaform_gui.report.studies import study_section, with_own_symbols

PAPERS = {"A4": "a4", "Letter": "us-letter"}
_IMAGE_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}


def report_data(
    project: Project,
    checks: Sequence[CheckResult],
    studies: Sequence[tuple[Study, StudyResult]],
    progress: Progress,
) -> dict[str, Any]:
    """Collect the report of these final results, in the form that the title block names."""
    assert not any(result.provisional for result in checks)
    block = project.report
    for key, choices in (("paper", PAPERS), ("form", FORMS)):
        if getattr(block, key) not in choices:
            raise not_one_of(key, getattr(block, key), choices, table="report", field=key)
    date = block.date or datetime.date.today().isoformat()
    printed = _printed_part(project, checks, [study for study, _ in studies])
    inputs = fingerprint(Project(checks=printed.checks, studies=printed.studies))
    names = {name for check in printed.checks for name in check.names()}
    sections = [check_section(result, block.form) for result in checks]
    sections += [study_section(*pair, names, block.form, progress) for pair in studies]
    text = dumps(printed)
    has_summary = len(sections) > 1 and block.form != ONE_PAGE
    return {
        "title": project.title or "Untitled project",
        "paper": PAPERS[block.paper],
        "logo": _logo(block),
        "job": [["Job", block.job], ["Revision", block.revision], ["Date", date]],
        "signers": [["Prepared by", block.prepared_by], ["Checked by", block.checked_by]],
        "running": "  ·  ".join(
            filter(None, (block.job, block.revision and f"revision {block.revision}", date))
        ),
        "program": f"Betaform {__version__}  ·  inputs {inputs}, attached to this PDF",
        "attachment": {
            "name": ATTACHMENT,
            "text": text,
            "checksum": checksum(text.encode(errors="replace")),
        },
        "summary": list(_summary(checks, studies)) if has_summary else [],
        "sections": sections,
    }


def _printed_part(
    project: Project, checks: Sequence[CheckResult], studies: Sequence[Study]
) -> Project:
    """Cut the project down to what repeats the report, so that other work is not passed on."""
    if any(KINDS[study.kind].uses_project for study in studies):
        return replace(project, studies=tuple(studies))
    names = {result.name for result in checks}
    own = tuple(check for check in project.checks if check.name in names)
    return replace(project, checks=own, studies=tuple(studies))


def _logo(block: TitleBlock) -> str:
    if not block.logo:
        return ""
    try:
        content = base64.b64decode(block.logo, validate=True)
    except (binascii.Error, ValueError):
        content = b""
    kind = next((name for start, name in _IMAGE_TYPES.items() if content.startswith(start)), None)
    if kind is None:
        raise refusal("The logo is not a PNG or JPEG image.", table="report", field="logo")
    place = 'width="300" height="100" preserveAspectRatio="xMaxYMid meet"'
    image = f'<image {place} href="data:image/{kind};base64,{block.logo}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 100">{image}</svg>'


def _summary(
    checks: Sequence[CheckResult], studies: Sequence[tuple[Study, StudyResult]]
) -> Iterator[Part]:
    rows = [
        [
            f"{number}",
            result.name,
            wording.code_word(result) or "none",
            result.status.upper(),
            f"{len(wording.cautions(result)) or ''}",
        ]
        for number, result in enumerate(checks, start=1)
    ]
    if rows:
        titles = "No.|Check|Code check|Reliability|Warnings"
        part = table_part(text_table(titles, rows))
        for cells, result in zip(part["rows"], checks, strict=True):
            if result.code:
                ink = "pass" if result.code.met else "fail"
                figure = wording.code_figure(result) + wording.own_mark(result)
                cells[2] = inked(cells[2], ink) | {"then": figure}
            ink = "unresolved" if wording.is_qualified(result) else result.status
            said = {"then": wording.beside_verdict(result), "under": _period_and_basis(result)}
            cells[3] = inked(cells[3], ink) | said
        yield _with_pages(part, 1)
    rows = [
        [f"{n}", s.name, r.headline, f"{len(r.warnings) or ''}"]
        for n, (s, r) in enumerate(studies, start=len(checks) + 1)
    ]
    if rows:
        part = table_part(text_table("No.|Study|Result|Warnings", rows))
        for cells, (study, outcome) in zip(part["rows"], studies, strict=True):
            cells[2] = words(outcome.headline, with_own_symbols((), study, outcome))
        yield _with_pages(part, len(checks) + 1)


def _period_and_basis(result: CheckResult) -> str:
    period = result.deciding.model.settings.target_period
    over = f"over {years_text(period)}" if period else "no period stated"
    return f"{over}, {wording.basis(result, with_interval=False)}"


def _with_pages(table: Part, first: int) -> Part:
    """Add to a table of the summary the page on which each row's section starts."""
    rows = [[*cells, {"page_of": n}] for n, cells in enumerate(table["rows"], start=first)]
    added = {"columns": "Page", "numeric": True, "longest": 0}
    return table | {key: [*table[key], value] for key, value in added.items()} | {"rows": rows}
