"""Warn about hand-written combinations. A check with a code has none of them."""

from collections.abc import Iterator

from betaform.analysis import factor_sense
from betaform.analysis.diagnostic import Diagnostic, Place
from betaform.binding.model import Model
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.number_text import listed
from betaform.project.types import ACTIONS


def about_written_factors(model: Model) -> Iterator[Diagnostic]:
    """Warn of factors that are missing, or that may act the wrong way."""
    if model.check.combinations:
        yield from _about_changed_actions(model)
        yield from _about_senses(model)
        yield from _about_gains(model)
        yield from _about_missing_factors(model)
        yield from _about_whole_resistance(model)


def _quoted(names: list[str]) -> str:
    return listed([f"'{name}'" for name in names])


def _about_changed_actions(model: Model) -> Iterator[Diagnostic]:
    for variable in model.check.variables:
        if variable.factored_as not in ("", variable.action):
            before = ACTIONS.get(variable.factored_as, variable.factored_as)
            yield Diagnostic(
                "action-changed",
                f"The factors on '{variable.name}' were chosen for the action '{before}', which "
                "has changed since. Type them again, or use a code's combinations.",
                Place(name=variable.name, field="action"),
            )


def _about_senses(model: Model) -> Iterator[Diagnostic]:
    as_loads, as_resistances = factor_sense.unsure(model)
    if as_loads:
        yield Diagnostic(
            "factor-sense",
            f"The code check multiplies {_quoted(as_loads)} by the factor, as for a load. Say "
            "whether that is right by the action or the role.",
            Place(name=as_loads[0], field="role"),
        )
    if as_resistances:
        yield Diagnostic(
            "factor-sense",
            f"The code check divides {_quoted(as_resistances)} by the factor, as for a resistance. "
            "If that is right, set the role; if it is a load, give its action. For a φ, write 1/φ.",
            Place(name=as_resistances[0], field="role"),
        )


def _about_gains(model: Model) -> Iterator[Diagnostic]:
    if factor_sense.least_factor(model, WHOLE_RESISTANCE) < 1:
        text = "Whole R is below 1, so the code check raises the resistance. For a φ, write 1/φ."
        yield Diagnostic("factor-helps", text)
    for variable in factor_sense.raised_though_helping(model):
        advice = "It is a divisor. If you meant a φ, write 1/φ; give a weight its action."
        if variable.is_marked_load:
            advice = "Give it a factor for where it is favourable."
        text = f"The code check raises '{variable.name}' by its factor, though more of it helps."
        yield Diagnostic("factor-helps", f"{text} {advice}", Place(name=variable.name))


def _about_missing_factors(model: Model) -> Iterator[Diagnostic]:
    loads = [variable.name for variable in model.check.variables if variable.is_marked_load]
    loads += [constant.name for constant in model.check.constants if constant.action]
    if bare := [name for name in loads if name in model.used and name not in model.factors.names]:
        yield Diagnostic(
            "load-without-factor",
            f"The code check has no factor on the load {_quoted(bare)}. Type its factor: 1 if it "
            "needs none.",
            Place(name=bare[0]),
        )


def _about_whole_resistance(model: Model) -> Iterator[Diagnostic]:
    if WHOLE_RESISTANCE in model.factors.names:
        loads = [v.name for v in model.check.variables if v.is_marked_load]
        misplaced = factor_sense.variables_on_wrong_side(model, loads)
        if names := [
            name for name in misplaced if name in loads or name not in model.factors.names
        ]:
            yield Diagnostic(
                "whole-resistance",
                "Whole R divides the resistance formula as it stands, which may not be what the "
                f"code means for {_quoted(names)}. Keep strengths and loads each to their own "
                "side, or put the factor on the strengths.",
                Place(name=names[0]),
            )
