"""Write a worked check as rich text and as plain text, for the window and the clipboard."""

from collections.abc import Collection, Iterator
from html import escape

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.formula.lines import run_in
from betaform.formula.symbols import html_text, typeset
from betaform.present.choices import choices_table
from betaform.present.observation_tables import before_and_after
from betaform.present.worked.lines import Line
from betaform.present.worked.sheet import CODE_SYMBOLS, Worked

_ON_ONE_LINE = 70  # characters; a longer step has a line for each stage


def as_html(result: CheckResult, sheet: Worked) -> str:
    """Write the worked check as HTML that a word processor takes, without colours or fonts."""
    names = result.model.check.names()
    parts = [f"<h2>{escape(result.name)}</h2>"]
    parts += [f"<p><b>{escape(line)}</b></p>" for line in _verdicts(result)]
    parts += [f"<p><b>Warning.</b> {escape(text)}</p>" for text in wording.cautions(result)]
    parts.append("<h3>Inputs</h3>")
    parts += [f"<p>{escape(text)}</p>" for text in _choices(result)]
    parts.append('<table cellspacing="0" cellpadding="3">')
    table = sheet.inputs
    kept = [i for i in range(len(table.columns)) if any(row[i] for row in table.rows)]
    aligns = ["right" if column.numeric else "left" for column in table.columns]
    heads = (f'<th align="{aligns[i]}">{table.columns[i].title}</th>' for i in kept)
    parts.append(f"<tr>{''.join(heads)}</tr>")
    for name, *rest in table.rows:
        cells = [typeset(name, names).html, *map(escape, rest)]
        row = "".join(f'<td align="{aligns[i]}">{cells[i]}</td>' for i in kept)
        parts.append(f"<tr>{row}</tr>")
    parts += [
        "</table>",
        *(f"<p><i>{html_text(note, CODE_SYMBOLS)}</i></p>" for note in sheet.notes),
    ]
    for block in sheet.blocks:
        parts.append(f"<h{block.level + 2}>{escape(block.title)}</h{block.level + 2}>")
        parts += [f"<p><i>{html_text(block.note, CODE_SYMBOLS)}</i></p>"] if block.note else []
        rows = "".join(_html_row(line, names) for line in block.lines)
        parts += [f'<table width="100%" cellspacing="0" cellpadding="3">{rows}</table>'] * bool(
            rows
        )
    return f'<html><head><meta charset="utf-8"></head><body>{"".join(parts)}</body></html>'


def _html_row(line: Line, names: Collection[str]) -> str:
    stages = [run_in(stage, html=True) for stage in line.stages()]
    if line.result and stages:
        stages[-1] = f"<b>{stages[-1]}</b>"
    gap = "<br>" if sum(len(run_in(stage)) for stage in line.stages()) > _ON_ONE_LINE else " "
    joint = "= " if line.symbol else "→ "
    body = (joint if line.symbol else "") + (gap + joint).join(stages)
    if line.decisions:
        body += "<br>with " + "; ".join(run_in(box, html=True) for box in line.decisions)
    body += f"<br><i>{html_text(line.description, names)}</i>" if line.description else ""
    aside = [f"<b>{escape(line.verdict)}</b>"] * bool(line.verdict) + [escape(line.clause)]
    return (
        f'<tr><td width="11%" align="right">{run_in(line.symbol, True) if line.symbol else ""}</td>'
        f'<td>{body}</td><td width="20%" align="right">{"<br>".join(filter(None, aside))}</td></tr>'
    )


def as_text(result: CheckResult, sheet: Worked) -> str:
    """Write the worked check in plain Unicode, with a line for each step."""
    names = result.model.check.names()
    lines = [result.name, *_verdicts(result)]
    lines += [f"Warning. {text}" for text in wording.cautions(result)]
    lines += ["", "Inputs", *_choices(result)]
    lines += ["\t".join([typeset(row[0], names).plain, *row[1:]]) for row in sheet.inputs.rows]
    lines += sheet.notes
    for block in sheet.blocks:
        lines += ["", block.title, *filter(None, [block.note]), *map(line_text, block.lines)]
    return "\n".join(lines) + "\n"


def line_text(line: Line) -> str:
    """Write one line in plain Unicode, such as `f_cd = f_c/γ_c = (30 MPa)/1.5 = 20 MPa`."""
    boxes = [line.symbol, *line.stages()] if line.symbol else line.stages()
    text = (" = " if line.symbol else " → ").join(run_in(box) for box in boxes)
    text += f", with {'; '.join(map(run_in, line.decisions))}" if line.decisions else ""
    return "\t".join(filter(None, (text, line.verdict, line.description, line.clause)))


def _choices(result: CheckResult) -> list[str]:
    named = [f"{label}: {name}" for label, name, *_ in choices_table(result).rows]
    return ["; ".join(named)] if named else []


def _verdicts(result: CheckResult) -> Iterator[str]:
    if result.code:
        yield f"{wording.code_verdict(result)}."
    against = wording.beside_verdict(result)
    yield f"Reliability {result.status.upper()}: {against}, {wording.basis(result)}."
    if result.model.check.observations:
        yield from before_and_after(result)
