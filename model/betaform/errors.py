"""Describe bad input: where it is, why it is bad and how to correct it."""

import difflib
import unicodedata
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

_EXCERPT_REACH = 35


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A problem is one fault in the input. The parts of its place that do not apply are None."""

    cause: str
    hint: str = ""
    file: str | None = None
    line: int | None = None
    check: str | None = None
    study: str | None = None
    table: str | None = None
    row: int | None = None  # from zero
    mode: str | None = None
    variable: str | None = None
    constant: str | None = None
    step: str | None = None
    field: str | None = None
    formula: str | None = None
    span: tuple[int, int] | None = None
    unknown_name: str | None = None
    between: tuple[str, ...] = ()  # the variables whose correlations are at fault
    unused: bool = False  # no formula uses the variable, so removing it is a fix
    missing: bool = False  # not yet given, rather than wrong
    question: object = None  # what only the user can say, as the data that an answer needs
    origin: "tuple[str, Problem] | None" = None  # of a study's: the check to mend, and where

    @property
    def message(self) -> str:
        """Return the cause, followed by the hint."""
        return f"{self.cause} {self.hint}".strip()

    @property
    def place(self) -> str:
        """Say where the fault is within its check or study, as in "variable 'Q', cov"."""
        owners = ("mode", "step", "variable", "constant")
        parts = [f"{kind} '{name}'" for kind in owners if (name := getattr(self, kind))]
        if self.table:
            parts.append(self.table if self.row is None else f"{self.table} {self.row + 1}")
        if self.field:
            parts.append(self.field)
        if self.span:
            parts.append(f"character {self.span[0] + 1}")
        return ", ".join(parts)

    @property
    def placed_message(self) -> str:
        """Return the message, with its place within the check or study in front."""
        return f"{self.place}: {self.message}" if self.place else self.message

    def __str__(self) -> str:
        parts = [
            self.file,
            f"line {self.line}" if self.line else None,
            f"check '{self.check}'" if self.check is not None else None,
            f"study '{self.study}'" if self.study is not None else None,
            self.place,
        ]
        place = ", ".join(part for part in parts if part)
        return (f"{place}: " if place else "") + self.message + self._pointer()

    def _pointer(self) -> str:
        if not self.formula or not self.span:
            return ""
        start, end = self.span
        first = max(0, start - _EXCERPT_REACH)
        excerpt = self.formula[first : start + _EXCERPT_REACH]
        shown = "".join(letter if letter.isprintable() else " " for letter in excerpt)
        return f"\n    {shown}\n    {' ' * (start - first)}{'^' * max(1, min(end - start, 20))}"


class InputError(ValueError):
    """The input cannot be used. `problems` lists every fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


def refusal(cause: str, hint: str = "", **place: Any) -> InputError:
    """Make an InputError with one fault. `place` takes the fields of Problem, such as `field`."""
    return InputError(Problem(cause=cause, hint=hint, **place))


class _Place:
    """This context adds to each fault the parts of its place that the code inside does not know.

    It is a class since validation enters hundreds of these at each keystroke.
    """

    def __init__(self, place: dict[str, Any], gathered: list[Problem] | None) -> None:
        self._place, self._gathered = place, gathered

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> Any:
        if not isinstance(error, InputError):
            return False
        place = self._place.items()
        problems = [
            replace(problem, **{k: v for k, v in place if getattr(problem, k) in (None, ())})
            for problem in error.problems
        ]
        if self._gathered is None:
            raise InputError(*problems) from None
        self._gathered += problems
        return True


def located(**place: Any) -> AbstractContextManager[None, None]:
    """Add a place to the faults that are raised inside."""
    return _Place(place, None)


class Problems:
    """This gathers the faults of independent fields, so that all are reported together."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def at(self, **place: Any) -> AbstractContextManager[None, bool]:
        """Return a context that catches faults, and keeps them with this place added."""
        return _Place(place, self.found)

    def raise_any(self) -> None:
        """Raise one InputError with all the faults, if any were found."""
        if self.found:
            raise InputError(*self.found)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Suggest the known word that is nearest to this one, or return "" if none is near."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFKC", text[:60]).casefold()

    by_folded = {folded(name): name for name in known}
    typed = folded(word)

    def likeness(name: str) -> tuple[float, bool]:
        # People seldom get the first letter wrong: 'cof' is 'cov' rather than 'dof'.
        return difflib.SequenceMatcher(None, typed, name).ratio(), name[:1] == typed[:1]

    near = difflib.get_close_matches(typed, by_folded, n=5, cutoff=0.6)
    return f"Did you mean '{by_folded[max(near, key=likeness)]}'?" if near else ""


def not_one_of(kind: str, word: str, known: Iterable[str], **place: Any) -> InputError:
    """Make an InputError for an unknown word, which suggests the nearest or lists the known."""
    names = list(known)
    hint = did_you_mean(word, names) or f"Use one of: {', '.join(names)}."
    return refusal(f"Unknown {kind} '{word[:60]}'.", hint, **place)
