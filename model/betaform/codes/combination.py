"""Define what a code is made of: actions, combinations, and the arrangements within each."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from math import prod

import numpy as np

from betaform.errors import refusal
from betaform.numerics import Array
from betaform.project.types import PERMANENT_ACTIONS

MOST_ARRANGEMENTS = 2**14
Terms = tuple[tuple[str, Array], ...]  # the symbol and value of each part of a product


@dataclass(frozen=True)
class Action:
    """An action is an input that the user has declared to be a load."""

    name: str
    category: str  # a key of ACTIONS, such as "snow"
    group: str = ""
    exclusive: str = ""
    duration: str = ""

    @property
    def is_permanent(self) -> bool:
        """Tell whether the action is always present."""
        return self.category in PERMANENT_ACTIONS


@dataclass(frozen=True)
class LoadCombination:
    """A combination puts a factor on each action. An action without one is absent."""

    name: str
    factors: Mapping[str, Array]
    favourable: Mapping[str, Array] = field(default_factory=dict)  # of permanent actions
    leading: frozenset[str] = frozenset()  # the parts of the leading action, if there is one
    terms: Mapping[str, Terms] = field(default_factory=dict)  # that make up each of `factors`


@dataclass(frozen=True)
class CodeValue:
    """A code value is a number of a code that a national annex may change."""

    recommended: float
    meaning: str


@dataclass(frozen=True)
class Code:
    """A code is one way of combining actions, such as expression 6.10 of EN 1990."""

    title: str
    clause: str
    covers: Collection[str]  # the categories of action
    # It takes the code's values by key, and an action's own ψ as `Q.psi0`.
    combine: Callable[[Sequence[Action], Mapping[str, Array]], list[LoadCombination]]
    values: Mapping[str, CodeValue] = field(default_factory=dict)
    factor_set: str = ""  # codes with the same one share their national values
    serviceability: bool = False
    standard: str = ""  # such as EN 1990, whatever the edition


def wholes(actions: Iterable[Action]) -> dict[str, list[Action]]:
    """Gather the actions by their groups, each under the name of its first part.

    An action without a group stands alone.
    """
    parts = defaultdict(list)
    for action in actions:
        parts[action.group, "" if action.group else action.name].append(action)
    return {own[0].name: own for own in parts.values()}


def alternatives(actions: Iterable[Action], among: Collection[str]) -> list[list[list[str]]]:
    """List for each `exclusive` label the sets of actions of which only one acts at a time.

    The parts of a group count as one action, unless the label stays within that group. That is
    settled on all of the check's `actions`; only those named in `among` are then listed.
    """
    by_label = defaultdict(list)
    for action in actions:
        if action.exclusive:
            by_label[action.exclusive].append(action)
    found = []
    for labelled in by_label.values():
        rivals = [[part.name for part in parts] for parts in wholes(labelled).values()]
        if len(rivals) == 1:
            rivals = [[name] for name in rivals[0]]
        acting = [[name for name in parts if name in among] for parts in rivals]
        if any(acting):
            found.append([parts for parts in acting if parts])
    return found


def arrangements(actions: tuple[Action, ...], combination: LoadCombination) -> Array:
    """Tabulate every way in which a combination's actions can act, as (arrangement, action).

    True stands for the combination's own factor. False stands for a permanent action's favourable
    factor, and for a variable action's absence. The first arrangement has the most that can act.
    """
    return _arrangements(
        actions,
        frozenset(combination.factors),
        frozenset(combination.favourable),
        combination.leading,
    )


@lru_cache(maxsize=256)
def _arrangements(
    actions: tuple[Action, ...],
    factored: frozenset[str],
    may_help: frozenset[str],
    leading: frozenset[str],
) -> Array:
    acting = [action for action in actions if action.name in factored]
    variable = [action for action in acting if not action.is_permanent]
    # Each slot is one independent choice among sets of actions that take their own factor.
    slots: list[list[Sequence[str]]] = []
    for first, parts in wholes(action for action in acting if action.is_permanent).items():
        names = [part.name for part in parts]
        slots.append([names, []] if first in may_help else [names])
    slots += [[[action.name], []] for action in variable if not action.exclusive]
    for rivals in alternatives(actions, factored):
        _require_few(sum(2 ** len(parts) for parts in rivals))
        slots.append([*(some for parts in rivals for some in _subsets(parts)), []])
    _require_few(prod(map(len, slots)))

    table = np.zeros((1, len(actions)), bool)
    for slot in slots:
        choices = np.array([[action.name in chosen for action in actions] for chosen in slot])
        table = (table[:, None, :] | choices).reshape(-1, len(actions))
    if leading:
        table = table[table[:, [action.name in leading for action in actions]].any(axis=1)]
    return table


def _subsets(names: Sequence[str]) -> list[Sequence[str]]:
    return [some for size in range(len(names), 0, -1) for some in combinations(names, size)]


def _require_few(count: int) -> None:
    if count > MOST_ARRANGEMENTS:
        raise refusal(
            f"The actions can be arranged in {count:,} ways, and the limit is "
            f"{MOST_ARRANGEMENTS:,}.",
            "Put permanent actions from one source into a group, or add up loads that always act "
            "together.",
            field="code",
        )
