"""The member templates against other programs and publications, and how far those reach."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from betaform.formula.graph import Graph
from betaform.formula.program import on_arrays
from betaform.validation.members import agreement, all_cases, governing_inputs
from betaform_resources import templates_folder

CASES = defaultdict(list)
for _each in all_cases():
    CASES[_each.template].append(_each)

# Branches that the cases cannot take, each with the reason.
NEVER_TAKEN = {
    "ground/pad-footing": {
        "B_e": "Its floor keeps β defined for a resultant outside the base.",
        "i_0": "Its floor keeps β defined where H exceeds V.",
    },
    "steel/unrestrained-beam": {"chi_LT_mod": "With k_c of 0.94 or more, 1/λ² never limits it."},
}

# Steps with a part on which no outside value rests. docs/sources.md says what they are.
NOT_CONFIRMED = {
    "concrete/beam": "ld_lim",
    "concrete/slab": "ld_lim",
    "steel/beam-column": "V_Ed k_zy_0",
    "steel/bolts": "L_j beta_Lf F_b_Rd",
    "steel/unrestrained-beam": "f",
    "timber/joist": "k_h",
    "us/concrete-beam": "A_s_min V_n",
    "us/steel-beam": "lambda_b",
    "us/steel-column": "lambda_f",
}


@cache
def check_of(template):
    return CASES[template][0].check()


def test_every_template_has_cases():
    files = templates_folder().glob("*/*.betaform")
    assert {f"{path.parent.name}/{path.stem}" for path in files} == set(CASES)


@pytest.mark.parametrize("template", CASES)
def test_a_template_reproduces_its_cases(template):
    check = check_of(template)
    for cases in CASES[template]:
        found = agreement(cases, check)
        assert all(len(each) for each in found.values())
        assert {name: int((~each).sum()) for name, each in found.items() if not each.all()} == {}


def test_a_changed_formula_is_noticed():
    check = check_of("steel/tie")
    steps = tuple(replace(s, formula=s.formula.replace("0.9*", "0.901*")) for s in check.steps)
    found = agreement(CASES["steel/tie"][0], replace(check, steps=steps))
    assert found["Gross section"].all()
    assert not found["Net section"].any()


def selected(node, values):
    """For each argument of a node, in which cases it decides the node's value."""
    if node.operator == "if":
        return [True, values[node.arguments[0]] > 0, values[node.arguments[0]] <= 0]
    if node.operator in ("min", "max"):
        first, second = (values[each] for each in node.arguments)
        return [first < second, second < first][:: 1 if node.operator == "min" else -1]
    return [True] * len(node.arguments)


def reach(cases, check):
    """For each part of each step: is it ever taken, and does an outside value ever rest on it?"""
    model, graph = cases.model(check), Graph()
    nodes = model.scope.nodes(graph)
    owners = {}
    for step in model.scope.steps:
        owners = dict.fromkeys(graph.needed_for([nodes[step]]), step) | owners
    roots = {step: [nodes[step]] for step in model.scope.steps}
    for mode, sides in zip(check.modes, model.scope.modes, strict=True):
        roots[mode.name] = [graph.add_tree(formula.tree, nodes) for formula in sides.values()]
    values = on_arrays(graph, range(len(graph.nodes)))(governing_inputs(model, 0))
    counts = np.zeros((len(graph.nodes), model.state.rows), bool)
    for name, expected in cases.expected.items():
        counts[roots[name]] |= ~np.isnan(expected)
    parts = {}
    for index, node in reversed(list(enumerate(graph.nodes))):
        for side, takes in enumerate(selected(node, values)):
            counts[node.arguments[side]] |= counts[index] & takes
            if index in owners:
                parts[owners[index], index, side] = np.any(takes), np.any(counts[index] & takes)
    return parts


@pytest.mark.parametrize("template", CASES)
def test_the_cases_reach_every_branch(template):
    each = [reach(cases, check_of(template)) for cases in CASES[template]]
    never_taken, not_confirmed = (
        {part[0] for part in each[0] if not any(own[part][n] for own in each)} for n in (0, 1)
    )
    assert never_taken == set(NEVER_TAKEN.get(template, ()))
    assert not_confirmed - never_taken == set(NOT_CONFIRMED.get(template, "").split())
