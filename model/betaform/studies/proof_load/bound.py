"""Make the check whose resistance is just what the test has shown, and so needs no model."""

from collections.abc import Iterator
from dataclasses import replace

from betaform.binding.model import bind
from betaform.editing.inputs import with_input
from betaform.formula.parser import parse
from betaform.formula.tokens import Token, tokenize
from betaform.formula.tree import Operation, Tree
from betaform.project.types import Check, Constant
from betaform.studies.common.one_check import spare_name
from betaform.studies.proof_load.inputs import LoadTest

_AT_LEAST, _AT_MOST = (">", ">="), ("<", "<=")


def without_resistance(test: LoadTest) -> Check | str:
    """Put the test's load effect in place of each resistance, or say why that cannot be done.

    Observations of the loads are kept. The others rest on the resistance model, and are left out.
    """
    check, modes = test.untested, []
    scope = bind(test.survived(test.start)).scope
    carried = dict(_carried(test.observation.holds or ""))
    changing = {check.time, *(item.name for item in check.inputs() if item.is_variable_action)}
    for mode in check.modes:
        which = f"of '{mode.name}'" if len(check.modes) > 1 else "of the check"
        if mode.resistance is None:
            return "it needs a limit state that is written as a resistance and a load"
        if not (effect := carried.get(parse(mode.resistance).tree)):
            return (
                f"the test does not set the resistance {which}, {mode.resistance}, against a load"
            )
        if changing & scope.reached_from([parse(mode.resistance), parse(effect)]):
            return f"the resistance {which} will not stay as it is in the test"
        modes.append(replace(mode, resistance=effect))
    bare = replace(check, modes=tuple(modes), observations=(), conditions=())
    kept = scope.reached_from(parse(text) for mode in modes for text in mode.formulas().values())
    for item in (each for each in check.inputs() if each.name not in kept):
        bare = with_input(bare, replace(item, meant="unused"))
    numbers = range(len(modes))
    modelled = scope.used_by_modes(numbers) - bind(bare).scope.used_by_modes(numbers)
    modelled &= {variable.name for variable in check.variables}
    of_loads = tuple(
        observation
        for observation, formula in zip(check.observations, scope.observations, strict=False)
        if formula and not modelled & scope.reached_from([formula])
    )
    bare = replace(bare, observations=of_loads)
    if check.is_yearly and not bare.is_yearly:  # its loads must still be followed year by year
        clock = Constant(name=spare_name(check, "age"), value=0.0, kind="coefficient")
        return replace(bare, time=clock.name, constants=(*bare.constants, clock))
    return bare


def _carried(holds: str) -> Iterator[tuple[Tree, str]]:
    """Yield the greater side of each comparison that must hold, and the text of the lesser."""
    required, tokens = list(_required(parse(holds).tree)), tokenize(holds)[:-1]
    for at, token in enumerate(tokens):
        if token.text in (*_AT_LEAST, *_AT_MOST):
            left = " ".join(reversed([*_side(tokens[:at][::-1], ")", "(")]))
            right = " ".join(_side(tokens[at + 1 :], "(", ")"))
            if Operation(token.text, (parse(left).tree, parse(right).tree)) in required:
                more, less = (left, right) if token.text in _AT_LEAST else (right, left)
                yield parse(more).tree, less


def _required(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, Operation) and tree.operator == "and":
        for part in tree.arguments:
            yield from _required(part)
    else:
        yield tree


def _side(tokens: list[Token], opening: str, closing: str) -> Iterator[str]:
    """Yield the tokens' texts, as far as the end of the argument that they begin."""
    depth = 0
    for token in tokens:
        depth += (token.text == opening) - (token.text == closing)
        if depth < 0 or (depth == 0 and token.text in (",", ";")):
            return
        yield "," if token.text == ";" else token.text
