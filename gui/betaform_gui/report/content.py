"""What the report says, as plain data for the template."""

import base64
import binascii
import datetime
import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from betaform import Check, Project, __version__
from betaform.design import code_tables, tables, wording
from betaform.design.periods import years_text
from betaform.design.results import CheckResult
from betaform.design.variable_edits import echo
from betaform.errors import not_one_of, refusal
from betaform.formula.layout import layout
from betaform.number_text import exact, fixed, percent, rounded
from betaform.plots import planes, uspace
from betaform.plots.convergence import convergence_figure
from betaform.plots.densities import sides_figure
from betaform.plots.figure import Figure
from betaform.plots.rankings import shares_figure
from betaform.project.file_format import dumps
from betaform.project.studies import Study
from betaform.project.tables import plain_keys, row_types
from betaform.project.types import ACTIONS, COMBINE_RULES, TitleBlock
from betaform.studies.kinds import KINDS
from betaform.studies.results import StudyResult
from betaform.table import Column, Table
from betaform_gui.report import svg

Part = dict[str, Any]
Progress = Callable[[float], None]
PAPERS = {"A4": "a4", "Letter": "us-letter"}
_ON_SCREEN = re.compile(r"\b(Click|Drag|Double-click) [^.]*\.")  # no use on paper
_IN_THE_RESULTS = ("values", "members", "lines", "column")  # inputs that a result table repeats
_IMAGE_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}


def report_data(
    project: Project,
    checks: Sequence[CheckResult],
    studies: Sequence[tuple[Study, StudyResult]],
    progress: Progress,
) -> dict[str, Any]:
    assert not any(result.provisional for result in checks)
    block = project.report
    if block.paper not in PAPERS:
        raise not_one_of("paper", block.paper, PAPERS, table="report", field="paper")
    date = block.date or datetime.date.today().isoformat()
    cells = {
        "Job": block.job,
        "Prepared by": block.prepared_by,
        "Checked by": block.checked_by,
        "Date": date,
        "Revision": block.revision,
    }
    inputs = fingerprint(Project(checks=project.checks, studies=project.studies))
    return {
        "title": project.title or "Untitled project",
        "paper": PAPERS[block.paper],
        "logo": _logo(block),
        "title_block": list(cells.items()),
        "running": "  ·  ".join(
            filter(None, (block.job, block.revision and f"revision {block.revision}", date))
        ),
        "program": f"Betaform {__version__}  ·  fingerprint of the project's inputs {inputs}",
        "summary": list(_summary(checks, studies)),
        "sections": [
            *map(_check_section, checks),
            *(_study_section(*pair, progress) for pair in studies),
        ],
    }


def fingerprint(project: Project) -> str:
    """Of the inputs as Betaform saves them, so the file's layout and comments do not count."""
    digest = hashlib.sha256(dumps(project).encode(errors="replace")).hexdigest()
    return "-".join(digest[at : at + 4] for at in (0, 4, 8))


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


def _words(kind: str, text: str) -> Part:
    return {"kind": kind, "text": text}


def _table(table: Table) -> Part:
    """Without the columns that are empty throughout."""
    kept = [
        i for i in range(len(table.columns)) if any(row[i] for row in table.rows) or not table.rows
    ]
    return {
        "kind": "table",
        "columns": [table.columns[i].title for i in kept],
        "numeric": [table.columns[i].numeric for i in kept],
        "rows": [[row[i] for i in kept] for row in table.rows],
    }


def _titled(title: str, table: Table) -> list[Part]:
    return [_words("heading", title), _table(table)] if table.rows else []


def _text_table(titles: str, rows: Sequence[Sequence[str]], numeric: Sequence[str] = ()) -> Table:
    return Table([Column(title, numeric=title in numeric) for title in titles.split("|")], rows)


def _figures(figures: Sequence[tuple[str, Figure | None]]) -> Part:
    drawn = [
        {"svg": svg.draw(f), "caption": f"{title}. {_ON_SCREEN.sub('', f.caption)}"}
        for title, f in figures
        if f
    ]
    return {"kind": "figures", "figures": drawn}


