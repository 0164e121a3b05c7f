"""Recognise the variables that the first release made from a test-data study."""

from collections.abc import Iterator

import numpy as np

from betaform.number_text import rounded
from betaform.numerics import quiet
from betaform.project.types import Project
from betaform.studies.test_data import MeasuredData


def released_sources(project: Project) -> Iterator[tuple[str, str]]:
    """Yield for each sample the words that began its variables' sources, and its fingerprint."""
    for study in project.studies:
        if isinstance(study, MeasuredData):
            yield _released_words(study), study.fingerprint()


@quiet
def _released_words(study: MeasuredData) -> str:
    x = np.array([value for value in study.used_values() if not isinstance(value, str)])
    noun = "annual maxima" if study.quantity == "annual-maxima" else "tests"
    mean, std = (x.mean(), x.std(ddof=1)) if len(x) > 1 else (x.sum(), 0.0)
    spread = f"{rounded(float(std))} {study.unit}".strip()
    return f"{len(x)} {noun} with mean {rounded(float(mean))} and std {spread} ("
