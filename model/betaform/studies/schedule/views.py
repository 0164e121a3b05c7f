"""Show where each member of a schedule stands, as a table and as figures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.errors import InputError
from betaform.evaluation import preview
from betaform.number_text import exact, fixed, listed, rounded
from betaform.numerics import Array
from betaform.plots import planes, uspace
from betaform.plots.densities import sides_figure
from betaform.plots.figure import (
    Axis,
    Figure,
    Ink,
    Series,
    Symbol,
    span_of,
    target_line,
)
from betaform.plots.rankings import shares_figure
from betaform.progress import Progress
from betaform.studies.results import StudyResult
from betaform.studies.schedule.governing import governing
from betaform.studies.schedule.inputs import Members
from betaform.studies.schedule.likeness import own_sizes
from betaform.studies.schedule.standing import Standing
from betaform.table import Column, ComputedRows, Table

_MOST_POINTS = 3000
_MARKS: dict[str, tuple[Ink, Symbol]] = {
    "pass": ("resistance", "circle"),
    "pass, code not met": ("load", "triangle"),
    "fail": ("fail", "diamond"),
    "unresolved": ("load", "square"),
}


def as_result(members: Members, standing: Standing) -> StudyResult:
    """Present the members' standing, which may be provisional, as a study's result."""
    count, pending = len(members.names), int(standing.pending.sum())
    groups = {  # the worst first, since a narrow window cuts the headline short
        "fail": standing.status == "fail",
        "unresolved": standing.status == "unresolved",
        "bad": standing.status == "bad row",
        "pass by β but not the code": standing.misses_code_only,
        "pass": (standing.status == "pass") & standing.code_met,
    }
    tally = [f"{group.sum():,} {words}" for words, group in groups.items() if group.any()]
    summary = f"'{members.check.name}', for each of {count:,} rows. "
    summary += _code_tally(members, standing)
    if pending:
        summary += f"{pending:,} are still to be verified, nearest the target first."
    elif not members.doubts and not standing.awaits_confirming.any():
        summary += "Every result is final."
    if members.ignored:
        ignored = listed([f"'{name}'" for name in members.ignored], 8)
        summary = f"{summary.rstrip()} Columns ignored: {ignored}."
    summary = f"{summary.rstrip()} {_sizes_from_check(members)}".rstrip()
    keys = ("line", "name", "status", "beta", "utilisation", "solved", "remark", "code_met")
    own_targets = _own_targets(members, standing)
    columns = (
        members.lines,
        members.names,
        standing.status,
        standing.beta,
        standing.utilisation,
        standing.size,
        standing.remark,
        [
            met if members.check.has_code_check and status != "bad row" else None
            for met, status in zip(standing.code_met.tolist(), standing.status, strict=True)
        ],
    )
    rows = [] if pending else [dict(zip(keys, r, strict=True)) for r in zip(*columns, strict=True)]
    for number, row in enumerate(rows):
        if members.check.has_code_check and members.check.solve_for:
            row["solved_both"] = standing.size_for_both[number]
        if own_targets:
            row["modes"] = {name: {"beta": betas[number]} for name, betas in own_targets.items()}
    return StudyResult(
        headline=f"{'Provisional' if pending else f'{count:,} members'}: {', '.join(tally)}",
        summary=summary,
        data={"count": count, **sources(members)} | ({} if pending else {"members": rows}),
        tables={"Members": _table(members, standing), "Inputs": _inputs_table(members)},
        figures={"β by member": partial(_overview, members, standing)},
        row_figures={
            title: partial(_of_member, members, make) for title, make in _MEMBER_FIGURES.items()
        },
        warnings=tuple(_warnings(members, standing)),
        picked=members.check_of,
        governing=partial(governing, members, standing),
    )


def _code_tally(members: Members, standing: Standing) -> str:
    """Count the code's verdicts. A member whose inputs are in doubt counts for neither."""
    judged = (standing.status != "bad row") & (standing.status != "waiting")
    if not members.check.has_code_check or not judged.any():
        return ""
    doubted = standing.awaits_confirming
    doubted[list(members.doubts)] = True
    groups = {
        "met": ~doubted & standing.code_met,
        "not met": ~doubted & ~standing.code_met,
        "in doubt": doubted,
    }
    counts = {word: int((rows & judged).sum()) for word, rows in groups.items()}
    tally = ", ".join(f"{n:,} {word}" for word, n in counts.items() if n)
    return f"By the code{' (own values)' if standing.has_own_values.any() else ''}: {tally}. "


