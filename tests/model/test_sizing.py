"""One size for checks and batches, for the target and the code, whatever the start."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from betaform import Condition, Constant, as_dict, evaluate, load
from betaform.analysis.sizing.crossings import Requirement
from betaform.analysis.sizing.requirements import code_limit, to_target
from betaform.analysis.sizing.search import just_meeting
from betaform.binding.model import bind
from betaform.editing.checks import with_constant_value
from betaform.present.solving_words import further_values
from betaform.progress import unwatched
from betaform.project.types import Combination
from betaform.studies.kinds import first_result
from betaform_resources import example_path
from support.build import check, normal
from support.concrete import least_column, least_steel

STARTS = st.floats(-6, 9).map(lambda power: 10**power)


def coded(resistance, action, start, gamma=1.5, **keys):
    """S is normal with mean 10 and std 1, so the target asks for 13.8 and the code for 10·γ."""
    keys.setdefault("method", "form")
    return check(
        (resistance, action),
        {"S": normal(10, 1, role="load")},
        {"h": start},
        solve_for="h",
        combinations=(Combination(name="a", factors=(("S", gamma),)),),
        **keys,
    )


def by_batch(made):
    return float(to_target(3.8, unwatched)(bind(made))[0])


def beam(start, moment):
    made = load(example_path("replacement-vector")).checks[0]
    made = with_constant_value(with_constant_value(made, "As", start), "M", moment)
    return replace(made, method="form")


@settings(max_examples=15, deadline=None, derandomize=True)
@given(STARTS, st.floats(20, 400))
def test_the_steel_of_a_beam_does_not_depend_on_the_start(start, moment):
    exact = least_steel(moment)[0]
    assert evaluate(beam(start, moment)).solved.value == pytest.approx(exact, rel=1e-5)
    assert by_batch(beam(start, moment)) == pytest.approx(exact, rel=1e-5)


def test_90_knm_needs_429_mm2_and_the_far_root_is_named():
    result = evaluate(beam(7000, 90))
    assert result.solved.value == pytest.approx(428.58, abs=0.01)
    assert as_dict(result)["solved"]["other_values"] == [pytest.approx(8875, abs=1)]
    assert "also just met at As = 887" in further_values(result)[0]


def test_every_row_of_a_batch_gets_the_lesser_steel():
    moments = np.linspace(60, 210, 6)
    rows = {"M": moments, "As": np.geomspace(1, 1e5, 6)}
    found = to_target(3.8, unwatched)(bind(beam(1000, 90), rows))
    assert found == pytest.approx([least_steel(m)[0] for m in moments], rel=1e-5)


def test_the_replacement_vector_example_rests_on_the_lesser_steel():
    """Each class's δ serves its own members as well as their least-squares δ does."""
    project = load(example_path("replacement-vector"))
    classes = first_result(project.studies[0], project, unwatched).data["classes"]
    beams = [least_steel(moment)[1] for moment in np.linspace(60, 210, 6)]
    columns = [least_column(rho)[1] for rho in np.linspace(0.004, 0.024, 6)]
    found = sorted([each["delta"]["fy"], each["delta"]["fc"]] for each in classes)
    for delta, normals in zip(found, (beams, columns), strict=True):
        best = np.linalg.lstsq(np.array(normals), np.ones(6))[0]  # every β·(n·δ) nearest to β
        assert np.array(normals) @ delta == pytest.approx(np.array(normals) @ best, abs=0.005)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(STARTS, st.floats(-6, 10), st.floats(1.02, 1e3), st.sampled_from([1, -1]))
def test_both_ends_of_a_range_or_a_gap_are_found(start, power, ratio, sense):
    low, high = 10**power, ratio * 10**power
    requirement = Requirement(lambda x, _: sense * (x - low) * (high - x))
    found = just_meeting(requirement, np.array([start]))
    assert found.value == pytest.approx([low, high], rel=1e-8)
    assert list(np.sign(found.slope)) == [sense, -sense]


@pytest.mark.parametrize(
    ("resistance", "action", "exact"),
    [
        ("100", "S*h^2/8", lambda s: math.sqrt(800 / s)),  # a span, of which less is safer
        ("2", "S/(h - 50)", lambda s: 50 + s / 2),  # below 50 the stress is negative
        ("200", "S/(h - 50)", lambda s: 50 + s / 200),
        ("sqrt(h - 300)", "S", lambda s: 300 + s**2),  # undefined just below the answer
        ("-h", "S", lambda s: -s),  # a hogging moment
        ("h/1e12", "S", lambda s: s * 1e12),
        ("h*1e8", "S", lambda s: s / 1e8),
        ("100", "S/(1 - h/40)", lambda s: 40 * (1 - s / 100)),  # a load below its buckling load
    ],
)
@pytest.mark.parametrize("start", [1e-3, 400, 1e7])
def test_target_code_and_batch_agree_with_the_closed_form(resistance, action, exact, start):
    start = max(start, 301) if "sqrt" in resistance else start
    made = coded(resistance, action, math.copysign(start, exact(1)))
    result = evaluate(made)
    assert (result.solved.value, by_batch(made)) == pytest.approx([exact(13.8)] * 2, rel=1e-6)
    assert result.code.limit == pytest.approx(exact(15), rel=1e-8)
    assert (result.solved.others, result.code_size.others) == ((), ())
    assert (result.solved.meets_code, result.solved.both.value) == (False, result.code.limit)


