"""What is kept from one edit to the next must never outlive the input that it rests on."""

from dataclasses import replace

import numpy as np
import pytest

from betaform import Check, Condition, Constant, InputError, Mode, Variable
from betaform.analysis.code_check import code_check
from betaform.analysis.conditions import broken_conditions
from betaform.binding.model import bind
from betaform.evaluation import preview
from betaform.formula.graph import Graph
from betaform.formula.intervals import Interval, on_intervals, point
from betaform.formula.parser import parse
from betaform.formula.program import on_arrays
from betaform.formula.recall import recalled
from betaform.studies.earthquake import compute as earthquake

# E_d = 1.35·10 + 1.5·20 = 43.5, and R_d = 2·30.
TIE = Check(
    name="Tie",
    code="en1990-6.10",
    target_beta=3.8,
    modes=[Mode(resistance="A*f", load="G + Q")],
    conditions=[Condition(holds="Q <= 31")],
    constants=[
        Constant(name="A", kind="geometry", value=2),
        Constant(name="G", action="permanent", value=10),
    ],
    variables=[
        Variable(
            name="f", kind="material", distribution="normal", characteristic=30, bias=1.2, cov=0.05
        ),
        Variable(
            name="Q", action="imposed", distribution="normal", characteristic=20, bias=0.8, cov=0.2
        ),
    ],
)


def with_q(**changes):
    return replace(TIE, variables=(TIE.variables[0], replace(TIE.variables[1], **changes)))


def with_a(**changes):
    return replace(TIE, constants=(replace(TIE.constants[0], **changes), TIE.constants[1]))


def test_a_cov_that_leaves_xk_alone_keeps_the_code_check():
    assert code_check(bind(TIE)) is code_check(bind(with_q(cov=0.3)))


BY_FRACTILE = {"characteristic": None, "bias": None, "mean": 16, "fractile": 0.841344746068543}


@pytest.mark.parametrize(
    ("before", "after", "load", "resistance"),
    [
        (with_q(**BY_FRACTILE), with_q(**BY_FRACTILE, cov=0.5), 13.5 + 1.5 * 24, 60),
        (TIE, with_q(characteristic=22), 13.5 + 33, 60),
        (TIE, with_q(action="permanent"), 1.35 * 30, 60),
        (TIE, with_a(value=3), 43.5, 90),
        (TIE, replace(TIE, code_values={"gamma_Q": 1.6}), 45.5, 60),
        (TIE, replace(TIE, code_values=[["gamma_Q", 1.7]]), 47.5, 60),
        (TIE, replace(TIE, modes=[Mode(resistance="A*f", load="G + 2*Q")]), 73.5, 60),
    ],
)
def test_any_other_edit_changes_it(before, after, load, resistance):
    code_check(bind(before))
    mode = code_check(bind(after)).mode
    assert (mode.load, mode.resistance) == pytest.approx((load, resistance))


def test_conditions_and_safety_factors_follow_an_edit():
    assert not broken_conditions(bind(TIE))
    assert broken_conditions(bind(with_q(characteristic=21)))[0].values["Q"] == 31.5
    assert preview(TIE).safety_factors.central == pytest.approx(72 / 26)
    assert preview(with_q(bias=1)).safety_factors.central == pytest.approx(72 / 30)


def test_a_faulty_constant_is_reported_every_time():
    for _ in range(2):
        with pytest.raises(InputError, match="'f' is a variable") as raised:
            bind(with_a(value="f/15"))
        assert len(raised.value.problems) == 1


def compiled(text, make):
    graph, formula = Graph(), parse(text)
    nodes = {name: graph.input(name) for name in formula.names}
    return make(graph, [graph.add_tree(formula.tree, nodes)])


def test_a_program_tells_the_two_zeros_apart():
    program = compiled("1/x", on_arrays)
    assert recalled(program, {"x": np.array(0.0)}) == (np.inf,)
    assert recalled(program, {"x": np.array(-0.0)}) == (-np.inf,)


@pytest.mark.parametrize(
    ("a", "bounds", "undefined"), [(4, (0.5, 1), False), (0, None, True), (-1, None, True)]
)
def test_a_constant_step_is_bounded_or_else_undefined(a, bounds, undefined):
    box = {"a": point(a), "x": Interval(np.array(1.0), np.array(2.0))}
    (found,) = compiled("x/sqrt(a)", on_intervals)(box)
    assert bool(found.partly_undefined) == undefined
    assert bounds is None or found[:2] == bounds


def test_each_part_is_bound_for_its_own_target_and_period():
    own = Mode(name="Yearly", resistance="A*f", load="Q", target_beta=4.7, target_period=1)
    check = replace(
        with_q(distribution="gumbel", period=50),
        modes=[replace(TIE.modes[0], name="Lifelong"), own],
        target_period=50,
        periods="convert",
    )
    lifelong, yearly = bind(check).parts()
    assert (lifelong.settings.target_beta, yearly.settings.target_beta) == (3.8, 4.7)
    assert lifelong.variables["Q"].distribution.mean == pytest.approx(16)
    shift = 3.2 * np.sqrt(6) / np.pi * np.log(50)  # of a Gumbel maximum
    assert yearly.variables["Q"].distribution.mean == pytest.approx(16 - shift, rel=1e-5)


def test_a_hazards_load_follows_its_size_and_its_pf_does_not():
    study = earthquake.default()
    slow, quick = (
        earthquake.evaluate(replace(study, frequency=hertz)).data["loads"] for hertz in (1, 4)
    )
    for label, load in slow.items():  # the displacement goes with the frequency to the power −1.5
        assert quick[label]["characteristic"] == pytest.approx(load["characteristic"] / 8)
        assert quick[label]["pf"] == pytest.approx(load["pf"])
    lighter_tail = earthquake.evaluate(replace(study, exponent=6)).data["loads"]
    assert all(lighter_tail[label]["pf"][0] < load["pf"][0] for label, load in slow.items())
