"""Bring a project that an earlier release saved up to today's fields.

The first release kept facts inside the texts `source` and `target_source`. This module is the
only one that reads them there.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from betaform.number_text import read_number
from betaform.project.types import Project, Variable

_OUTDATED = "Earlier data: "
_EDITED = "Changed from: "  # follows _OUTDATED, where both hold
_MADE_FOR = ", for xk = "
_SAMPLE = re.compile(r"\d+ (tests|annual maxima) with mean ")
_LOST_SAMPLE = "unknown"  # the fingerprint of data that no study of the project has


def migrated(project: Project, released_sources: Iterable[tuple[str, str]]) -> Project:
    """Move each fact that an old project keeps inside a source's text into its own field.

    `released_sources` has, for each sample, the words that began a source, and its fingerprint.
    """
    unmarked = (v for check in project.checks for v in check.variables if not v.sample)
    samples = {}
    if any(_SAMPLE.search(variable.source) for variable in unmarked):
        samples = dict(released_sources)
    checks = (
        replace(
            check,
            variables=tuple(_variable(each, samples) for each in check.variables),
            target_class=check.target_class or _reliability_class(check.target_source),
        )
        for check in project.checks
    )
    return replace(project, checks=tuple(checks))


def _reliability_class(target_source: str) -> str:
    return found[1] if (found := re.search(r"EN 1990.*(RC[123])$", target_source)) else ""


def without_xk(source: str) -> tuple[str, float | None]:
    """Split a closing `, for xk = 355` off a source, and return the rest and that number."""
    before, found, after = source.rpartition(_MADE_FOR)
    number = read_number(after) if found else None
    return (before, number.value) if number and math.isfinite(number.value) else (source, None)


def _variable(variable: Variable, samples: Mapping[str, str]) -> Variable:
    source = variable.source
    if source.startswith(_OUTDATED):
        # Release 0.1.0 went on with the old data, so its files still give their numbers.
        variable = replace(variable, sample_outdated=True, sample_kept=True)
        source = source.removeprefix(_OUTDATED)
    if source.startswith(_EDITED):
        source, variable = source.removeprefix(_EDITED), replace(variable, source_edited=True)
    source, made_for = without_xk(source)
    if made_for is not None:
        variable = replace(variable, bias_holds_for=made_for)
    if not variable.sample and _SAMPLE.match(source):
        known = (code for words, code in samples.items() if source.startswith(words))
        variable = replace(variable, sample=next(known, _LOST_SAMPLE))
    return replace(variable, source=source)