def _summary(
    checks: Sequence[CheckResult], studies: Sequence[tuple[Study, StudyResult]]
) -> Iterator[Part]:
    rows = [
        [
            f"{number}",
            result.name,
            result.status.upper(),
            wording.against_target(result),
            years_text(period) if (period := result.model.settings.target_period) else "not stated",
            wording.basis(result).split(",")[0],
            wording.code_verdict(result).split(" in ")[0].removeprefix("Code "),
            f"{len(result.warnings) or ''}",
        ]
        for number, result in enumerate(checks, start=1)
    ]
    if rows:
        yield _table(
            _text_table("No.|Check|Verdict|Reliability|Period|Basis|Code check|Warnings", rows)
        )
    rows = [
        [f"{n}", s.name, r.headline, f"{len(r.warnings) or ''}"]
        for n, (s, r) in enumerate(studies, start=len(checks) + 1)
    ]
    if rows:
        yield _table(_text_table("No.|Study|Result|Warnings", rows))
    yield _words(
        "note",
        "β = −Φ⁻¹(Pf) is the reliability index, and holds only with the distributions "
        "listed. 'Verified' "
        "means that a second method computed it; it does not vouch for the model. Targets, "
        "factors and "
        "models from codes are the recommended ones, and national annexes may differ.",
    )


def _check_section(result: CheckResult) -> dict[str, Any]:
    check = result.model.check
    lines = [f"{wording.probability_text(result)}, {wording.basis(result)}.", _target(result)]
    lines += [wording.code_verdict(result) + "."] if result.code else []
    parts = [_words("warning", warning) for warning in result.warnings]
    parts += [_words("text", check.description)] if check.description else []
    seed = result.model.settings.plan.seed
    parts.append(
        _words(
            "note",
            f"To repeat: Betaform {__version__}, method '{check.method}', seed {seed}, "
            f"fingerprint of this check {fingerprint(Project(checks=(check,)))}.",
        )
    )
    parts += [*_limit_state(result), *_inputs(result), *_results(result)]
    headline = f"{result.status.upper()}   {wording.against_target(result)}"
    return {
        "name": check.name,
        "status": result.status,
        "headline": headline,
        "lines": lines,
        "parts": parts,
    }


def _target(result: CheckResult) -> str:
    period, source = result.model.settings.target_period, result.model.check.target_source
    over = f"over {years_text(period)}" if period else "with no reference period stated"
    return f"Target β = {fixed(result.target_beta)} {over}{f' ({source})' if source else ''}."


def _limit_state(result: CheckResult) -> Iterator[Part]:
    model, check = result.model, result.model.check
    rows = [
        {
            "label": ", ".join(filter(None, (mode.name, key, compiled.unit))),
            "box": layout(text),
            "text": text,
        }
        for mode, compiled in zip(check.modes, model.modes, strict=True)
        for key, text in mode.formulas().items()
    ]
    nu = model.settings.judgment_factor
    rule = (
        "g < 0"
        if check.modes[0].g is not None
        else f"resistance < {'' if nu == 1 else f'{exact(nu)} × '}load"
    )
    system = (
        f", in {'any one' if check.system == 'series' else 'all'} of the modes"
        if model.is_system
        else ""
    )
    units = (
        "Units are converted."
        if check.units == "convert"
        else "Units are labels, and are not converted."
    )
    combined = (
        f" Variable loads lead in turn, by {COMBINE_RULES[check.combine]}; {model.leading} governs."
        if result.cases
        else ""
    )
    yield from (_words("heading", "Limit state"), {"kind": "formulas", "rows": rows})
    yield _words("note", f"Failure is {rule}{system}. {units}{combined}")


def _entry(entry: object) -> str:
    if isinstance(entry, tuple):
        return "; ".join(map(_entry, entry))
    return "" if entry is None else exact(entry) if isinstance(entry, int | float) else str(entry)


def _inputs(result: CheckResult) -> Iterator[Part]:
    model, check = result.model, result.model.check
    sources = list(
        dict.fromkeys(variable.source for variable in check.variables if variable.source)
    )
    rows, notes = [], []
    for variable in check.variables:
        found, specified = result.variables[variable.name], model.variables[variable.name]
        given = {
            key: getattr(variable, key)
            for key in plain_keys(type(variable))
            if key
            in (*variable.entries(), "period", "intervals", "companion_mean", "companion_std")
        }
        source = f"[{sources.index(variable.source) + 1}]" if variable.source else "own"
        moments = [
            rounded(found.mean),
            percent(found.std / abs(found.mean)) if found.mean else "–",
            rounded(found.characteristic),
        ]
        rows.append(
            [
                variable.name,
                variable.description,
                specified.family.label,
                *moments,
                variable.unit,
                source,
            ]
        )
        entries = [f"{key} = {_entry(value)}" for key, value in given.items() if value is not None]
        action = f", {ACTIONS[variable.action]} action" if variable.action else ""
        notes.append([variable.name, ", ".join(entries) + action, echo(specified)])
    yield from _titled(
        "Variables",
        _text_table(
            "Name|Description|Distribution|Mean|CoV|xk|Unit|Source", rows, ("Mean", "CoV", "xk")
        ),
    )
    yield _table(_text_table("Name|Given as|Parameters", notes))
    yield from (
        _words("note", f"[{number}] {source}.") for number, source in enumerate(sources, start=1)
    )
    rows = [
        [
            c.name,
            rounded(float(model.constants[c.name]), 7),
            c.unit,
            c.value if isinstance(c.value, str) else "",
            c.description,
        ]
        for c in check.constants + check.factors
    ]
    yield from _titled(
        "Constants", _text_table("Name|Value|Unit|Formula|Description", rows, ("Value",))
    )
    rows = [[first, second, rounded(value)] for first, second, value in model.correlations]
    yield from _titled(
        "Correlations",
        _text_table("Between|and|Pearson coefficient", rows, ("Pearson coefficient",)),
    )


