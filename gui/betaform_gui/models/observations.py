"""Model the observations of the selected check, and its age."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform import Check
from betaform.analysis.updating import ObservationResult
from betaform.binding.knowledge import loads_with_a_past
from betaform.editing import observations as observation_edits
from betaform.editing.observations import OWNERS, as_kind, kind_of
from betaform.errors import Problem, not_one_of, refusal
from betaform.present.observation_tables import chance
from betaform.project import edits
from betaform.project.types import OBSERVATION_KINDS, Observation, SetAside
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import Field
from betaform_gui.forms.observations import AGE_FIELDS, OBSERVATION_FIELDS, past_field
from betaform_gui.models.records import RecordsModel
from betaform_gui.models.rows import CheckRows, with_entries
from betaform_gui.text import local


class ObservationsModel(CheckRows):
    """This model has a row for each observation, and a field `past.Q` for each load Q."""

    holder, noun = "observations", "observation"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, OBSERVATION_FIELDS)
        self.loads: dict[str, bool] = {}  # each that has a past, and whether it must be given

    def refresh(self) -> None:
        check = self.document.check
        self.loads = loads_with_a_past(check) if check else {}
        for observation in self.read():
            self.loads |= {name: False for name, _ in observation.past if name not in self.loads}
        # A field outlasts its load, since its cell may still be open for typing.
        earlier = self.fields if check and check.identity == self._owner else OBSERVATION_FIELDS
        fields = (*earlier, *(past_field(*load) for load in self.loads.items()))
        self.set_fields(tuple({field.key: field for field in fields}.values()))
        super().refresh()

    def records_of(self, item: Check) -> tuple[Any, ...]:
        return observation_edits.all_observations(item)

    def with_records(self, check: Check, records: tuple[Any, ...]) -> Check:
        return observation_edits.with_all_observations(check, records)

    def is_used(self, row: int) -> bool:
        """Tell whether β uses the observation, as opposed to its being set aside."""
        return not isinstance(self.records[row], SetAside)

    def switch(self, row: int) -> None:
        """Set an observation aside, or use it again."""
        words, use = ("set aside", "no") if self.is_used(row) else ("use", "")
        changed = self.with_changes(self.document.current, row, {"use": use})
        self.document.edit_item(f"{words} {self.records[row].name}", changed)

    def owns(self, row: int, problem: Problem) -> bool:
        """Tell whether a problem is this row's. Problems number only the observations in use."""
        is_own = problem.table == self.noun and self.is_used(row)
        return is_own and problem.row == sum(map(self.is_used, range(row)))

    def value(self, row: int, key: str) -> Any:
        if key == "use":
            return "" if self.is_used(row) else "no"
        return kind_of(self.records[row]) if key == "kind" else super().value(row, key)

    def ink(self, row: int, key: str) -> str:
        return "text" if self.is_used(row) else "doubt"

    def key_of(self, problem: Problem) -> str | None:
        return problem.field or "name"

    def _found(self, row: int) -> ObservationResult | None:
        updating = result.updating if (result := self.result) else None
        found = updating.observations if updating else ()
        return next((each for each in found if each.observed.given == self.records[row]), None)

    def implied(self, row: int) -> Mapping[str, float | str]:
        if not self.is_used(row):
            return {"probability": "set aside"}
        found, age = self._found(row), {"at": "?" if self.records[row].age_open else "now"}
        if not found or found.probability is None:
            return age
        return age | {"probability": local(chance(found.probability))}

    def parsed(self, field: Field, text: str) -> Any:
        if field.kind == "choice":
            keys = {word: key for key, label in field.choices.items() for word in (key, label)}
            if (word := text.strip().casefold()) and word not in keys:
                raise not_one_of(field.title.lower(), text, field.choices.values())
            return keys.get(word, "")
        # A percentage keeps its sign, since the unit may be % too.
        is_percentage = field.key not in ("at", "survived") and text.strip().endswith("%")
        return text.strip() if field.numeric and is_percentage else super().parsed(field, text)

    def with_new_row(self, item: Check, name: str = "") -> Check:
        return observation_edits.with_observation(item, Observation(name=name, holds=""))

    def with_line(self, item: Check, line: str, pasted: bool = False) -> Check:
        reading = self.fields[self.column_of("value")]
        new = observation_edits.read_observation(line, lambda text: self.parsed(reading, text))
        return observation_edits.with_observation(item, new)

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Check:
        records, own = self.records_of(item), self.with_units_read(item, row, changes)
        observation = records[row]
        if "use" in own:
            observation = observation_edits.switched(observation, not own.pop("use"))
        filled = [key for key in own if own[key] not in ("", None)]
        # A pasted row has the kind of the column that it fills.
        if kind := own.pop("kind", "") or next((k for k in OBSERVATION_KINDS if k in filled), ""):
            is_new = "kind" in filled or kind not in observation.kinds()
            observation = as_kind(observation, kind) if is_new else observation
        kinds = observation.kinds() or ["holds"]
        for key in list(own):
            holder = key.partition(".")[0]
            if key in filled and OWNERS.get(holder, kinds[0]) not in kinds:
                title = self.fields[self.column_of(key)].title
                raise refusal(f"This kind of observation has no '{title}'.")
            if key in OBSERVATION_KINDS and key not in filled:
                own[key] = "" if kinds == [key] else None  # an emptied cell keeps the kind
        changed = with_entries(observation, own)
        if changed.at != observation.at:
            changed = replace(changed, age_open=changed.at is None)
        return self.with_records(item, edits.replaced(records, row, changed))


class AgeModel(RecordsModel):
    """This model holds the check's present age, and the constant for it, as one record."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, AGE_FIELDS)

    def read(self) -> Sequence[Any]:
        return (check,) if (check := self.document.check) else ()

    def owns(self, row: int, problem: Problem) -> bool:
        return problem.field == "time" and problem.table is None

    def value(self, row: int, key: str) -> Any:
        check: Check = self.records[row]
        if key == "age":
            return next((c.value for c in check.constants if c.name == check.time), None)
        return check.time

    def implied(self, row: int) -> Mapping[str, float | str]:
        result = outcome.result if (outcome := self.evaluator.current) else None
        time = result.model.check.time if result else ""
        is_idle = result and time and time not in result.model.scope.used
        return {"effect": "no formula uses it"} if is_idle else {}

    def choices(self, field: Field) -> Mapping[str, str]:
        return {**field.choices, **{name: name for name in self.names()}} if field.choices else {}

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        check = self.records[row]
        if "age" in changes:
            check = observation_edits.with_age(check, changes["age"])
        else:
            check = replace(check, time=changes["time"])
        self.document.edit_item("change the age", check, typing)