def test_a_strut_is_not_sized_past_its_buckling_load():
    """Where S exceeds the buckling load, the amplified stress turns negative and g positive."""
    random = np.random.default_rng(1)
    bow, stiffness, start = 10 ** random.uniform([-0.7, -2, -3], [1.5, 1, 5], (60, 3)).T
    made = coded("4", "S/h^2 + bow*S/h^3/(1 - S/(k*h^4))", 1)
    more = (Constant(name="bow", value=1), Constant(name="k", value=1))
    rows = {"bow": bow, "k": stiffness, "h": start}
    model = bind(replace(made, constants=made.constants + more), rows)

    def exact(s, bow, k):
        def g(h):
            return 4 - s / h**2 - bow * s / h**3 / (1 - s / (k * h**4))

        return optimize.brentq(g, (s / k) ** 0.25 * (1 + 1e-9), 1e3)

    for action, size in ((15, code_limit), (13.8, to_target(3.8, unwatched))):
        assert size(model) == pytest.approx(np.vectorize(exact)(action, bow, stiffness), rel=1e-4)


def test_rows_that_are_valid_from_different_sizes():
    variables = {"R": {"distribution": "lognormal", "mean": "h - cover", "cov": 0.1}}
    made = check(("R", "10"), variables, {"h": 900, "cover": 1}, solve_for="h")
    covers = np.linspace(20, 500, 20)
    spread = math.sqrt(math.log(1.01))
    found = to_target(3.8, unwatched)(bind(made, {"cover": covers}))
    assert found == pytest.approx(covers + 10 * math.exp(3.8 * spread + spread**2 / 2))


def test_sizes_that_break_a_condition_are_ruled_out():
    made = replace(coded("20*h*(2 - h)", "S", 1.1), conditions=(Condition(holds="h > 1"),))
    assert by_batch(made) == pytest.approx(1 + math.sqrt(0.31))


def applied(made, value):
    result = evaluate(replace(with_constant_value(made, "h", value), solve_for=""))
    return result.status, result.code.met


@pytest.mark.parametrize("method", ["form", "auto"])
@pytest.mark.parametrize(("gamma", "needed"), [(1.1, 12), (1.2001, 12.001), (1.5, 15)])
def test_the_value_for_both_passes_both(gamma, needed, method):
    made = coded("20*h*(2 - h)", "S", 1.9, gamma, method=method, target_beta=2)
    solved = evaluate(made).solved
    assert solved.both.value == pytest.approx(1 - math.sqrt(1 - needed / 20), rel=3e-3)
    assert applied(made, solved.both.safe_value) == ("pass", True)
    assert applied(made, solved.safe_value) == ("pass", solved.meets_code)


@pytest.mark.parametrize(("least", "both"), [(20, 20), (40, None)])
def test_ranges_that_overlap_in_part_or_not_at_all(least, both):
    """The target is met up to h = 30, and the code, which does not factor S, from `least` on."""
    variables = {"S": normal(10, 1), "P": normal(1, 1e-6, role="load")}
    made = check(
        f"min(43.8 - h - S, h - P*{least / 100})",
        variables,
        {"h": 5},
        solve_for="h",
        method="form",
        combinations=(Combination(name="a", factors=(("P", 100),)),),
    )
    result = evaluate(made)
    assert result.solved.meets_code is False
    if both:
        assert as_dict(result)["solved"]["both"] == {"value": pytest.approx(20), "safe_value": 20}
    else:
        assert as_dict(result)["solved"]["both"] is None
        assert "No value of h was found that meets both" in further_values(result)[-1]


def test_rounding_does_not_step_over_a_narrow_range():
    made = coded("13.81 - 1e7*(h - 1.0004)^2", "S", 1, gamma=1)
    solved = evaluate(made).solved
    assert solved.value == pytest.approx(1.0004 - math.sqrt(1e-9))
    assert applied(made, solved.safe_value) == ("pass", True)


SPANS = np.array([2.0, 3.0, 5.0])


def by_span(resistance, gamma=1.5, variables=None, **constants):
    """The code's sizes for three spans, under the load S·L with S_k = 10."""
    made = check(
        (resistance, "S*L"),
        {"S": normal(10, 1, role="load"), **(variables or {})},
        {"h": 50, "L": 1, **constants},
        solve_for="h",
        combinations=(Combination(name="a", factors=(("S", gamma),)),),
    )
    return code_limit(bind(made, {"L": SPANS}))


def test_the_size_reaches_the_code_check_through_constants_and_variables():
    found = by_span("R", variables={"R": normal("2*W", 3, role="resistance")}, W="h^2/6")
    assert found == pytest.approx(np.sqrt(45 * SPANS), rel=1e-9)


def test_a_factor_may_follow_the_size():
    """At the present size the factor is 1.5, and 1.5·10·L would just meet the code too."""
    found = by_span("h", gamma="if(h < 11, 0.4, 1.5)")
    assert found == pytest.approx([8, 45, 75], rel=1e-9)


def test_a_size_at_which_the_check_is_not_valid_is_no_design():
    """The first span would need h = 30, where X has a negative spread."""
    found = by_span("h + 0*X", variables={"X": normal(1, "h - 40")})
    assert found == pytest.approx([np.nan, 45, 75], rel=1e-9, nan_ok=True)


@pytest.mark.parametrize(("mean", "at_seven"), [(10, 10), ("2*h", 14), ("W", 49)])
def test_a_resized_model_has_the_new_size_wherever_that_is_used(mean, at_seven):
    constants = {"h": 3, "W": "h^2" if mean == "W" else 1}
    model = bind(check(("h*R", "1"), {"R": normal(mean, 1)}, constants, solve_for="h"))
    for size, expected in ((7.0, 7 * at_seven - 1), ([7.0, 7.0], [7 * at_seven - 1] * 2)):
        state = model.resized(np.array(size)).state
        assert state.value(np.zeros((1, 1))) == pytest.approx(np.atleast_1d(expected))
    assert model.constants["h"] == 3
