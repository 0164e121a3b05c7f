"""The tie between a test-data study and the variables that checks have taken from it."""

import re
from dataclasses import replace

import numpy as np

from betaform.number_text import rounded
from betaform.numerics import quiet
from betaform.project.studies import MeasuredData
from betaform.project.types import Check, Variable

OUTDATED = "Earlier data: "
CHANGED = "Changed from: "  # follows OUTDATED, where both hold
FROM_DATA = re.compile(rf"({OUTDATED}({CHANGED})?)?\d+ (tests|annual maxima) with mean ")


@quiet
def sample_words(study: MeasuredData) -> str:
    """What the source of a variable from this study starts with."""
    left_out = set(study.left_out)
    used = (v for number, v in enumerate(study.values, start=1) if number not in left_out)
    x = np.array([value for value in used if not isinstance(value, str)])
    noun = "annual maxima" if study.quantity == "annual-maxima" else "tests"
    mean, std = (x.mean(), x.std(ddof=1)) if len(x) > 1 else (x.sum(), 0.0)
    spread = f"{rounded(float(std))} {study.unit}".strip()
    return f"{len(x)} {noun} with mean {rounded(float(mean))} and std {spread} ("


def changed_source(source: str) -> str:
    """The source of a variable whose model the user has edited."""
    origin = source.removeprefix(OUTDATED)
    return OUTDATED * (origin != source) + CHANGED + origin.removeprefix(CHANGED)


def after_change(
    checks: tuple[Check, ...], old: MeasuredData, new: MeasuredData
) -> tuple[Check, ...]:
    """Marks the source of variables from the old sample, until the sample is theirs again."""
    before, now = sample_words(old), sample_words(new)

    def marked(variable: Variable) -> Variable:
        source = variable.source.removeprefix(OUTDATED)
        origin = source.removeprefix(CHANGED)
        if origin.startswith(now):
            return replace(variable, source=source)
        return (
            replace(variable, source=OUTDATED + source) if origin.startswith(before) else variable
        )

    changed = (replace(check, variables=tuple(map(marked, check.variables))) for check in checks)
    # An unchanged check stays the same object, and so keeps its result.
    return tuple(a if a == b else b for a, b in zip(checks, changed, strict=True))