def _warnings(members: Members, standing: Standing) -> Iterator[str]:
    """Yield the warnings by the members' names, starting with passes that are in doubt."""

    def named(rows: Iterable[int]) -> str:
        return listed([members.names[row] for row in rows], 4)

    def first_of(rows: Sequence[int] | Array, reason: str) -> str:
        more = f" Also in doubt: {named(rows[1:])}." if len(rows) > 1 else ""
        return f"{named(rows[:1])}: {reason}{more}"

    if len(doubted := np.flatnonzero(standing.doubt != "")):
        held = " Correct, or confirm under Use." if standing.awaits_confirming.any() else ""
        yield first_of(doubted, standing.doubt[doubted[0]]) + held
    yield from members.warnings
    if len(bad := np.flatnonzero(standing.status == "bad row")):
        more = f" Nor is there one for {named(bad[1:])}." if len(bad) > 1 else ""
        yield f"No result for {named(bad[:1])}. {standing.remark[bad[0]]}{more}"
    if members.doubts:
        yield first_of(sorted(members.doubts), members.doubts[min(members.doubts)])
    has_remark = (standing.remark != "") & (standing.status != "bad row") & (standing.doubt == "")
    has_remark[list(members.doubts)] = False
    if has_remark.any():
        yield f"See the Remark of {named(np.flatnonzero(has_remark))}."


def _own_targets(members: Members, standing: Standing) -> dict[str, Array]:
    """Return each member's β in each mode with its own target, if the check has several β."""
    names = [mode.name for mode in members.check.modes if mode.has_target]
    own = standing.betas.T[-len(names) :]
    return dict(zip(names, own, strict=True)) if standing.betas.shape[1] > 1 else {}


def sources(members: Members) -> dict[str, object]:
    """Return the JSON keys that say where each input came from."""
    named = {f"{label}.name": column for label, column in members.product_columns.items()}
    return {
        "from_table": {key: column.name for key, column in (named | members.columns).items()},
        "from_check": members.from_check,
        "ignored_columns": members.ignored,
    }


def _sizes_from_check(members: Members) -> str:
    """Name the constants and variables whose size is the same in every row."""
    sizes = own_sizes(members.check)
    varied = {key.partition(".")[0] for key in members.inputs if key in sizes}
    derived = {key.partition(".")[0] for key, value in sizes.items() if value is None}
    names = [c.name for c in members.check.constants] + [v.name for v in members.check.variables]
    names = [name for name in names if name not in varied | derived]
    return f"From the check, not the table: {listed(names, 12)}." if names else ""


def _inputs_table(members: Members) -> Table:
    """Tabulate where each input came from, and which columns were ignored."""
    check, units = members.check, members.check.input_units()
    own = check.input_entries()
    rows = [[label, f"column '{c.name}'", "", ""] for label, c in members.product_columns.items()]
    rows += [
        [key, f"column '{column.name}'", "", column.unit or units[key]]
        for key, column in members.columns.items()
    ]
    rows += [
        [key, "the row's section or grade", "", units.get(key, "")]
        for key in members.inputs
        if key not in members.columns
    ]
    rows += [["–", f"column '{name}', ignored", "", ""] for name in members.ignored]
    printed = len(rows)  # in a report, the governing member's sheet has the check's own inputs
    for key in members.from_check:
        value = own[key]
        text = exact(value) if isinstance(value, int | float) else value or ""
        rows.append([key, "the check", text, units[key]])
    columns = [Column(title, numeric=False) for title in ("Input", "From", "Value", "Unit")]
    return Table(columns, rows, printed_rows=printed)


