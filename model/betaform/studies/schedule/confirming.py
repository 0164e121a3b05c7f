"""Hold back a pass whose inputs look mistaken, until the user says that they are meant."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from betaform.studies.results import Offer
from betaform.studies.schedule import Schedule
from betaform.studies.schedule.inputs import Members
from betaform.studies.schedule.standing import Standing

_MOST_OFFERED = 15


def row_key(members: Members, row: int) -> str:
    """Identify a row by its name and numbers, so that a changed number or unit asks again."""
    numbers = (f"{values[row]:.10g}" for values in members.inputs.values())
    return f"{members.names[row]}: {' '.join(numbers)}".strip()


def offers_to_confirm(study: Schedule, members: Members, standing: Standing) -> tuple[Offer, ...]:
    """Offer to confirm each row that is held back, and all of them at once."""

    def offer(label: str, chosen: Sequence[int]) -> Offer:
        keys = (row_key(members, row) for row in chosen)
        return Offer(label, changed_study=replace(study, meant=(*study.meant, *keys)))

    rows = np.flatnonzero(standing.awaits_confirming).tolist()
    offers = [offer(f"{members.names[r]} is meant as it stands", [r]) for r in rows[:_MOST_OFFERED]]
    if len(rows) > 1:
        offers.append(offer(f"The {len(rows):,} rows in doubt are meant as they stand", rows))
    return tuple(offers)
