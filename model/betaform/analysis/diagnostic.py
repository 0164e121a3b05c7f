"""Define a diagnostic: something to know about a result. `betaform.diagnostics` makes them."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from betaform.errors import Problem
from betaform.project.types import Check

# It changes the verdict; it casts doubt on the input; or it only explains the method.
Severity: TypeAlias = Literal["verdict", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("verdict", "warning", "note")


@dataclass(frozen=True, kw_only=True)
class Place:
    """A place says where a diagnostic points. With nothing set, it is the whole check."""

    name: str | None = None  # of an input or a step
    mode: str | None = None
    condition: int | None = None  # its number, from zero
    observation: int | None = None  # likewise
    field: str | None = None


@dataclass(frozen=True)
class Fix:
    """A fix is an edit that settles a diagnostic with one click."""

    label: str
    check: Check


@dataclass(frozen=True)
class Diagnostic:
    """A diagnostic is one finding. Logic goes by its `code`, and its `text` is for people."""

    code: str
    text: str
    place: Place = Place()
    severity: Severity = "warning"
    fix: Fix | None = None
    other_fix: Fix | None = None  # where it is a question with two answers

    @property
    def is_question(self) -> bool:
        """Tell whether the verdict waits for the user to say what an input means."""
        return self.severity == "verdict" and bool(self.fix) and self.place.condition is None

    def as_problem(self) -> Problem:
        """Express the text and the place as a Problem, which the window knows how to find."""
        place = self.place
        if place.condition is not None:
            return Problem(cause=self.text, table="condition", row=place.condition, field="holds")
        if place.observation is not None:
            return Problem(cause=self.text, table="observation", row=place.observation)
        return Problem(
            cause=self.text,
            variable=place.name,
            constant=place.name,
            step=place.name,
            mode=place.mode,
            field=place.field or (None if place.mode is None else "name"),
        )
