"""Work a check through: each governing combination's design values, steps and verdicts."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from betaform import wording
from betaform.analysis.code_check import ModeCheck
from betaform.analysis.results import CheckResult
from betaform.binding.formulas import plain_formulas
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.codes.catalogue import CODES
from betaform.formula.layout import Box, symbol, tree_box, unit_text
from betaform.formula.operators import COMPARISONS
from betaform.formula.tree import Chain, Name, Number, Operation, Tree, names_in, parts_of
from betaform.formula.units import parse_unit
from betaform.numerics import floats, quiet
from betaform.present.worked import factors
from betaform.present.worked.derived import derived_inputs
from betaform.present.worked.digits import LEAST_DIGITS, MOST_DIGITS, Carried, Sum, settle
from betaform.present.worked.inputs import inputs_table
from betaform.present.worked.lines import EQUALS, Line, decisions, numbers_put_in, printed
from betaform.present.worked.states import State, states_of
from betaform.project.types import DURATIONS
from betaform.table import Table

# What the notes and the tables of a sheet name, besides its own inputs and steps.
CODE_SYMBOLS = frozenset(
    ["E_d", "R_d", "x_k", *(key for code in CODES.values() for key in code.values)]
)
ON_BRANCHES = "Where a formula chooses, the branch that holds is marked."
_CHARACTERISTIC = "characteristic value"  # a name that no user's can equal
Later = Callable[[], Line]  # a line is written only once the digits of the whole sheet are settled


@dataclass(frozen=True)
class Block:
    """A block is some lines under a heading. Level 1 starts a combination, and 2 is within it."""

    title: str
    level: int
    lines: tuple[Line, ...]
    note: str = ""


@dataclass(frozen=True)
class Worked:
    """This is a check worked so that it can be followed with a pocket calculator."""

    inputs: Table  # its first column has the names
    blocks: tuple[Block, ...]
    notes: tuple[str, ...]  # on how to read it


@quiet
def worked(result: CheckResult) -> Worked:
    """Work a check in each mode's governing combination, or else at the characteristic values."""
    writer = _Writer(result)
    states = states_of(result, writer.given)
    drafts = list(writer.derived())
    drafts += [draft for state in states for draft in writer.blocks(state, state is states[0])]
    settle(writer.sums)
    blocks = (replace(block, lines=tuple(line() for line in lines)) for block, lines in drafts)
    shown = tuple(block for block in blocks if block.lines or block.level == 1)
    return Worked(inputs_table(result.model, writer.given), shown, tuple(_notes(result)))


def _notes(result: CheckResult) -> Iterator[str]:
    check = result.model.check
    if check.variables:
        yield "The inputs are characteristic values."
    if result.model.declared.model_factors:
        yield "Model factors are 1 here: they count only in β."
    if check.time:
        yield f"The formulas are worked at the present age, {check.time}."
    if check.observations:
        yield "The observations do not change these figures: they count only in β."
    if check.units != "convert":
        yield "Units are labels here, and are not converted: the numbers go in as they stand."
    if len(check.modes) > 1 and check.system == "parallel":
        yield "The modes are in parallel: the member holds as long as one of them does."
    choices = {"if", "min", "max"}
    formulas = [*result.model.scope.steps.values(), *result.model.scope.conditions]
    formulas += [formula for sides in result.model.scope.modes for formula in sides.values()]
    parts = (part for formula in formulas for part in parts_of(formula.tree))
    if any(isinstance(part, Operation) and part.operator in choices for part in parts):
        yield ON_BRANCHES


