"""Warnings that a code check may not be the one that was meant."""

import re
from collections.abc import Iterator, Mapping

from betaform.design import factor_sense
from betaform.design.binding import Model
from betaform.design.code_presets import is_model_factor
from betaform.design.results import VariableResult
from betaform.number_text import listed, rounded

_K_FI = {"RC1": 0.9, "RC2": 1.0, "RC3": 1.1}


def about_code_check(model: Model, results: Mapping[str, VariableResult]) -> Iterator[str]:
    if model.check.combinations:
        yield from _about_reliability_class(model)
        yield from factor_sense.doubts(model)
        yield from _about_missing_factors(model, results)


def _about_missing_factors(model: Model, results: Mapping[str, VariableResult]) -> Iterator[str]:
    loads = []
    for variable in model.check.variables:
        name, found = variable.name, results[variable.name]
        if name not in model.used or name in model.factors.names:
            continue
        if not is_model_factor(variable, found):
            loads += [f"'{name}'"] * bool(variable.action or found.role == "load")
        elif (found.characteristic - 1) * (-1 if found.role == "load" else 1) > 0.005:
            yield (
                f"The code check gains from '{name}', whose xk is {rounded(found.characteristic)}. "
                f"A code takes a model factor as 1: give it a bias of {rounded(found.mean)}."
            )
    if loads:
        yield (
            f"The code check has no factor on the load {listed(loads)}. Give its action and choose "
            "the preset again, or type its factor: 1 if it needs none."
        )


def _about_reliability_class(model: Model) -> Iterator[str]:
    if "K_FI" in model.constants and (
        found := re.search(r"EN 1990.*(RC[123])", model.check.target_source)
    ):
        given, usual = float(model.constants["K_FI"]), _K_FI[found[1]]
        if given != usual:
            yield f"K_FI is {rounded(given)}, but the target is for {found[1]}, with {usual:g}."
