"""Note that a target's period has changed without its β, and answer the question that follows."""

import math
from dataclasses import replace
from typing import Any

from betaform.binding.target_period import OtherPeriod, period_of
from betaform.numerics import beta_of, pf_of
from betaform.project.edits import changed_record, replaced
from betaform.project.entries import Entry
from betaform.project.types import Check, Mode


def with_period_noted(before: Check, after: Check, start: Check) -> Check:
    """Record the period that each target was given for, where an edit has changed only that.

    `start` is the check before the run of keystrokes, in which 5 is only the first half of 50.
    """
    is_aligned = len(start.modes) == len(before.modes) == len(after.modes)
    for number in (None, *range(len(after.modes) if is_aligned else 0)):
        first, old, new = (_holder(check, number) for check in (start, before, after))
        period, given = period_of(after, new), new.target_given_for
        if number is not None and old.name != new.name:  # as when modes change places
            continue
        if _target(new) != _target(old) or _target(new) == (None, None):
            given = None
        elif period != period_of(before, old):
            is_cited_anew = _source(new) not in ("", _source(old))
            given = None if is_cited_anew else first.target_given_for or period_of(start, first)
        if (given := None if given == period else given) != new.target_given_for:
            after = _changed(after, number, target_given_for=given)
    return after


def as_kept(check: Check, question: OtherPeriod) -> Check:
    """Record that the target is meant for its new period. It is then no longer its source's."""
    if question.mode is None:
        check = replace(check, target_source="", target_class="")
    return _changed(check, question.mode, target_given_for=None)


def as_equivalent(check: Check, question: OtherPeriod) -> tuple[float, Check] | None:
    """Give the β for the new period and the check with it, or None if a formula hides it.

    The years are taken as independent.
    """
    own = _holder(check, question.mode)
    (beta, pf), old, new = _target(own), own.target_given_for, period_of(check, own)
    failing = pf_of(beta) if isinstance(beta, int | float) else pf
    if not (
        isinstance(failing, int | float)
        and isinstance(old, int | float)
        and isinstance(new, int | float)
        and 0 < failing < 1
        and min(old, new) > 0
    ):
        return None
    failing = -math.expm1(math.log1p(-failing) * new / old)
    if not 0 < failing < 1:
        return None
    equivalent, kept = round(beta_of(failing), 2), as_kept(check, question)
    if beta is None:
        return equivalent, replace(kept, target_pf=float(f"{failing:.3g}"))
    return equivalent, _changed(kept, question.mode, target_beta=equivalent)


def _holder(check: Check, mode: int | None) -> Check | Mode:
    return check if mode is None else check.modes[mode]


def _target(own: Check | Mode) -> tuple[Entry, Entry]:
    return own.target_beta, own.target_pf if isinstance(own, Check) else None


def _source(own: Check | Mode) -> str:
    return own.target_source if isinstance(own, Check) else ""


def _changed(check: Check, mode: int | None, **changes: Any) -> Check:
    if mode is None:
        return replace(check, **changes)
    own = changed_record(check.modes[mode], changes)
    return replace(check, modes=replaced(check.modes, mode, own))
