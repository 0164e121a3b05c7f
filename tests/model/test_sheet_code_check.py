"""The code check of a sheet. Each expected value is the hand calculation beside it."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform import Constant, InputError, Mode, Project, Step, as_dict, evaluate, loads
from betaform.binding.situations import situations_of
from betaform.editing import checks as check_edits
from betaform.evaluation import preview
from betaform.project.file_format import dumps
from betaform.project.types import MAX_STEPS
from support.sheets import factor, fixed, material, permanent, sheet, slab, variable

R = material("R", 1000)


def design_load(load, *actions, **keys):
    mode = Mode(resistance="R", load=load, negative_is_harmless=True)
    return preview(sheet([mode], R, *actions, **keys)).code.mode.load


def refusal(check):
    with pytest.raises(InputError) as raised:
        preview(check)
    return raised.value.problems[0]


def test_a_slab_follows_the_hand_calculation():
    q = 1.35 * 8 + 1.5 * 4 + 1.5 * 0.5 * 1.2
    x = 900 * 500 / 1.15 / (0.8 * 1000 * 25 / 1.5)
    m_rd = 900 * 500 / 1.15 * (210 - 0.4 * x) / 1e6
    k = 1 + math.sqrt(200 / 210)
    v_rdc = max(0.12 * k * (100 * 900 / 210e3 * 25) ** (1 / 3), 0.035 * k**1.5 * 5) * 210
    data = as_dict(preview(slab()))
    assert data["steps"]["x"] | {"design_point": 0} == {
        "code": pytest.approx(x),
        "design_point": 0,
        "unit": "mm",
    }
    bending, shear = data["code"]["modes"].values()
    assert (bending["load"], bending["resistance"]) == pytest.approx((q * 5.5**2 / 8, m_rd))
    assert (shear["load"], shear["resistance"]) == pytest.approx((q * 5.5 / 2, v_rdc))
    assert (bending["unit"], bending["combination"]) == ("kNm", "6.10, Q leads")
    assert data["code"]["mode"] == "Bending"
    assert data["code"]["utilisation"] == pytest.approx(q * 5.5**2 / 8 / m_rd)
    # At the design point the partial factors are 1, and the bending mode is just failing.
    at_point = {name: step["design_point"] for name, step in data["steps"].items()}
    assert at_point["M_Rd"] == pytest.approx(at_point["q"] * 5.5**2 / 8, rel=1e-5)


G, Q = permanent("G", 100), variable("Q", 40)
S, W = variable("S", 30, "snow"), variable("W", 20, "wind")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en1990-6.10", 135 + 1.5 * (30 + 0.7 * 40 + 0.6 * 20)),
        ("en1990-6.10ab", 0.85 * 135 + 1.5 * (30 + 0.7 * 40 + 0.6 * 20)),
        ("en1990-6.10ab-permanent", 0.85 * 135 + 1.5 * (30 + 0.7 * 40 + 0.6 * 20)),
        ("en1990-equ", 110 + 1.5 * 70),
        ("en1990-geo-c", 100 + 1.3 * 70),
        ("en1990-characteristic", 100 + 70),
        ("en1990-frequent", 100 + 0.5 * 40),
        ("en1990-quasi-permanent", 100 + 0.3 * 40),
        ("asce7-16", 120 + 1.6 * 30 + 40),
        ("asce7-22", 120 + 1.6 * 40 + 0.3 * 30),
        ("unfactored", 190),
    ],
)
def test_each_code_combines_four_actions(code, expected):
    assert design_load("G + Q + S + W", G, Q, S, W, code=code) == pytest.approx(expected)


def test_6_10a_governs_a_heavy_permanent_load():
    light = variable("Q", 10)
    assert design_load("G + Q", G, light, code="en1990-6.10ab") == pytest.approx(135 + 10.5)
    assert design_load("G + Q", G, light, code="en1990-6.10ab-permanent") == pytest.approx(135)


def test_an_action_that_helps_takes_its_favourable_factor_or_is_absent():
    wind = variable("W", 200, "wind")
    assert design_load("W - G - Q", G, Q, wind) == pytest.approx(300 - 100)
    assert design_load("W - G - Q", G, Q, wind, code="en1990-equ") == pytest.approx(300 - 90)
    assert design_load("W - G - Q", G, Q, wind, code="asce7-22") == pytest.approx(200 - 90)


def test_asce_takes_dead_load_only_as_printed_and_earth_either_way():
    earth = permanent("H", 100, action="earth")
    live = variable("L", 500)
    assert design_load("L - G", G, live, code="asce7-22") == pytest.approx(800 - 120)
    assert design_load("H - G", G, earth, code="asce7-22") == pytest.approx(160 - 90)
    assert design_load("L - H", earth, live, code="asce7-22") == pytest.approx(800 - 90)
    assert design_load("H", earth) == pytest.approx(135)


def test_national_values_and_an_actions_own_psi():
    values = {"gamma_G": 1.2, "K_FI": 1.1, "gamma_G_inf": 0.9}
    snow = replace(S, psi0=0.8)
    expected = 1.1 * (120 + 1.5 * (40 + 0.8 * 30))
    assert design_load("G + Q + S", G, Q, snow, code_values=values) == pytest.approx(expected)
    assert design_load("5*Q - G", G, Q, code_values=values) == pytest.approx(1.1 * 300 - 90)


def test_a_mode_with_another_set_of_factors_shares_only_k_fi():
    modes = [
        Mode(name="Strength", resistance="R", load="G"),
        Mode(name="Balance", resistance="R", load="G", code="en1990-equ"),
        Mode(name="Own", resistance="R", load="G", code="en1990-equ", code_values={"gamma_G": 2}),
    ]
    code = preview(sheet(modes, R, G, code_values={"gamma_G": 1.2, "K_FI": 1.1})).code
    assert [mode.load for mode in code.modes] == pytest.approx([132, 121, 220])
    assert len(code.combinations) == 3


def test_groups_and_exclusive_actions():
    left, right = (replace(Q, name=name, group="floor") for name in ("Q1", "Q2"))
    assert design_load("Q1 + Q2", left, right) == pytest.approx(120)
    assert design_load("Q1 - Q2/2", left, right) == pytest.approx(60)
    back, front = permanent("G1", 100), permanent("G2", 60)
    assert design_load("G1 - G2", back, front) == pytest.approx(135 - 60)
    together = (replace(each, group="self") for each in (back, front))
    assert design_load("G1 - G2", *together) == pytest.approx(1.35 * 40)
    winds = [
        replace(W, name=name, characteristic=xk, group=name[0], exclusive="direction")
        for name, xk in (("N1", 20), ("N2", 15), ("E1", 30), ("E2", 1))
    ]
    assert design_load("N1 + N2 + E1 + E2", *winds) == pytest.approx(1.5 * 35)


K_MOD = Constant(
    name="k_mod", kind="coefficient", by_duration={"permanent": 0.6, "medium": 0.8, "short": 0.9}
)


@pytest.mark.parametrize(
    ("q", "s", "expected"),
    [(5, 5, 135 / 0.6), (60, 5, 225 / 0.8), (60, 60, (135 + 90 + 63) / 0.9), (0, 0, 135 / 0.6)],
)
def test_k_mod_goes_by_the_shortest_action_present(q, s, expected):
    loads = variable("Q", q, duration="medium"), variable("S", s, "snow", duration="short")
    result = preview(sheet(("k_mod*R", "G + Q + S"), R, K_MOD, G, *loads))
    assert result.code.utilisation == pytest.approx(expected / 1000)


def test_the_parts_of_a_group_act_together_where_their_rival_cannot_act():
    def part(name, xk, action, **keys):
        return variable(name, xk, action, group=name[0], exclusive="roof", **keys)

    # Stored goods last longer than the wind that they exclude, so k_mod is 0.8 under both parts.
    goods = [part(name, 60, "imposed", duration="medium") for name in ("Q1", "Q2")]
    wind = part("W", 1, "wind", duration="short")
    result = preview(sheet(("k_mod*R", "Q1 + Q2 + W"), R, K_MOD, *goods, wind))
    assert result.code.utilisation == pytest.approx(1.5 * 120 / 0.8 / 1000)
    assert {"W"} in [situation.absent for situation in situations_of(result.model.loading, {})]

    # ASCE 7's 1.2 D + 1.6 L has no wind in it.
    live = [part(name, 60, "imposed") for name in ("Q1", "Q2")]
    check = sheet(("R", "Q1 + Q2 + W"), R, *live, part("W", 1, "wind"), code="asce7-16")
    assert preview(check).code.utilisation == pytest.approx(1.6 * 120 / 1000)


def test_factors_stand_where_the_code_prints_them():
    theta = replace(material("theta", 1.3, ""), kind="model")
    phi = replace(factor("phi", 0.9), meant="reduces")
    check = sheet(("theta*phi*R/gamma", "G"), R, theta, phi, factor("gamma", 1.2), G)
    assert preview(check).code.mode.resistance == pytest.approx(750)
    bare = sheet(("theta*R", "G"), R, theta, G)
    assert preview(check).form.beta == pytest.approx(preview(bare).form.beta)


def test_a_resistance_that_is_not_positive_is_not_met():
    result = preview(sheet(("R - 1200[kN]", "-5*G"), R, G))
    assert not result.code.met
    assert result.diagnostics[0].code == "no-resistance"


def test_a_condition_must_hold_in_every_combination():
    check = sheet(("R", "G + Q"), R, G, Q, conditions=["G + Q >= 110[kN]"])
    result = evaluate(check)  # G alone, at 1.0, is 100 kN
    assert (result.status, result.code.met) == ("unresolved", False)
    assert result.warnings[0].startswith("Out of range.")
    assert evaluate(replace(check, code="")).status == "pass"


def test_a_condition_that_fails_at_the_design_point_stops_only_a_pass():
    check = sheet(("R", "G + Q"), material("R", 300), G, Q, conditions=["R >= 290[kN]"])
    result = evaluate(check)
    assert result.variables["R"].design_value < 290
    assert (result.status, result.code.met) == ("unresolved", True)
    assert evaluate(replace(check, target_beta=9)).status == "fail"


def test_a_rule_of_the_code_alone_need_not_hold_at_the_design_point():
    check = sheet(("R", "G + Q"), material("R", 300), G, Q, conditions=["R >= 290[kN]"])
    rule = replace(check.conditions[0], code_only=True)
    assert evaluate(replace(check, conditions=(rule,))).status == "pass"
    broken = evaluate(replace(check, conditions=(replace(rule, holds="R >= 310[kN]"),)))
    assert (broken.status, broken.code.met) == ("unresolved", False)


def test_a_limit_in_another_unit_holds_at_equality():
    for value, unit in ((4, "cm"), (0.04, "m"), (40, "mm"), (0.7 - 0.66, "m")):
        conditions = ["t <= 40[mm]", "t >= 40[mm]"]
        assert preview(
            sheet(("R", "G"), R, G, fixed("t", value, unit), conditions=conditions)
        ).code.met


def test_solving_stays_within_the_conditions():
    q = 1.35 * 8 + 1.5 * 4 + 1.5 * 0.5 * 1.2
    a = (500 / 1.15) ** 2 * 0.4 / (0.8 * 1000 * 25 / 1.5)
    b, c = 500 / 1.15 * 210, q * 5.5**2 / 8 * 1e6
    result = evaluate(slab(solve_for="A_s", method="form"))
    assert result.code.limit == pytest.approx((b - math.sqrt(b * b - 4 * a * c)) / (2 * a))
    assert result.solved.both.value == pytest.approx(result.code.limit)
    overloaded = check_edits.with_constant_value(slab(solve_for="A_s", method="form"), "L", 10.8)
    assert evaluate(overloaded).code.limit is None  # it would need x/d = 0.47


@pytest.mark.parametrize(
    ("check", "field", "words"),
    [
        (sheet(("R", "G"), R, replace(G, action="")), "kind", "kind, or an action"),
        (sheet(("R", "G"), R, replace(G, kind="material")), "kind", "not both"),
        (sheet(("R", "G"), R, G, code="en1999"), "code", "Unknown code"),
        (sheet(("R", "G"), R, G, favourable=(("G", 1.0),)), "code", "not both"),
        (sheet(("R", "Q"), R, replace(Q, action="rain")), "action", "does not cover"),
        (sheet(("R", "Q"), R, replace(Q, period=None)), "period", "Give the period"),
        (sheet(("R", "G"), R, G, code_values={"gamma_W": 1}), "gamma_W", "Unknown code value"),
        (sheet(("R", "Q"), R, replace(Q, psi0=7)), "psi0", "between 0 and 1"),
        (sheet(("R", "G"), replace(R, kind="partial-factor"), G), "kind", "is a constant"),
        (sheet(("R", "G"), replace(R, kind="model"), G), "unit", "has no unit"),
        (sheet(("R", "G"), R, replace(G, exclusive="x")), "exclusive", "always acts"),
        (sheet(("R*k_mod", "Q"), R, K_MOD, Q), "duration", "Give the load duration"),
        (sheet(("R*k_mod", "Q"), R, K_MOD, replace(Q, duration="long")), "by_duration", "'long'"),
        (sheet(("R/c", "G"), R, G, factor("g", 1.5), fixed("c", "2*g")), None, "Only steps"),
        (sheet(("R", "a"), R, G, steps=[("a", "G", "kNm")]), "unit", "the step is in kNm"),
        (sheet(("R", "a"), R, steps=[("a", "b", ""), ("b", "a", "")]), "formula", "circle"),
        (sheet(("R", "G"), R, G, conditions=["R - G"]), "holds", "true or false"),
        (sheet(("R", "G"), R, G, conditions=["R < 3[m]"]), "holds", "do not match"),
        (sheet(("R", "G"), R, G, steps=[("G", "R", "")]), "name", "used twice"),
        (
            sheet(("R", "Q + S"), R, replace(Q, group="a"), replace(S, group="a")),
            "group",
            "same kind of action",
        ),
    ],
)
def test_what_is_missing_or_contradictory_is_refused_at_its_place(check, field, words):
    problem = refusal(check)
    assert problem.field == field
    assert words in problem.message


def test_steps_carry_their_units_and_angles():
    steps = [
        ("half", "phi/2", ""),
        ("K_a", "tan(45[deg] - half)^2", ""),
        ("slope", "atan(1)", "deg"),
        ("root", "sqrt(G)", ""),
        ("share", "K_a", "%"),
    ]
    check = sheet(("R", "K_a*root^2"), R, G, fixed("phi", 30, "deg"), steps=steps)
    found = as_dict(preview(check))["steps"]
    assert (found["half"]["code"], found["half"]["unit"]) == (pytest.approx(15), "deg")
    assert found["slope"]["code"] == pytest.approx(45)
    assert found["share"]["code"] == pytest.approx(100 / 3)
    assert preview(check).code.mode.load == pytest.approx(45)


def test_steps_are_shared_so_a_long_chain_is_cheap():
    steps = [("s0", "R", "kN")] + [
        (f"s{n}", f"(s{n - 1} + s{n - 1})/2", "") for n in range(1, 1200)
    ]
    long, short = sheet(("s1199", "G"), R, G, steps=steps), sheet(("R", "G"), R, G)
    assert preview(long).form.beta == pytest.approx(preview(short).form.beta)
    too_many = replace(short, steps=[Step(name=f"s{n}", formula="R") for n in range(MAX_STEPS + 1)])
    assert "the limit is" in refusal(too_many).message


def test_a_sheet_is_saved_whole():
    modes = [Mode(resistance="k_mod*R", load="Q", code="en1990-frequent", target_beta=1.5)]
    timber = sheet(modes, R, K_MOD, replace(Q, duration="short", psi1=0.4), code_values={"xi": 0.9})
    project = Project(checks=(slab(), timber))
    assert loads(dumps(project)) == project


def summary(check):
    result = preview(check)
    return [result.beta, *(mode.utilisation for mode in result.code.modes)]


OTHER_UNITS = {"mm": ("in", 25.4), "m": ("cm", 0.01), "MPa": ("kPa", 1e-3), "kN/m": ("N/mm", 1)}


@settings(max_examples=25)
@given(st.data())
def test_names_order_and_units_change_no_result(data):
    check = original = slab()
    new_names = st.sampled_from(["theta_E", "gamma_G", "xi", "K_FI", "psi0", "W", "λ", "Gk", "sin"])
    olds = data.draw(st.lists(st.sampled_from(check.names()), unique=True, max_size=4))
    for old, new in zip(olds, data.draw(st.lists(new_names, unique=True)), strict=False):
        check = check_edits.renamed(check, old, new)

    def restated(item, key):
        if item.unit not in OTHER_UNITS or not data.draw(st.booleans()):
            return item
        unit, size = OTHER_UNITS[item.unit]
        return replace(item, unit=unit, **{key: getattr(item, key) / size} if key else {})

    rows = {"variables": "characteristic", "constants": "value", "steps": None}
    for holder, key in rows.items():
        items = data.draw(st.permutations([restated(item, key) for item in getattr(check, holder)]))
        check = replace(check, **{holder: items})
    assert summary(check) == pytest.approx(summary(original), rel=1e-6)
