"""Find the one check that a study names, and follow its edits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from betaform.errors import InputError, not_one_of, refusal
from betaform.project.types import Check, Project


def check_named(name: str, project: Project) -> Check:
    """Return the project's check of this name, or raise InputError."""
    checks = {check.name: check for check in project.checks}
    if not name:
        raise refusal("Choose a check.", missing=True, field="check")
    if name not in checks:
        raise not_one_of("check", name, checks, field="check")
    return checks[name]


@contextmanager
def faults_of(check: Check) -> Iterator[None]:
    """Turn a fault in the check into one in the study's field that names it."""
    try:
        yield
    except InputError as error:
        cause = f"Correct '{check.name}' first. {error.problems[0].placed_message}"
        raise refusal(cause, field="check", origin=(check.name, error.problems[0])) from None


def renames(old: Check, new: Check) -> dict[str, str]:
    """Map each input or step that an edit has renamed to its new name."""
    return renames_in(old.names(), new.names())


def renames_in(before: Sequence[str], after: Sequence[str]) -> dict[str, str]:
    """Map each name that an edit has replaced where it stood in a list to its new name."""
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {a: b for a, b in pairs if a not in after and b not in before}


def spare_name(check: Check, stem: str) -> str:
    """Make a name that is longer than any in the check, and so cannot clash."""
    return stem + "_" * max(map(len, check.names()), default=0)
