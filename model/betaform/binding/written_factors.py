"""Validate the factors of a check's hand-written combinations."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from betaform.binding.entries import Values
from betaform.errors import Problems, not_one_of, refusal
from betaform.numerics import Array, some
from betaform.project.entries import Numbers
from betaform.project.types import Check

FAVOURABLE = "favourable"
FAVOURABLE_ROW = "where favourable"  # its name beside the combinations
WHOLE_RESISTANCE = "whole resistance"  # in place of a variable's name, which has no space
_MOST_FAVOURABLE = 12  # loads, since every arrangement of them is tried


@dataclass(frozen=True)
class Factors:
    """These are each combination's factors, and those that loads take where they help."""

    combinations: Mapping[str, Mapping[str, Array]]
    favourable: Mapping[str, Array]

    @cached_property
    def names(self) -> set[str]:
        """Name everything that has a factor in any combination."""
        return {name for own in self.combinations.values() for name in own}


def read_factors(check: Check, values: Values, problems: Problems) -> Factors:
    """Read the factors of the hand-written combinations. Faults go to `problems`."""
    names = [variable.name for variable in check.variables]
    names += [constant.name for constant in check.constants if constant.action]

    def read(entries: Numbers, table: str, row: int | None) -> dict[str, Array]:
        factors = {}
        for name, entry in entries:
            with problems.at(table=table, row=row, field=name):
                if name == WHOLE_RESISTANCE:
                    _require_resistance(check, table)
                elif name not in names:
                    raise not_one_of("variable", name, names)
                if (factor := values.of(entry)) is not None:
                    if some(factor < 0):
                        raise refusal("A factor cannot be negative.")
                    if name == WHOLE_RESISTANCE and some(factor == 0):
                        raise refusal("The resistance cannot be divided by zero.")
                    factors[name] = factor
        return factors

    combinations = {}
    for row, combination in enumerate(check.combinations):
        with problems.at(table="combination", row=row, field="name"):
            if not combination.name or combination.name in combinations:
                raise refusal("Each combination needs a name of its own.")
        combinations[combination.name] = read(combination.factors, "combination", row)
    for name, _ in check.favourable[_MOST_FAVOURABLE:][:1]:
        with problems.at(table=FAVOURABLE, field=name):
            cause = f"At most {_MOST_FAVOURABLE} loads can have a favourable factor."
            raise refusal(cause, "Remove it from those that never help.")
    return Factors(combinations, read(check.favourable, FAVOURABLE, None))


def _require_resistance(check: Check, table: str) -> None:
    if table == FAVOURABLE:
        raise refusal("Only a load has a favourable factor.")
    if any(mode.g is not None for mode in check.modes):
        hint = "Write the limit state as a resistance and a load."
        raise refusal("A single formula g has no resistance for this factor to divide.", hint)