class _Field(NamedTuple):
    """This is a column of the members' table, with its values to sort by and its cells' text."""

    column: Column
    values: Sequence[Any] | Array
    text: Callable[[int], str]


def _field(column: Column, values: Sequence[Any] | Array, show: Callable[[Any], str]) -> _Field:
    return _Field(column, values, lambda row: show(values[row]))


def _table(members: Members, standing: Standing) -> Table:
    check, units = members.check, members.check.input_units()
    own_targets, size = _own_targets(members, standing), partial(rounded, digits=5)

    def brief_verdict(row: int) -> str:
        word = f"{standing.status[row].upper()}{'?' if standing.pending[row] else ''}"
        misses = standing.status[row] == "pass" and not standing.code_met[row]
        return f"{word}, code not met" if misses else word

    def verdict(row: int) -> str:
        return ", ".join(filter(None, (brief_verdict(row), _to_check(members, standing, row))))

    def utilisation(row: int) -> str:
        used = standing.utilisation[row]  # below 1 too where only a condition is not met
        return wording.utilisation_text(used, bool(standing.code_met[row] or used <= 1))

    def code(row: int) -> str:
        is_judged = standing.status[row] not in ("bad row", "waiting")
        return ("met" if standing.code_met[row] else "NOT MET") if is_judged else ""

    provisional = "On reliability. A question mark means that FORM's answer is not verified yet."
    used = (
        "The code's, if the check has one. Otherwise load over resistance at FORM's design "
        "values for the target β."
    )
    unit = f" [{units[check.solve_for]}]" if units.get(check.solve_for) else ""
    solved = Column(
        f"Solved {check.solve_for}{unit}".strip(), "The value that just meets the target."
    )
    named = _field(Column("Name", numeric=False, verbatim=True), members.names, str)
    judged = _Field(Column("Verdict", provisional, False), standing.status, verdict)
    by_code = [_Field(Column("Utilisation", used), standing.utilisation, utilisation)]
    if check.has_code:
        by_code.insert(0, _Field(Column("Code", numeric=False), standing.code_met, code))
    fields = [
        _field(Column("Line", "In the table that was read."), members.lines, exact),
        named,
        *(
            _field(Column(k, numeric=False, verbatim=True), names, str)
            for k, names in members.products.items()
        ),
        judged,
    ]
    if len(own_targets) < standing.betas.shape[1]:
        fields.append(_field(Column("β"), standing.beta, fixed))
    for name, betas in own_targets.items():
        fields.append(_field(Column(f"β, {name}", "Against its own target."), betas, fixed))
    fields += [*by_code, _field(solved, standing.size, size)]
    if check.has_code and check.solve_for:
        both = Column(f"For both{unit}", "The value that meets the target and the code.")
        fields.append(_field(both, standing.size_for_both, size))
    for key in members.columns:
        heading = Column(f"{key} [{units[key]}]" if units[key] else key)
        fields.append(_field(heading, members.inputs[key], partial(rounded, digits=8)))
    fields.append(_field(Column("Basis", numeric=False), standing.basis, str))
    fields.append(_field(Column("Remark", numeric=False), standing.remark, str))
    cause = _Field(
        Column("Because", "The β that decides, its target and its mode.", False, verbatim=True),
        np.fmin.reduce(standing.betas - standing.targets, axis=1),
        partial(_cause, members, standing),
    )
    first = [named, *by_code, judged._replace(text=brief_verdict), cause]
    others = [each for each in fields if all(each.column is not f.column for f in first)]
    count = len(members.names)
    return replace(_tabulated(fields, count), on_screen=_tabulated(first + others, count))