def _factors(result: CheckResult) -> Iterator[Part]:
    yield _table(tables.factors_table(result))
    factors, mode = result.safety_factors, wording.governing_mode(result)
    words = (
        "x* is the value at the nearest design point; γ is xk/x* for a resistance and x*/xk "
        "for a load."
    )
    if factors.central is not None:
        words += (
            f" The central safety factor is {fixed(factors.central)}, and the characteristic one "
            f"{fixed(factors.characteristic)}."
        )
    yield _words("note", words + (f" These are the factors of the mode '{mode}'." if mode else ""))


def _results(result: CheckResult) -> Iterator[Part]:
    check = result.model.check
    yield from _titled("Method and verification", tables.methods_table(result))
    yield from _titled("Failure modes", tables.modes_table(result)) if result.modes else ()
    yield from _titled("Load cases", code_tables.cases_table(result))
    yield from (_words("heading", "Design values and partial factors"), *_factors(result))
    if (solved := result.solved) and solved.design:
        unit = next(
            constant.unit for constant in check.constants if constant.name == solved.constant
        )
        yield _words(
            "heading",
            f"The design that just meets the target: {solved.constant} = "
            f"{rounded(solved.value, 5)} {unit}",
        )
        yield from (
            _words("warning", w)
            for w in (solved.reason, *solved.design.warnings)
            if w and w not in result.warnings
        )
        yield from _factors(solved.design)
    if result.code:
        yield from _titled("Code check: design values", code_tables.combinations_table(result))
        yield _table(_combinations(check))
    if result.model.state.size:
        plane = planes.plane_for(
            result, "two points" if result.modes else planes.revealing_view(result)
        )
        geometry = uspace.uspace_figure(
            result, plane, *svg.with_equal_axes(*uspace.extent(result, plane))
        )
        others = [
            ("Densities", sides_figure(result)),
            ("α² shares", shares_figure(result)),
            ("Convergence", convergence_figure(result)),
        ]
        yield from (_words("heading", "Plots"), _figures([("u-space", geometry), *others]))


def _combinations(check: Check) -> Table:
    rows = [(each.name, dict(each.factors)) for each in check.combinations] + [
        ("where favourable", dict(check.favourable))
    ]
    names = [variable.name for variable in check.variables]
    cells = [[name, *(_entry(row.get(key)) for key in names)] for name, row in rows if row]
    return Table([Column(title, numeric=False) for title in ("Factors", *names)], cells)


def _study_section(study: Study, result: StudyResult, progress: Progress) -> dict[str, Any]:
    parts = [_words("warning", warning) for warning in result.warnings]
    parts += [
        _words("text", text) for text in (KINDS[study.kind].question, study.description) if text
    ]
    keys = [key for key in plain_keys(type(study))[2:] if key not in _IN_THE_RESULTS]
    given = ((key, _entry(getattr(study, key))) for key in keys)
    parts += [
        _words("heading", "Inputs"),
        _words("text", ",  ".join(f"{key} = {text}" for key, text in given if text)),
    ]
    for key, row_type in row_types(type(study)).items():
        if key in _IN_THE_RESULTS:
            continue
        names = [field.name for field in fields(row_type)]
        rows = [[_entry(getattr(row, name)) for name in names] for row in getattr(study, key)]
        parts += (
            [_words("note", f"Each {key}:"), _table(_text_table("|".join(names), rows))]
            if rows
            else []
        )
    for title, table in result.tables.items():
        parts += _titled(title, replace(table, rows=table.rows[: table.printed_rows]))
    figures = [(title, make(progress)) for title, make in result.figures.items()]
    parts += [_words("heading", "Plots"), _figures(figures)]
    return {
        "name": study.name,
        "status": "study",
        "headline": result.headline,
        "lines": [result.summary],
        "parts": parts,
    }
