"""Lay out a check's worked calculation, with each formula broken into rows that fit the page."""

from collections.abc import Iterator
from typing import Any

from betaform.formula.layout import Box
from betaform.formula.lines import broken, width
from betaform.present.worked.lines import Line
from betaform.present.worked.sheet import ON_BRANCHES, Worked
from betaform_gui.report.parts import Names, Part, words, words_part

# In ems: the width of the page in the template's usual type and in its small type.
_PAGE, _PAGE_IN_SMALL_TYPE = 50.5, 64.0
_LEAST_SYMBOL, _WIDEST_IN_LINE, _WIDEST_SYMBOL = 3.4, 5.5, 20.0
_LETTER = 0.44  # the mean width of a letter of a clause
_WIDEST_ASIDE = 0.4  # of the page


def calculation(sheet: Worked, names: Names, may_shrink: bool = False) -> Iterator[Part]:
    """Yield the blocks of a worked check. `may_shrink` adds rows for the smaller type too."""
    symbols = (width(line.symbol) for block in sheet.blocks for line in block.lines if line.symbol)
    margin = max([_LEAST_SYMBOL, *(own for own in symbols if own <= _WIDEST_IN_LINE)])
    if sheet.notes:
        yield words_part("lead", " ".join(sheet.notes), names)
    for block in sheet.blocks:
        yield words_part("heading" if block.level == 1 else "subheading", block.title)
        if block.note:
            yield words_part("lead", block.note, names)
        lines = [_line(line, names, margin, may_shrink) for line in block.lines]
        yield {"kind": "lines", "lines": lines}


def results_only(sheet: Worked, names: Names) -> Iterator[Part]:
    """Yield only the results of a check too long for one page, but work a broken condition."""
    conditions = [line for block in sheet.blocks for line in block.lines if line.is_condition]
    notes = ["Only results are given here: the longer forms of this report work each step."]
    notes += [note for note in sheet.notes if note != ON_BRANCHES]
    if conditions:
        held = sum(not line.fails for line in conditions)
        notes.append(f"Conditions that hold: {held} of {len(conditions)}.")
    yield words_part("heading", "Results")
    yield words_part("lead", " ".join(notes), names)
    for block in sheet.blocks:
        if any(line.concludes for line in block.lines):  # the verdicts have E_d and R_d
            continue
        values = [[line.symbol, line.result, line.clause] for line in block.lines if line.symbol]
        failing = [_line(line, names, 0, True) for line in block.lines if line.fails]
        if values or failing or block.level == 1:
            yield words_part("subheading", block.title) | {"note": words(block.note, names)}
            yield from ({"kind": "values", "values": values}, {"kind": "lines", "lines": failing})


def _line(line: Line, names: Names, margin: float, may_shrink: bool) -> dict[str, Any]:
    margin = min(max(margin, width(line.symbol) if line.symbol else 0), _WIDEST_SYMBOL)
    margin = 0 if line.is_condition else margin
    layouts = [_layout(line, _PAGE, margin, bool(line.description))]
    is_minor = line.is_condition and not line.fails
    if may_shrink or is_minor:
        layouts.append(_layout(line, _PAGE_IN_SMALL_TYPE, margin, False))
    return {
        "symbol": line.symbol,
        "symbol_room": margin,
        "layouts": layouts,
        "description": words(line.description, names),
        "clause": line.clause,
        "verdict": line.verdict,
        "fails": line.fails,
        "ruled": line.is_condition,
        "minor": is_minor,
        "concludes": line.concludes,
    }


def _layout(line: Line, page: float, margin: float, has_caption: bool) -> dict[str, Any]:
    """Lay out a line's rows, with its words beside them if they are short, and else above."""
    aside = _LETTER * (len(line.description) + len(line.clause) + 1.6 * len(line.verdict))
    aside += 2.5 if aside else 0
    has_caption = has_caption or aside > _WIDEST_ASIDE * page
    room = page - margin - (0 if has_caption else aside)
    decisions: Box = ["row", ["text", "with"], ["space"], ["space"]]
    for number, box in enumerate(line.decisions):
        decisions += [["text", ";"], ["space"], ["space"], box] if number else [box]
    rows = line.rows(room)
    below = broken(decisions, room) if line.decisions else []
    beside = bool(below) and width(rows[-1]) + width(decisions) + 1 <= room
    return {"rows": rows, "decisions": below, "beside": beside, "caption": has_caption}