def _tabulated(fields: Sequence[_Field], count: int) -> Table:
    rows = ComputedRows(count, lambda row: [each.text(row) for each in fields])
    return Table([f.column for f in fields], rows, sort_keys=tuple(f.values for f in fields))


def _to_check(members: Members, standing: Standing, row: int) -> str:
    """Name what the user must look at before an unresolved member can get its verdict."""
    if standing.status[row] != "unresolved":
        return ""
    return "check inputs" if standing.doubt[row] else "check signs" * (row in members.doubts)


def _cause(members: Members, standing: Standing, row: int) -> str:
    """Say what gives a member its verdict: the β with the least to spare, or what is amiss."""
    if standing.status[row] in ("bad row", "unresolved"):
        words = _to_check(members, standing, row) or standing.remark[row] or standing.deciding[row]
        return str(words)
    spare = standing.betas[row] - standing.targets[row]
    if not standing.pending[row] or np.isnan(spare).any():
        return str(standing.deciding[row])
    part = int(np.argmin(spare))
    beta, target = standing.betas[row, part], standing.targets[row, part]
    own = [mode.name for mode in members.check.modes if mode.has_target]
    name = ["", *own][part - len(spare)]  # the system's β comes first, if there is one
    return ", ".join(filter(None, (f"β ≈ {fixed(beta)}, target {fixed(target)}", name)))


def _overview(members: Members, standing: Standing, _: Progress) -> Figure:
    lines = np.array(members.lines, float)
    lowest = np.argsort(standing.beta)[:_MOST_POINTS]
    series = [target_line(span_of(lines), t, t) for t in np.unique(standing.target)[:1]]
    statuses = np.where(standing.misses_code_only, "pass, code not met", standing.status)[lowest]
    for status, (ink, symbol) in _MARKS.items():
        for pending in (False, True):
            rows = lowest[(statuses == status) & (standing.pending[lowest] == pending)]
            if len(rows):
                label = f"{status}, provisional" if pending else status
                series.append(
                    Series(
                        "points",
                        lines[rows],
                        standing.beta[rows],
                        label,
                        ink,
                        symbol=symbol,
                        filled=not pending,
                        picks=rows,
                    )
                )
    caption = f"The lowest {_MOST_POINTS:,} are shown." if len(lines) > _MOST_POINTS else ""
    if _own_targets(members, standing):
        caption += " The marks also count the modes with their own targets, whose β is not shown."
    return Figure(
        Axis("line", span_of(lines)),
        Axis("β", span_of(standing.beta[lowest], standing.target)),
        tuple(series),
        caption.strip(),
        mouse_hint="Click a point to open that member as a check.",
    )


def _uspace(result: CheckResult) -> Figure:
    plane = planes.plane_for(result, planes.revealing_view(result))
    x, y = uspace.extent(result, plane)
    wide = 0.5 * max(x[1] - x[0], y[1] - y[0])  # so that the drawing fills a view of any shape
    drawn = uspace.uspace_figure(
        result, plane, (x[0] - wide, x[1] + wide), (y[0] - wide, y[1] + wide)
    )
    return replace(drawn, x=replace(drawn.x, span=x), y=replace(drawn.y, span=y))


_MEMBER_FIGURES: dict[str, Callable[[CheckResult], Figure | None]] = {
    "u-space": _uspace,
    "R and S": sides_figure,
    "α² shares": shares_figure,
}


def _of_member(
    members: Members, make: Callable[[CheckResult], Figure | None], row: int, progress: Progress
) -> Figure:
    row = min(row, len(members.names) - 1)  # the selected row may be one of another table
    try:
        result = None if row in members.faults else preview(members.check_of(row), progress)
    except InputError:
        result = None
    result = result and result.of_part(result.deciding.model.part)
    figure = make(result) if result and result.model.state.size else None
    if figure is None:
        return Figure(
            Axis("", (0, 1)), Axis("", (0, 1)), (), f"{members.names[row]} has no such plot."
        )
    return replace(figure, caption=f"{members.names[row]}, by FORM. {figure.caption}")