class _Writer:
    """This writes the lines of one check, and keeps the sums whose digits are to be settled."""

    def __init__(self, result: CheckResult) -> None:
        self._result, self._model, self._scope = result, result.model, result.model.scope
        self._names = frozenset(result.model.check.names())
        nominal = {**self._model.constants, **self._model.characteristic}
        nominal |= dict.fromkeys(self._model.declared.model_factors, floats(1.0))
        self.given = {
            name: Carried.given(float(nominal[name]), unit * bool(unit_text(unit)), _size(unit))
            for name, unit in self._scope.inputs.items()
        }
        self.sums: list[Sum] = []
        self._steps = {step.name: step for step in result.model.check.steps}
        self._now = dict(self.given)  # each name's number, as it was last printed
        self._printed_from: dict[str, list[Carried]] = {}

    def derived(self) -> Iterator[tuple[Block, list[Later]]]:
        """Yield the block of the inputs that are formulas, if there are any."""
        inputs, lines = {item.name: item for item in self._model.check.inputs()}, list[Later]()
        for name, tree in derived_inputs(self._model, self.given).items():
            self.given[name].digits = LEAST_DIGITS
            line = Line(
                symbol=self._symbol(
                    self._characteristic_name(name) if inputs[name].action else name
                ),
                formula=tree_box(tree, self._names),
                description=inputs[name].description,
            )
            own = self._sum(tree, self._operands(tree), self.given[name])
            lines.append(partial(self._filled, line, own))
        if lines:
            yield Block("Derived inputs", 1, ()), lines

    def blocks(self, state: State, first: bool) -> Iterator[tuple[Block, list[Later]]]:
        """Yield the blocks of one state. The first also has the steps that nothing uses."""
        scope, check = self._scope, self._model.check
        needed = scope.used_by_modes(state.modes)
        needed |= scope.reached_from(scope.conditions[number] for number in state.conditions)
        if first:
            unused = scope.steps.keys() - scope.used
            needed |= unused | scope.reached_from(scope.steps[name] for name in unused)
        yield self._heading(state), list(self._design_values(state, needed))
        steps = [self._step(name, state) for name in self._in_order() if name in needed]
        yield Block("Steps", 2, ()), [line for line in steps if line]
        note = "Each is tested in every combination." if self._result.code else ""
        yield Block("Conditions", 2, (), note), [self._condition(n) for n in state.conditions]
        for number in sorted(state.modes):
            title = check.modes[number].name or "Failure mode"
            yield Block(title, 2, ()), list(self._mode(number, state))

    def _in_order(self) -> list[str]:
        """List the steps in the user's order, except that none precedes one that it uses."""
        done: dict[str, None] = {}
        for step in self._model.check.steps:
            uses = self._scope.steps[step.name].names
            if any(name in self._scope.steps and name not in done for name in uses):
                before = self._scope.reached_from([self._scope.steps[step.name]])
                done |= dict.fromkeys(name for name in self._scope.steps if name in before)
            done[step.name] = None
        return list(done)

    def _heading(self, state: State) -> Block:
        if not self._result.code:
            note = "No code is chosen, so these figures have no partial factors on the loads."
            return Block("At the characteristic values", 1, (), f"{note} The verdict rests on β.")
        modes = [name for n in sorted(state.modes) if (name := self._model.check.modes[n].name)]
        note = f"For {'; '.join(modes)}." if modes else ""
        note = note if state.modes else "A condition does not hold in it."
        title = "Governing combination:" if state.modes else "Combination"
        if applied_code := state.applied_code:
            own = wording.own_values([applied_code])
            note += f" {applied_code.code.clause}{own and f', {own}'}."
        return Block(f"{title} {state.at.combination}", 1, (), note.strip())

    def _design_values(self, state: State, needed: set[str]) -> Iterator[Later]:
        model, at = self._model, state.at
        for name in (name for name in self.given if name in needed):
            given = self.given[name]
            if name in model.loading.by_duration:
                number = self._keep(name, Carried.given(at.values[name], given.unit, given.size))
                present = [a.duration for a in model.loading.actions if at.values[a.name]]
                shortest = max(["permanent", *present], key=list(DURATIONS).index)
                why = f"the shortest action is {DURATIONS[shortest]}"
                yield partial(self._stated, name, number, why)
            elif name in state.factors:
                factor = self._factor(state, name)
                operands = {key: Carried.given(value) for key, value in factor.values.items()}
                number = self._keep(name, Carried(at.values[name], given.unit, given.size))
                if factor.tree == Number(0.0):
                    yield partial(self._stated, name, number, factor.role)
                    continue
                tree = factor.on(Name(_CHARACTERISTIC))
                own = self._sum(tree, operands | {_CHARACTERISTIC: given}, number)
                formula = tree_box(factor.on(Name(self._characteristic_name(name))))
                line = Line(symbol=self._symbol(name), formula=formula, clause=factor.role)
                yield partial(self._filled, line, own)
            else:
                self._now[name] = given

    def _keep(self, name: str, number: Carried) -> Carried:
        """Make this the name's number. An unchanged one stays, so its steps are not repeated."""
        if self._now[name].value != number.value:
            self._now[name] = number
        return self._now[name]

    def _factor(self, state: State, name: str) -> factors.Factor:
        combination, value = state.at.combination, state.factors[name]
        if state.applied_code:
            return factors.of_code(self._model, state.applied_code, combination, name, value)
        if combination:
            return factors.as_written(self._model, combination, name, value)
        return factors.Factor(Number(value), {}, "absent")

    def _stated(self, name: str, number: Carried, why: str) -> Line:
        return Line(symbol=self._symbol(name), result=printed(number), clause=why)

    def _step(self, name: str, state: State) -> Later | None:
        """Make the step's line, or return None if it was last printed with the same numbers."""
        tree = self._scope.steps[name].tree
        operands = self._operands(tree)
        if self._printed_from.get(name) == list(operands.values()):
            return None
        self._printed_from[name] = list(operands.values())
        shown, step = self._scope.step_units[name], self._steps[name]
        converts = self._model.check.units == "convert"
        unit = shown.name if converts and unit_text(shown.name) else ""
        self._now[name] = Carried(state.at.values[name], unit, shown.size)
        line = Line(
            symbol=self._symbol(name),
            formula=tree_box(tree, self._names),
            description=step.description,
            clause=step.clause,
        )
        own = self._sum(tree, operands, self._now[name])
        return partial(self._filled, line, own, "" if converts else shown.name)

    def _condition(self, number: int) -> Later:
        result, tree = self._result, self._scope.conditions[number].tree
        condition, verdict = (
            self._model.check.conditions[number],
            wording.condition_state(result, number),
        )
        fails = number in result.broken_conditions
        line = Line(
            formula=tree_box(tree, self._names),
            description=condition.message if fails else "",
            clause=condition.clause,
            verdict=verdict,
            fails=fails,
        )
        return partial(self._filled, line, self._sum(tree, self._operands(tree)))

    def _mode(self, number: int, state: State) -> Iterator[Later]:
        code, unit = self._result.code, self._scope.mode_units[number]
        mode, formulas = code.modes[number] if code else None, self._scope.modes[number]
        inputs = {name: floats(state.at.values[name]) for name in self.given}
        values = plain_formulas(self._scope).modes[number](inputs)
        sides = {key: float(value) for key, value in zip(formulas, values, strict=True)}
        mark = "d" if code else "k"
        names = {"load": f"E_{mark}", "resistance": f"R_{mark}", "g": "g"}
        found: dict[str, tuple[Box, Carried]] = {}
        for key in reversed(list(formulas)):
            tree = formulas[key].tree
            operands = self._operands(tree)
            written = self._model.factors.combinations.get(state.at.combination, {})
            if key == "resistance" and WHOLE_RESISTANCE in written:
                divisor = float(written[WHOLE_RESISTANCE])
                tree, sides[key] = Chain(tree, (("/", Number(divisor)),)), sides[key] / divisor
            label = symbol(names[key])
            if names[key] in self._names and tree != Name(names[key]):  # it means something else
                label = ["text", "margin" if key == "g" else key]
            found[key] = label, Carried(sides[key], unit.name, unit.size)
            line = Line(symbol=label, formula=tree_box(tree, self._names))
            if not mode and len(found) == 1:
                line = replace(line, clause=self._model.check.modes[number].clause)
            yield partial(self._filled, line, self._sum(tree, operands, found[key][1]))
        if mode:
            yield from self._verdict(mode, self._model.check.modes[number].clause, found)

    def _verdict(
        self, mode: ModeCheck, clause: str, sides: Mapping[str, tuple[Box, Carried]]
    ) -> Iterator[Later]:
        verdict = "met" if mode.met else "NOT MET"
        line = Line(clause=clause, verdict=verdict, fails=not mode.met, concludes=True)
        if "g" in sides:
            sign = "≥" if mode.met else "<"
            rule = ["row", sides["g"][0], ["sign", sign], ["number", "0"]]
            yield lambda: replace(
                line, formula=["text", "undefined"] if math.isnan(mode.margin) else rule
            )
            return
        (effect, load), (capacity, resistance) = sides["load"], sides["resistance"]
        operands, pair = {"E": load, "R": resistance}, (Name("E"), Name("R"))
        if math.isfinite(mode.utilisation):
            used = Carried(mode.utilisation)
            while not mode.met and used.printed <= 1 and used.digits < MOST_DIGITS:
                used.digits += 1
            ratio = self._sum(Chain(pair[0], (("/", pair[1]),)), operands, used)
            named = Line(symbol=["fraction", effect, capacity], clause="utilisation")
            yield partial(self._filled, named, ratio)
        exceeds = load.value > resistance.value and not mode.met
        if exceeds or load.value <= resistance.value:  # and not over by rounding error alone
            self._sum(Operation("<=", pair), operands)
        if math.isnan(mode.margin):
            line = replace(line, description="A formula is undefined.")
        elif not mode.met and resistance.value <= 0:
            line = replace(line, description="There is no resistance.")
        elif mode.sign_is_open:
            line = replace(line, description="The load is negative, and its size is not checked.")
        elif any(m.name == mode.name and m.negative_is_harmless for m in self._model.check.modes):
            line = replace(line, description="A negative load is declared harmless.")
        relation = ["sign", "," if math.isnan(mode.margin) else ">" if exceeds else "≤"]
        yield lambda: replace(
            line,
            formula=[
                "row",
                *(effect, EQUALS, printed(load), relation),
                *(capacity, EQUALS, printed(resistance)),
            ],
        )

    def _symbol(self, name: str) -> Box:
        return symbol(name, self._names)

    def _characteristic_name(self, name: str) -> str:
        """Return G_k for G, or x_k if the check has another use for that name."""
        own = f"{name}_k"
        return "x_k" if own in self._names or name.endswith("_k") else own

    def _operands(self, tree: Tree) -> dict[str, Carried]:
        return {name: self._now[name] for name in sorted(names_in(tree) & self._names)}

    def _sum(self, tree: Tree, operands: dict[str, Carried], result: Carried | None = None) -> Sum:
        self.sums.append(Sum(tree, operands, result))
        return self.sums[-1]

    def _filled(self, line: Line, own: Sum, label: str = "") -> Line:
        """Fill the line with its numbers. `label` is its unit, where units are only labels."""
        result = printed(own.result) if own.result else None
        numbers = numbers_put_in(own)
        decided = list(decisions(own, self._scope))
        if not own.result and isinstance(own.tree, Operation) and own.tree.operator in COMPARISONS:
            is_defined = not math.isnan(own.by_hand().of(own.tree))
            result = decided.pop() if is_defined else None  # a condition ends with its two sides
        elif result and label:
            result = ["row", result, ["space"], ["text", label]]
        decided = [box for box in decided if box != numbers]
        return replace(line, numbers=numbers, result=result, decisions=tuple(decided))


def _size(unit: str) -> float:
    return parse_unit(unit).factor
